import { sqliteDialect } from '../../sql/dialects/sqlite';
import type { Query } from '../connection';
import { fillPlaceholders } from '../fill-placeholders';
import { commandsOf } from './script';
import type { RunOptions } from './settings';
import { encodeParameter } from './values';

/** The query's SQL, with a literal of the storage class that each value is bound with. */
export function runnableSql(query: Query, behaviour: RunOptions): string {
  let used = 0;
  const next = (_index: number, mayBePosition: boolean): string =>
    literalOf(encodeParameter(query.parameters[used++]!, behaviour), mayBePosition);
  return commandsOf(query, behaviour)
    .map(({ sql }) => fillPlaceholders(sql, sqliteDialect.syntax, 'placeholder', next))
    .join(';\n');
}

function literalOf(value: unknown, mayBePosition: boolean): string {
  if (typeof value === 'bigint') return mayBePosition ? `(${value} + 0)` : signed(String(value));
  if (typeof value === 'number') {
    // A REAL that overflows is infinite.
    const text = String(value).replace('Infinity', '9e999');
    return signed(/[.e]/.test(text) ? text : `${text}.0`);
  }
  if (Buffer.isBuffer(value)) return `x'${value.toString('hex')}'`;
  if (typeof value !== 'string') return 'null';
  const quoted = `'${value.replaceAll("'", "''")}'`;
  return value.includes('\0') ? `(${quoted.replaceAll('\0', "' || char(0) || '")})` : quoted;
}

/** After a minus, a negative number would start a comment. */
const signed = (number: string): string => (number.startsWith('-') ? `(${number})` : number);
