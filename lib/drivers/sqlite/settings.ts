import { resolve } from 'node:path';
import { TimeZone } from '../../jvm/time/time-zone';
import type { Address } from '../driver';
import type { UrlParameters } from '../url-parameters';

export const MEMORY = ':memory:';

/** How statements run. */
export interface RunOptions {
  readonly timeZone: TimeZone;
  /** Each Java class is bound as sqlite-jdbc binds it, so that values compare with the rows that Java wrote. */
  readonly bindsAsJava: boolean;
  /** How a Date is stored: as epoch milliseconds, or as text whose `.000` is kept or left out. */
  readonly dates: 'integer' | 'text' | 'shortText';
  /** How long a statement waits for a lock, in milliseconds. */
  readonly busyTimeout: number;
  /** How a transaction that names no isolation begins. Undefined: at its first write. */
  readonly transactionMode: 'deferred' | 'immediate' | 'exclusive' | undefined;
}

export interface SqliteSettings extends RunOptions {
  /** Absolute, or `:memory:`. */
  readonly path: string;
  readonly readonly: boolean;
  readonly fileMustExist: boolean;
  /** Statements to run on each connection. */
  readonly pragmas: readonly string[];
}

export function defaultBehaviour(timeZone: TimeZone): RunOptions {
  return { timeZone, bindsAsJava: false, dates: 'shortText', busyTimeout: 5000, transactionMode: undefined };
}

/** In the order in which they must be set. */
const PRAGMAS = `page_size encoding auto_vacuum journal_mode application_id cache_size case_sensitive_like
  defer_foreign_keys foreign_keys journal_size_limit legacy_alter_table locking_mode max_page_count mmap_size
  recursive_triggers reverse_unordered_selects secure_delete synchronous temp_store user_version
  wal_autocheckpoint`.split(/\s+/);

const OPEN_READ_ONLY = 1;
const OPEN_CREATE = 4;

export function readSettings(address: Address): SqliteSettings {
  const { parameters, database, style } = address;
  // Connections share no cache here, and have no need to.
  parameters.accept(['cache', 'shared_cache', 'read_uncommitted']);
  if (address.hosts.length > 0 || address.ssl) parameters.error('SQLite takes no host, port or ssl: only a path.');
  if (database?.startsWith(':resource:'))
    parameters.error("SQLite's :resource: is not supported. Give the file's path.");
  if (!database && style === 'native') parameters.error('SQLite needs a path, or :memory:, as its database.');
  const mode = parameters.choice('mode', ['ro', 'rw', 'rwc', 'memory']);
  const flags = parameters.integer('open_mode') ?? OPEN_CREATE;
  const defaults = defaultBehaviour(readZone(address));
  return {
    ...defaults,
    path: !database || database === MEMORY || mode === 'memory' ? MEMORY : resolve(database),
    readonly: mode === 'ro' || (flags & OPEN_READ_ONLY) !== 0,
    fileMustExist: mode === 'rw' || (flags & OPEN_CREATE) === 0,
    bindsAsJava: style === 'jdbc',
    dates: readDates(address),
    busyTimeout: parameters.integer('busy_timeout') ?? defaults.busyTimeout,
    transactionMode: parameters.choice('transaction_mode', ['deferred', 'immediate', 'exclusive']),
    pragmas: PRAGMAS.flatMap((name) => readPragma(name, parameters)),
  };
}

function readPragma(name: string, parameters: UrlParameters): string[] {
  const value = parameters.text(name);
  if (value === undefined) return [];
  if (/^[\w-]+$/.test(value)) return [`pragma ${name} = '${value}'`];
  parameters.error(`The connection parameter "${name}" must be a word or a number.`);
  return [];
}

function readZone({ parameters, timeZone }: Address): TimeZone {
  const name = parameters.text('timeZone');
  const zone = timeZone ?? (name === undefined ? TimeZone.local : TimeZone.named(name));
  if (!zone) parameters.error('The connection parameter "timeZone" must be a zone such as UTC or Asia/Seoul.');
  return zone ?? TimeZone.local;
}

function readDates({ parameters, style }: Address): RunOptions['dates'] {
  parameters.choice('date_precision', ['milliseconds']);
  const format = parameters.text('date_string_format');
  if (format !== undefined && !/^yyyy-MM-dd HH:mm:ss(?:\.SSS)?$/.test(format)) {
    parameters.error('The connection parameter "date_string_format" must be yyyy-MM-dd HH:mm:ss[.SSS].');
  }
  const kind = parameters.choice('date_class', ['integer', 'text']) ?? (style === 'jdbc' ? 'integer' : 'text');
  if (kind === 'integer') return kind;
  return (format?.endsWith('SSS') ?? style === 'jdbc') ? 'text' : 'shortText';
}
