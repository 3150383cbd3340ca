import { readScript } from '../../../sql/reader/script';
import { within, type Span } from '../../../sql/reader/words';
import { isServerError } from '../errors';
import type { Literal } from '../text/literals';
import type { Plan } from '../text/plan';
import { narrow } from '../wire/bytes';
import type { Field } from '../wire/columns';
import type { Channel } from './channel';

/** One expression of a VALUES row. */
interface Item {
  readonly words: string[];
  /** The index of its first `?`. */
  readonly parameter: number | undefined;
}

/** `insert into t (a, b) values (…), (…)`, or the same with `replace`. */
export interface Insert {
  /** As written, with its schema if it has one. */
  readonly table: string;
  /** The table's name and then its schema's, without quotes. */
  readonly names: readonly string[];
  readonly columns: readonly string[] | undefined;
  readonly rows: readonly (readonly Item[])[];
  /** Where its row is, if it is an insert of one row, with no modifier and nothing after that row. */
  readonly soleRow: Span | undefined;
}

/** Undefined for any other statement, and `unreadable` where that can't be told. */
export function readInsert({ sql, syntax, verb }: Plan): Insert | 'unreadable' | undefined {
  if (verb !== 'insert' && verb !== 'replace') return undefined;
  const script = readScript(sql, syntax);
  if (!script.isRead) return 'unreadable';
  const [statement, second] = script.statements;
  if (statement?.kind !== 'data' || statement.body.kind !== 'insert') return undefined;
  const { targets, columns, rows, modifiers, replaces, end } = statement.body;
  const [values] = rows?.terms ?? [];
  if (values?.kind !== 'values') return undefined;

  const path = [...targets[0]!.qualifiers, targets[0]!.name];
  const first = values.rows[0]!;
  const isBare = !second && !replaces && modifiers.length === 0 && first.end === end;
  const itemOf = (span: Span): Item => ({
    words: within(statement.words, span).map(({ text }) => text),
    parameter: within(script.placeholders, span)[0]?.index,
  });
  return {
    table: path.map((name) => sql.slice(name.start, name.end)).join('.'),
    names: path.map(({ text }) => text).reverse(),
    columns: columns?.content.map((column) => column.at(-1)!.text.toLowerCase()),
    rows: values.rows.map(({ content }) => content.map(itemOf)),
    // A row after ROW can't be followed by a bare one.
    soleRow: isBare && within(statement.words, values)[1]!.start === first.start ? first : undefined,
  };
}

/** The table's columns. Undefined for a user who may not read it. */
export async function fieldsOf(channel: Channel, { table }: Insert): Promise<readonly Field[] | undefined> {
  try {
    return (await channel.send(channel.text(`select * from ${table} limit 0`))).results[0]?.shape?.fields;
  } catch (error) {
    if (isServerError(error) && !channel.wire.failure && !channel.cancelled) return undefined;
    throw error;
  }
}

/** The place of the auto-increment column in each row, or -1. */
export function keyIndexOf({ columns }: Insert, fields: readonly Field[]): number {
  const at = fields.findIndex((field) => field.autoIncrement);
  return at < 0 || !columns ? at : columns.indexOf(fields[at]!.column.label.toLowerCase());
}

/** The key that a row brings: null where the server is sure to make one, undefined where only the server can tell. */
export function givenKey(item: Item | undefined, literals: readonly Literal[]): number | bigint | null | undefined {
  if (!item) return null;
  const text = item.words.join(' ');
  if (text !== '?') return /^(?:null|default)$/i.test(text) ? null : undefined;
  const { kind, value } = literals[item.parameter!]!;
  if (kind === 'null' || kind === 'integer') return value;
  return kind === 'decimal' && /^-?\d+$/.test(value) ? narrow(BigInt(value)) : undefined;
}
