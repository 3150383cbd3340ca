import { MAX_TIMER } from '../../../base/support/clock';
import { TimeZone } from '../../../jvm/time/time-zone';
import type { Address } from '../../driver';
import { STATEMENTS_PER_CONNECTION } from '../../statement-cache';
import type { UrlParameters } from '../../url-parameters';
import type { RunOptions } from '../catalog';
import { formatOffset } from '../values/encode';
import { readTls, type TlsSettings } from './tls';

export const DEFAULT_PORT = 5432;
export const DEFAULT_TIMEOUT = 10_000;

export interface Endpoint {
  readonly host: string;
  readonly port: number;
}

/** A server is wanted by what it is, or by what its sessions may do. */
export type ServerRole = 'any' | 'primary' | 'standby' | 'read-write' | 'read-only';

/** All that an address says, but for the credentials. Times are in milliseconds, and 0 means no limit. */
export interface PostgresqlSettings {
  readonly endpoints: readonly Endpoint[];
  readonly database: string | undefined;
  readonly shuffle: boolean;
  /** Best first. */
  readonly roles: readonly ServerRole[];
  readonly tls: TlsSettings;
  readonly connectTimeout: number;
  readonly socketTimeout: number;
  readonly cancelTimeout: number;
  readonly keepAlive: boolean;
  readonly keepAliveDelay: number;
  /** Server settings for the start-up message. */
  readonly startup: Readonly<Record<string, string>>;
  /** `options` names the session's zone. */
  readonly zoneIsSet: boolean;
  readonly behaviour: RunOptions;
}

const ROLES = {
  any: ['any'],
  primary: ['read-write'],
  master: ['read-write'],
  secondary: ['read-only'],
  slave: ['read-only'],
  preferPrimary: ['read-write', 'any'],
  preferSecondary: ['read-only', 'any'],
  preferSlave: ['read-only', 'any'],
} as const;

const SESSION_ROLES = {
  any: ['any'],
  primary: ['primary'],
  standby: ['standby'],
  'read-write': ['read-write'],
  'read-only': ['read-only'],
  'prefer-standby': ['standby', 'any'],
} as const;

/** They tune the Java driver's insides, or are MySQL's and were carried over. The Java driver passes over those too. */
const WITHOUT_MEANING = `adaptiveFetch adaptiveFetchMaximum adaptiveFetchMinimum allowEncodingChanges allowMultiQueries
  assumeMinServerVersion autoReconnect binaryTransfer binaryTransferDisable binaryTransferEnable characterEncoding charSet
  cleanupSavepoints client_encoding databaseMetadataCacheFields databaseMetadataCacheFieldsMiB defaultRowFetchSize
  disableColumnSanitiser groupStartupParameters hideUnprivilegedObjects hostRecheckSeconds logServerErrorDetail
  logUnclosedConnections loggerFile loggerLevel loglevel maxSendBufferSize preparedStatementCacheSizeMiB protocolVersion
  reWriteBatchedInserts receiveBufferSize sendBufferSize sslResponseTimeout tcpNoDelay unknownLength useUnicode`.split(
  /\s+/,
);

const SERVER_TIMEOUTS = ['statement_timeout', 'lock_timeout', 'idle_in_transaction_session_timeout'];

export function readSettings(address: Address): PostgresqlSettings {
  const { parameters } = address;
  parameters.accept(WITHOUT_MEANING);
  const seconds = (...names: string[]): number | undefined => {
    const value = parameters.integer(...names);
    return value && Math.min(value * 1000, MAX_TIMER);
  };
  const readOnlyMode = parameters.choice('readOnlyMode', ['ignore', 'transaction', 'always']) ?? 'transaction';
  const readOnly = parameters.boolean('readOnly') === true && readOnlyMode !== 'ignore';
  const startup = readStartup(parameters);
  if (readOnly && readOnlyMode === 'always') startup.default_transaction_read_only = 'on';
  const sessionZone = zoneInOptions(startup.options);
  const loginTimeout = seconds('loginTimeout');
  const connectTimeout = seconds('connectTimeout', 'connect_timeout');
  const balance = parameters.choice('load_balance_hosts', ['disable', 'random']);

  return {
    endpoints: readEndpoints(address),
    database: pick(parameters.text('dbname', 'PGDBNAME'), address.database),
    shuffle: parameters.boolean('loadBalanceHosts') ?? balance === 'random',
    roles: readRoles(parameters),
    tls: readTls(address),
    // Here one timer covers both the socket and the login.
    connectTimeout: loginTimeout || (connectTimeout ?? DEFAULT_TIMEOUT),
    socketTimeout: seconds('socketTimeout') ?? 0,
    cancelTimeout: seconds('cancelSignalTimeout') ?? DEFAULT_TIMEOUT,
    keepAlive: parameters.boolean('tcpKeepAlive', 'keepalives') ?? true,
    keepAliveDelay: seconds('keepalives_idle') ?? 60_000,
    startup,
    zoneIsSet: sessionZone !== undefined,
    behaviour: {
      timeZone: readZone(address, sessionZone),
      statementCacheSize: readCacheSize(parameters),
      isPooled: parameters.boolean('pgbouncer') ?? false,
      untypedStrings: parameters.choice('stringtype', ['unspecified', 'varchar']) === 'unspecified',
      prefersProcedures:
        (parameters.choice('escapeSyntaxCallMode', ['select', 'callIfNoReturn', 'call']) ?? 'select') !== 'select',
      quotesKeyColumns: parameters.boolean('quoteReturningIdentifiers') ?? true,
      readOnlyTransactions: readOnly,
      autosave: parameters.choice('autosave', ['never', 'conservative', 'always']) === 'always',
    },
  };
}

