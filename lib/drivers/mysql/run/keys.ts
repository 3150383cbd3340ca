import type { ResultSet } from '../../../types/columns';
import type { Literal } from '../text/literals';
import type { Plan } from '../text/plan';
import { narrow } from '../wire/bytes';
import type { Count } from '../wire/exchange';
import type { Channel } from './channel';
import { fieldsOf, givenKey, keyIndexOf, readInsert } from './insert';

type Key = number | bigint;

const COLUMNS: ResultSet['columns'] = [{ label: 'GENERATED_KEY', kind: 'bigint', jdbcType: 'BIGINT' }];

export const keyRows = (keys: readonly Key[]): ResultSet => ({ columns: COLUMNS, rows: keys.map((key) => [key]) });

export function keySeries(first: Key, step: number, length: number): Key[] {
  const small = typeof first === 'number' && Number.isSafeInteger(first + step * length);
  return Array.from({ length }, (_, at) => (small ? first + step * at : narrow(BigInt(first) + BigInt(step * at))));
}

/** The server tells only the first key. Where the others can't be known from it, none is given. */
export async function keysOf(
  channel: Channel,
  plan: Plan,
  literals: readonly Literal[],
  { insertId, affected, info }: Count,
): Promise<ResultSet | undefined> {
  if (insertId === 0) return undefined;
  // The words follow lc_messages, but the order does not.
  const [records = 1, duplicates] = /^(?:insert|replace)$/.test(plan.verb)
    ? (info.match(/\d+/g) ?? []).map(Number)
    : [];
  if (records === 1) {
    const signed = typeof insertId === 'bigint' ? narrow(BigInt.asIntN(64, insertId)) : insertId;
    return keyRows([literals.some(({ value }) => value === signed) ? signed : insertId]);
  }
  if (plan.verb === 'insert' && (duplicates !== 0 || affected !== records)) return undefined;

  // The rows are stored, so a cancel comes too late.
  channel.cancelled = false;
  const [answer] = (await channel.send(channel.text('select @@auto_increment_increment, last_insert_id()'))).results;
  const [step, firstMade] = answer?.shape ? answer.rows[0]! : [];
  if (firstMade !== insertId) return undefined;
  const insert = readInsert(plan);
  if (insert === 'unreadable') return undefined;
  const fields = insert && (await fieldsOf(channel, insert));
  if (insert && fields) {
    const index = keyIndexOf(insert, fields);
    if (insert.rows.some((row) => givenKey(row[index], literals) || /^[1-9]/.test(row[index]?.words[0] ?? ''))) {
      return undefined;
    }
  }
  return keyRows(keySeries(insertId, Number(step), records));
}
