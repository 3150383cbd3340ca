import { debuglog, types } from 'node:util';
import { messageOf } from '../../base/errors';
import type { Settings } from '../../base/settings/settings';
import { isArray } from '../../base/support/values';
import type { DataSource } from '../../drivers/connection';
import { TimeZone } from '../../jvm/time/time-zone';
import type { Parameter, ParameterType, SqlValue } from '../../mapping/types/parameter';
import { onOneLine } from '../../sql/reader/tidy';
import type { Logger } from '../config/options';
import { toQuery, type BoundCall } from './execution/bound-call';

type Write = (line: string, fields: Record<string, unknown>) => void;

interface Writers {
  /** Undefined when only slow statements are wanted. */
  readonly debug: Write | undefined;
  readonly warn: Write;
}

/** MyBatis's `==>` and `<==` lines, which its IDE plugins read, and the lines for runnable and slow statements. */
export class StatementLog {
  private constructor(
    private readonly writers: Writers,
    private readonly settings: Settings,
    private readonly dataSource: DataSource | undefined,
  ) {}

  /** Undefined when nothing listens. */
  static create(
    settings: Settings,
    logger: Logger | undefined,
    dataSource: DataSource | undefined,
    warn: (message: string) => void,
  ): StatementLog | undefined {
    const debug = logger ? writerFor(logger, 'debug') : defaultWriter(settings.logImpl ?? '');
    if (!debug && settings.slowStatementMillis === undefined) return undefined;
    const slow: Write = logger ? writerFor(logger, logger.warn ? 'warn' : 'debug') : (line) => warn(line);
    return new StatementLog(
      { debug: debug && harmless(debug, warn), warn: harmless(slow, warn) },
      settings,
      dataSource,
    );
  }

  /** Logs one round trip, whether or not it succeeds. The calls have the same SQL. */
  async around<T>(calls: readonly BoundCall[], depth: number, send: () => Promise<T>): Promise<T> {
    const { debug } = this.writers;
    const first = calls[0]!;
    const arrow = `${'=='.repeat(depth + 1)}>`;
    if (debug) {
      debug(`${arrow}  Preparing: ${squeezed(first.sql)}`, this.#fields(first));
      for (const call of calls) debug(`${arrow} Parameters: ${showParameters(call)}`, this.#fields(call));
    }
    const started = performance.now();
    try {
      return await send();
    } finally {
      const durationMs = performance.now() - started;
      // Only now is it known which types PostgreSQL took the values for, and how a MySQL server reads a backslash.
      if (debug && this.settings.logRunnableSql)
        for (const call of calls) debug(`${arrow}   Runnable: ${this.#runnable(call)}`, this.#fields(call));
      if (durationMs >= (this.settings.slowStatementMillis ?? Infinity)) this.#slow(first, calls.length, durationMs);
    }
  }

  finished(call: BoundCall, depth: number, what: 'Total' | 'Updates', rows: number, durationMs: number): void {
    const line = `<${'=='.repeat(depth + 1)}${what.padStart(11)}: ${rows}`;
    this.writers.debug?.(line, { ...this.#fields(call), rows, durationMs: rounded(durationMs) });
  }

  /** Warnings often go to logs that must hold no values, so these are added only under `logRunnableSql`. */
  #slow(call: BoundCall, batchSize: number, durationMs: number): void {
    const fields = { ...this.#fields(call), durationMs: rounded(durationMs) };
    const sql = this.settings.logRunnableSql ? this.#runnable(call) : call.confidential ? '' : squeezed(call.sql);
    const batch = batchSize > 1 ? ` for a batch of ${batchSize}` : '';
    const line = `Slow statement: ${fields.statement} took ${Math.round(durationMs)} ms${batch}${sql ? `: ${sql}` : '.'}`;
    this.writers.warn(line, fields);
  }

  #runnable(call: BoundCall): string {
    const { dataSource } = this;
    if (!dataSource?.dialect) return '-- not known without a data source';
    try {
      return onOneLine(dataSource.runnableSql(toQuery(call, {}), true), dataSource.dialect.syntax);
    } catch (error) {
      return `-- ${messageOf(error)}`;
    }
  }

  #fields({ statement }: BoundCall): { statement: string } {
    return { statement: (this.settings.logPrefix ?? '') + statement.id };
  }
}

const squeezed = (sql: string): string => sql.replace(/\s+/g, ' ').trim();
const rounded = (durationMs: number): number => Math.round(durationMs * 1000) / 1000;

/** A logger that throws must not fail a write that is stored. */
function harmless(write: Write, warn: (message: string) => void): Write {
  let hasFailed = false;
  return (line, fields) => {
    try {
      write(line, fields);
    } catch (error) {
      if (!hasFailed) warn(`The logger failed: ${messageOf(error)}`);
      hasFailed = true;
    }
  };
}

function writerFor(logger: Logger, level: keyof Logger): Write {
  const write = (...args: unknown[]): void => void (logger[level] as (...args: unknown[]) => unknown)(...args);
  if ('bindings' in logger || 'serializers' in logger || ('child' in logger && !('transports' in logger))) {
    return (line, fields) => write(fields, line);
  }
  // The console would take a `%d` in the SQL as the place for the fields.
  return (line, fields) => write('assert' in logger && 'table' in logger ? line.replaceAll('%', '%%') : line, fields);
}

/** Under Java's logging frameworks the lines show only at debug level, which here is NODE_DEBUG=batisjs. */
function defaultWriter(logImpl: string): Write | undefined {
  if (/^STDOUT_LOGGING$|\.StdOutImpl$/i.test(logImpl)) return (line) => console.log('%s', line);
  const debug = debuglog('batisjs');
  if (!debug.enabled || /^NO_LOGGING$|\.NoLoggingImpl$/i.test(logImpl)) return undefined;
  return (line, { statement }) => debug('%s : %s', statement, line);
}

const JAVA_NAMES: Partial<Record<ParameterType, string>> = {
  int: 'Integer',
  decimal: 'BigDecimal',
  other: 'String',
  uuid: 'UUID',
  bytes: 'byte[]',
  sqlDate: 'Date',
  sqlTime: 'Time',
};

function showParameters({ parameters, mappings }: BoundCall): string {
  return parameters
    .filter((_, at) => mappings[at]?.mode !== 'OUT')
    .map(showParameter)
    .join(', ');
}

function showParameter({ type, value }: Parameter): string {
  return value === null ? 'null' : `${showValue(value)}(${JAVA_NAMES[type] ?? type[0]!.toUpperCase() + type.slice(1)})`;
}

function showValue(value: SqlValue): string {
  if (types.isDate(value)) return TimeZone.local.format(value);
  if (types.isUint8Array(value)) return `[${value.length} bytes]`;
  return isArray(value) ? `[${value.map(String).join(', ')}]` : String(value);
}
