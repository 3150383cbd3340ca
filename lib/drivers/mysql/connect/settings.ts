import type { ConnectionOptions } from 'mysql2';
import { MAX_TIMER } from '../../../base/support/clock';
import { TimeZone } from '../../../jvm/time/time-zone';
import { mysqlDialect } from '../../../sql/dialects/mysql';
import { quoteName } from '../../../sql/reader/syntax';
import { cutAt, wordsOf } from '../../../sql/reader/words';
import type { Address } from '../../driver';
import type { UrlParameters } from '../../url-parameters';
import type { RunOptions } from '../catalog';
import { readPem, readTls, type UrlDefaults, type TlsSettings } from './tls';
import { WITHOUT_MEANING } from './without-meaning';

export const DEFAULT_TIMEOUT = 10_000;
const DEFAULT_PORT = 3306;

export interface Endpoint {
  readonly host: string;
  readonly port: number;
}

export interface MysqlSettings {
  readonly endpoints: readonly Endpoint[];
  readonly tls: TlsSettings;
  readonly connectTimeout: number;
  readonly socketTimeout: number;
  readonly keepAlive: boolean;
  /** Statements that each new connection runs. */
  readonly setup: readonly string[];
  /** For how many milliseconds a connection to any host but the first is kept, if it may only read. */
  readonly readOnlyFailover: number | undefined;
  /** What `sessionVariables` says of sql_mode, or nothing. */
  readonly sqlMode: string;
  readonly behaviour: RunOptions;
  login(): ConnectionOptions;
}

export function readSettings(address: Address, flavour: UrlDefaults): MysqlSettings {
  const { parameters, user, password, database } = address;
  parameters.accept(WITHOUT_MEANING);
  if (parameters.boolean('allowLoadLocalInfile', 'allowLocalInfile')) {
    parameters.warn('LOAD DATA LOCAL is not supported, so allowing it has no effect.');
  }
  if (/(?:^|,)(?!maxPerformance|fullDebug|$)/.test(parameters.text('useConfigs') ?? '')) {
    parameters.warn('useConfigs has no effect. Put the parameters that it stands for in the URL.');
  }
  if (parameters.text('socketFactory', 'socksProxyHost', 'credentialType') !== undefined) {
    parameters.error(
      "socketFactory, socksProxyHost and credentialType can't be used here. Pass a mysql2 pool instead.",
    );
  }
  const multipleStatements = parameters.boolean('allowMultiQueries', 'multipleStatements') ?? false;
  const flags = ['-LOCAL_FILES', '-CLIENT_QUERY_ATTRIBUTES'];
  if (parameters.boolean('useAffectedRows')) flags.push('-FOUND_ROWS');
  if (parameters.boolean('interactiveClient')) flags.push('INTERACTIVE');
  if (flavour === 'mysql') flags.push('-IGNORE_SPACE');
  const allowPublicKeyRetrieval = parameters.boolean('allowPublicKeyRetrieval') ?? false;
  const publicKey = parameters.text('serverRSAPublicKeyFile');
  const creates =
    parameters.boolean('createDatabaseIfNotExist') && database && quoteName(database, mysqlDialect.syntax);
  const variables = readVariables(parameters);
  const { timeZone, sessionZone } = readZone(address, flavour);
  // Java's drivers turn truncation into an error.
  const strict = parameters.boolean('jdbcCompliantTruncation') ?? flavour !== 'mysql2';
  const zeroDates = parameters.choice('zeroDateTimeBehavior', ['EXCEPTION', 'CONVERT_TO_NULL', 'ROUND']);
  const urlIsolation = parameters.choice('transactionIsolation', ISOLATIONS);
  const isolation = address.sessionMode?.isolation ?? urlIsolation;
  const failsOverReadOnly = parameters.boolean('failOverReadOnly') ?? flavour === 'mysql';
  const retrySeconds = parameters.integer('secondsBeforeRetrySource', 'secondsBeforeRetryMaster') ?? 30;
  const timer = (name: string): number | undefined => {
    const value = parameters.integer(name);
    return value && Math.min(value, MAX_TIMER);
  };

  return {
    endpoints: readEndpoints(address),
    tls: readTls(address, flavour),
    connectTimeout: timer('connectTimeout') ?? DEFAULT_TIMEOUT,
    socketTimeout: timer('socketTimeout') ?? 0,
    keepAlive: parameters.boolean('tcpKeepAlive', 'enableKeepAlive') ?? true,
    setup: [
      creates && `create database if not exists ${creates}`,
      creates && `use ${creates}`,
      `set ${[namesOf(parameters), ...(sessionZone ? [`time_zone = '${sessionZone}'`] : []), ...variables, 'autocommit = 1'].join(', ')}`,
      strict && "set sql_mode = concat_ws(',', nullif(@@sql_mode, ''), 'STRICT_TRANS_TABLES')",
      isolation && `set session transaction isolation level ${isolation.replace(/[-_]/, ' ')}`,
      parameters.text('initSql'),
    ].filter((sql): sql is string => Boolean(sql)),
    readOnlyFailover: failsOverReadOnly ? 1000 * retrySeconds || Infinity : undefined,
    sqlMode: variables.findLast((variable) => /^[@\w. ]*sql_mode\s*=(?!\s*replace)/i.test(variable)) ?? '',
    behaviour: {
      timeZone,
      multipleStatements,
      pipelines: !parameters.boolean('disablePipeline'),
      prepares: parameters.boolean('useServerPrepStmts') ?? false,
      sendsFractions: parameters.boolean('sendFractionalSeconds') ?? true,
      yearIsDateType: parameters.boolean('yearIsDateType') ?? flavour !== 'mysql2',
      tinyInt1isBit: parameters.boolean('tinyInt1isBit') ?? true,
      zeroDates: zeroDates ?? (flavour === 'mariadb' ? 'CONVERT_TO_NULL' : undefined),
    },
    login: () => ({
      user,
      password,
      database: creates ? undefined : database,
      flags,
      multipleStatements,
      allowPublicKeyRetrieval,
      serverPublicKey: publicKey && readPem('serverRSAPublicKeyFile', publicKey),
    }),
  };
}

