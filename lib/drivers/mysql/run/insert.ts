import { isServerError } from '../errors';
import type { Literal } from '../text/literals';
import type { Plan } from '../text/plan';
import { wordsOf } from '../text/words';
import { narrow } from '../wire/bytes';
import type { Field } from '../wire/columns';
import type { Channel } from './channel';

/** One expression of a VALUES row. */
interface Item {
  readonly words: string[];
  /** The index of its first `?`. */
  readonly parameter: number;
}

/** `insert into t (a, b) values (…), (…)`, or the same with `replace`. */
export interface Insert {
  /** As written: the table, after its schema if it has one. */
  readonly table: readonly string[];
  readonly columns: readonly string[] | undefined;
  readonly rows: readonly (readonly Item[])[];
  /** An insert with no `ignore`, and nothing after its rows. */
  readonly plain: boolean;
}

export const unquote = (name: string): string => name.replace(/^[`"](.*)[`"]$/s, '$1').replaceAll('``', '`');

export function readInsert({ sql, syntax, verb }: Plan): Insert | undefined {
  if (verb !== 'insert' && verb !== 'replace') return undefined;
  const words = wordsOf(sql, syntax);
  let at = 1;
  let parameter = 0;
  const take = (pattern: RegExp): boolean => pattern.test(words[at] ?? '') && ++at > 0;
  const list = (): Item[] => {
    const items: Item[] = [{ words: [], parameter }];
    for (let depth = 0; at < words.length;) {
      const word = words[at++]!;
      depth += word === '(' ? 1 : word === ')' ? -1 : 0;
      if (depth < 0) break;
      if (word === '?') parameter++;
      if (word === ',' && depth === 0) items.push({ words: [], parameter });
      else items.at(-1)!.words.push(word);
    }
    return items;
  };

  const ignores = take(/^ignore$/i);
  take(/^into$/i);
  const table = [words[at++] ?? ''];
  if (take(/^\.$/)) table.push(words[at++] ?? '');
  const columns = take(/^\($/) ? list().map((item) => unquote(item.words.at(-1) ?? '').toLowerCase()) : undefined;
  if (!take(/^values?$/i)) return undefined;
  const rows: Item[][] = [];
  do if (take(/^\($/)) rows.push(list());
  while (take(/^,$/));
  take(/^;$/);
  return { table, columns, rows, plain: verb === 'insert' && !ignores && at === words.length };
}

/** The table's columns. Undefined for a user who may not read it. */
export async function fieldsOf(channel: Channel, { table }: Insert): Promise<readonly Field[] | undefined> {
  try {
    return (await channel.send(channel.text(`select * from ${table.join('.')} limit 0`))).results[0]?.shape?.fields;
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
  const { kind, value } = literals[item.parameter]!;
  if (kind === 'null' || kind === 'integer') return value;
  return kind === 'decimal' && /^-?\d+$/.test(value) ? narrow(BigInt(value)) : undefined;
}
