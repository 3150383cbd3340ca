import { debuglog, types } from 'node:util';
import type { Logger } from '../config/options';
import { messageOf } from '../errors';
import type { Settings } from '../settings/settings';
import { isArray } from '../support/values';
import type { Parameter, ParameterType, SqlValue } from '../types/parameter';
import { TimeZone } from '../types/time-zone';
import type { BoundCall } from './execution/bound-call';

type Write = (line: string, fields: Record<string, unknown>) => void;

/** MyBatis's `==>` and `<==` lines, which its IDE plugins read. */
export class StatementLog {
  private constructor(
    private readonly write: Write,
    private readonly prefix: string,
  ) {}

  /** Undefined when nothing listens. */
  static create(
    { logImpl = '', logPrefix = '' }: Settings,
    logger: Logger | undefined,
    warn: (message: string) => void,
  ): StatementLog | undefined {
    const write = logger ? writerFor(logger) : defaultWriter(logImpl);
    return write && new StatementLog(harmless(write, warn), logPrefix);
  }

  preparing({ statement, sql }: BoundCall, depth: number): void {
    const line = `${'=='.repeat(depth + 1)}>  Preparing: ${sql.replace(/\s+/g, ' ').trim()}`;
    this.write(line, { statement: this.prefix + statement.id });
  }

  parameters({ statement, parameters, mappings }: BoundCall, depth: number): void {
    const shown = parameters.filter((_, i) => mappings[i]?.mode !== 'OUT').map(showParameter);
    this.write(`${'=='.repeat(depth + 1)}> Parameters: ${shown.join(', ')}`, { statement: this.prefix + statement.id });
  }

  finished({ statement }: BoundCall, depth: number, what: 'Total' | 'Updates', rows: number, durationMs: number): void {
    const fields = { statement: this.prefix + statement.id, rows, durationMs: Math.round(durationMs * 1000) / 1000 };
    this.write(`<${'=='.repeat(depth + 1)}${what.padStart(11)}: ${rows}`, fields);
  }
}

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

function writerFor(logger: Logger): Write {
  const debug = (...args: unknown[]): void => void (logger.debug as (...args: unknown[]) => unknown)(...args);
  if ('bindings' in logger || 'serializers' in logger || ('child' in logger && !('transports' in logger))) {
    return (line, fields) => debug(fields, line);
  }
  // The console would take a `%d` in the SQL as the place for the fields.
  return (line, fields) => debug('assert' in logger && 'table' in logger ? line.replaceAll('%', '%%') : line, fields);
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

function showParameter({ type, value }: Parameter): string {
  return value === null ? 'null' : `${showValue(value)}(${JAVA_NAMES[type] ?? type[0]!.toUpperCase() + type.slice(1)})`;
}

function showValue(value: SqlValue): string {
  if (types.isDate(value)) return TimeZone.local.format(value);
  if (types.isUint8Array(value)) return `[${value.length} bytes]`;
  return isArray(value) ? `[${value.map(String).join(', ')}]` : String(value);
}