const ISOLATIONS = ['READ-UNCOMMITTED', 'READ-COMMITTED', 'REPEATABLE-READ', 'SERIALIZABLE'];

function readEndpoints({ hosts, parameters }: Address): Endpoint[] {
  const socket = parameters.text('socketPath', 'localSocket', 'socket');
  const given = socket || hosts.length === 0 ? [{ host: socket, port: undefined }] : hosts;
  return given.map(({ host, port }) => ({ host: host || 'localhost', port: port ?? DEFAULT_PORT }));
}

/** As SET NAMES, but a utf8mb4 collation that the server's `init_connect` has chosen stays, as under Connector/J. */
const UTF8_NAMES = `character_set_client = utf8mb4, character_set_results = utf8mb4, collation_connection =
  if(@@character_set_client = 'utf8mb4' and @@character_set_connection = 'utf8mb4',
  @@collation_connection, collation(convert('' using utf8mb4)))`.replace(/\s+/g, ' ');

function namesOf(parameters: UrlParameters): string {
  const charset = parameters.text('charset');
  const collation = parameters.text('connectionCollation') ?? (charset?.includes('_') ? charset : undefined);
  const rules = /^utf8(?:mb[34])?_(\w+)$/i.exec(collation ?? '')?.[1];
  if (collation && !rules) parameters.warn("The connection's collation must be one of utf8mb4, so it has no effect.");
  return rules ? `names utf8mb4 collate utf8mb4_${rules}` : UTF8_NAMES;
}

/** `a=1,b='x,y';c=2`, cut at the separators that are outside quotes and brackets. */
function readVariables(parameters: UrlParameters): string[] {
  const text = parameters.text('sessionVariables') ?? '';
  const ends = wordsOf(text, mysqlDialect.syntax).filter(({ key, depth }) => depth === 0 && /^[,;]$/.test(key));
  const variables = cutAt(text, ends)
    .map((part) => part.trim())
    .filter(Boolean);
  if (variables.some((variable) => !/^[@\w. ]+:?=/.test(variable))) {
    parameters.error('The connection parameter "sessionVariables" must be a list of name=value.');
  }
  if (variables.some((variable) => /character_set_(?:client|results)\s*:?=(?!\s*['"]?utf8)/i.test(variable))) {
    parameters.error("sessionVariables can't change the connection's character set, which is always utf8mb4.");
  }
  return variables;
}

function readZone(
  { parameters, timeZone: chosen }: Address,
  flavour: UrlDefaults,
): { timeZone: TimeZone; sessionZone?: string } {
  const short = parameters.text('timezone');
  // An unescaped + in a URL reads as a space.
  const name = (parameters.text('connectionTimeZone', 'serverTimezone') ?? short)?.replace(' ', '+') || 'local';
  const converts = parameters.boolean('preserveInstants') ?? true;
  const forces =
    parameters.boolean('forceConnectionTimeZoneToSession') ??
    (flavour === 'mariadb' && short !== undefined && !/^disabled?$/i.test(short));
  const zone = chosen ?? (/^(?:local|auto|disabled?)$/i.test(name) ? TimeZone.local : TimeZone.named(name));
  if (!zone) {
    const fault = /^server$/i.test(name) ? "can't be known before connecting" : 'is not known';
    parameters.error(`The time zone "${name}" ${fault}. Use a name such as UTC or Asia/Seoul.`);
    return { timeZone: TimeZone.local };
  }
  return {
    timeZone: chosen ?? (converts ? zone : TimeZone.local),
    sessionZone: forces ? serverNameOf(zone) : undefined,
  };
}

/** An offset where that will do, since a server knows names only once its zone tables are loaded. */
function serverNameOf(zone: TimeZone): string {
  const name = zone === TimeZone.local ? new Intl.DateTimeFormat().resolvedOptions().timeZone : zone.name;
  if (/^(?!Etc)[\w-]+\/[\w/-]+$/.test(name)) return name;
  const offset = zone.offsetAt(Date.now());
  return (offset < 0 ? '-' : '+') + new Date(Math.abs(offset)).toISOString().slice(11, 16);
}