const pick = (...values: (string | undefined)[]): string | undefined => values.find(Boolean);

function readEndpoints({ hosts, parameters, style }: Address): Endpoint[] {
  const environment = style === 'native' ? process.env : {};
  const port = parameters.integer('port');
  const named = parameters.text('host')?.split(',');
  const given = named?.map((host) => ({ host, port: hosts[0]?.port })) ?? hosts;
  return (given.length > 0 ? given : [{ host: '', port: undefined }]).map((each) => ({
    host: pick(each.host, environment.PGHOST) ?? 'localhost',
    port: port ?? each.port ?? (Number(environment.PGPORT) || DEFAULT_PORT),
  }));
}

function readRoles(parameters: UrlParameters): readonly ServerRole[] {
  const keysOf = <T extends object>(table: T): (keyof T & string)[] => Object.keys(table) as (keyof T & string)[];
  const session = parameters.choice('target_session_attrs', keysOf(SESSION_ROLES));
  const server = parameters.choice('targetServerType', keysOf(ROLES));
  return server ? ROLES[server] : SESSION_ROLES[session ?? 'any'];
}

function readStartup(parameters: UrlParameters): Record<string, string> {
  const startup = {
    DateStyle: 'ISO',
    application_name: parameters.text('ApplicationName', 'application_name', 'fallback_application_name'),
    search_path: parameters.text('currentSchema', 'search_path'),
    options: parameters.text('options'),
    ...Object.fromEntries(SERVER_TIMEOUTS.map((name) => [name, parameters.text(name)])),
  };
  return Object.fromEntries(Object.entries(startup).filter((entry): entry is [string, string] => Boolean(entry[1])));
}

/** The zone that the server's command-line `options` name. Of several, the last counts. */
export function zoneInOptions(options = ''): string | undefined {
  return [...options.matchAll(/(?:-c\s*|--)timezone=(\S+)/gi)].at(-1)?.[1];
}

/** Reads a zone as the server does: an offset after letters or with a colon is POSIX's, and has the opposite sign. */
export function zoneNamed(name: string): TimeZone | undefined {
  if (/^[+-]?\d+(?:\.\d+)?$/.test(name)) return TimeZone.named(formatOffset(Number(name) * 3_600_000));
  const [, sign, offset] = /^(?:[a-z]*|<[^>]*>)([+-]?)(\d\d?(?::\d\d)?)$/i.exec(name) ?? [];
  return TimeZone.named(offset ? `${sign === '-' ? '+' : '-'}${offset}` : name.replace(/^posix\//, ''));
}

export const unknownZone = (name: string): string =>
  `The time zone "${name}" is not known. Use a name such as UTC or Asia/Seoul.`;

function readZone({ parameters, timeZone }: Address, sessionZone: string | undefined): TimeZone {
  const name = parameters.text('TimeZone');
  // The Java driver passes over this one, so honouring it would shift the times that Java stored.
  if (parameters.text('serverTimezone') !== undefined) {
    parameters.warn('serverTimezone is a MySQL parameter, and has no effect on PostgreSQL. Use TimeZone.');
  }
  if (timeZone) return timeZone;
  // An unescaped + in a URL reads as a space.
  const wanted = name?.replace(' ', '+') ?? sessionZone;
  if (wanted === undefined) return TimeZone.local;
  const zone = name === undefined ? zoneNamed(wanted) : TimeZone.named(wanted);
  if (!zone) parameters.error(unknownZone(wanted));
  return zone ?? TimeZone.local;
}

function readCacheSize(parameters: UrlParameters): number {
  const mode = parameters.choice('preferQueryMode', [
    'simple',
    'extended',
    'extendedForPrepared',
    'extendedCacheEverything',
  ]);
  const threshold = parameters.text('prepareThreshold') === '-1' ? 1 : parameters.integer('prepareThreshold');
  const size = parameters.integer('preparedStatementCacheQueries') ?? STATEMENTS_PER_CONNECTION;
  return threshold === 0 || mode === 'simple' ? 0 : Math.min(size, 10_000);
}
