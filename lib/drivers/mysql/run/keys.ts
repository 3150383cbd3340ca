import type { Cells, ResultSet } from '../../../mapping/types/columns';
import { mysqlDialect } from '../../../sql/dialects/mysql';
import { quoteName } from '../../../sql/reader/syntax';
import { failedAfter } from '../../after-write';
import type { Outcome, Query } from '../../connection';
import { findColumn, keyNamesOf } from '../../key-names';
import type { Literal } from '../text/literals';
import type { StatementPlan } from '../text/plan';
import { narrow } from '../wire/bytes';
import type { Count } from '../wire/exchange';
import { givenKey, insertOf, type InsertInfo } from './insert';
import type { StatementRunner } from './statements';
import { ask, columnsOf, lookAt, type InsertColumns, type InspectedTable, type TableColumn } from './table';

// The server tells one key for each statement: the first that it made, or else the last row's own.

export type Key = number | bigint;

/** The keys, or why they can't be known. Undefined where the server made none. */
export type KeyLookup = readonly Key[] | string | undefined;

const COLUMNS: ResultSet['columns'] = [{ label: 'GENERATED_KEY', kind: 'bigint', jdbcType: 'BIGINT' }];
export const DENIED = 'the server denies a look at the table or at its settings';
const SIGN_BIT = 2n ** 63n;

/** Galera changes the step whenever a node comes or goes, so it is read before an insert and again after it. */
export const COUNTER =
  'select @@auto_increment_increment, last_insert_id(), @@sql_mode, @@innodb_autoinc_lock_mode limit 1';

export interface Counter {
  readonly step: number;
  /** The first key that the server made in the last statement in which it made any. */
  readonly firstMade: unknown;
  readonly zeroIsKey: boolean;
  readonly isStrict: boolean;
  /** Other sessions may take keys from among those of an INSERT … SELECT. */
  readonly interleaves: boolean;
}

export function readCounter([step, firstMade, mode, lockMode]: Cells): Counter {
  return {
    step: Number(step),
    firstMade,
    zeroIsKey: String(mode).includes('NO_AUTO_VALUE_ON_ZERO'),
    isStrict: String(mode).includes('STRICT_'),
    interleaves: Number(lockMode) > 1,
  };
}

export function withKeys({ resultSets, updateCount }: Outcome, found: KeyLookup): Outcome {
  if (typeof found !== 'object') return { resultSets, updateCount, whyNoKeys: found };
  return { resultSets, updateCount, keys: { columns: COLUMNS, rows: found.map((key) => [key]) } };
}

/** Undefined where the server denies the question. */
export async function counterOf(statements: StatementRunner): Promise<Counter | undefined> {
  const [answer] = await ask(statements, [COUNTER]);
  return answer && readCounter(answer.rows[0]!);
}

/**
 * Asks what must be known before an insert, and gives the counter for one of many rows. A table's first look comes
 * here too, since one after the insert would change what `row_count()` tells the next statement.
 */
export function prepareForKeys(
  statements: StatementRunner,
  plan: StatementPlan,
  query: Query,
): Promise<Counter | undefined> | undefined {
  const insert = insertOf(plan);
  if (insert?.mayAddMany) return counterOf(statements);
  if (!insert || statements.catalog.fittingKeys.get(fitOf(insert, query)) !== undefined) return undefined;
  return columnsOf(statements, insert).then((columns) => void misfitOf(statements, insert, query, columns));
}

/** A statement that has run, and is to give keys. */
export interface Written {
  readonly query: Query;
  readonly plan: StatementPlan;
  readonly literals: readonly Literal[];
  readonly count: Count;
  /** Read before an insert that may add many rows. */
  readonly before: Counter | undefined;
}

export async function addKeys(statements: StatementRunner, outcome: Outcome, written: Written): Promise<Outcome> {
  const { query, plan, count } = written;
  if (count.insertId === 0) return outcome;
  const insert = insertOf(plan);
  // The words follow lc_messages, but the order does not.
  const isInsert = plan.verb === 'insert' || plan.verb === 'replace';
  const [records = 1, duplicates = 0] = isInsert && count.info ? (count.info.match(/\d+/g) ?? []).map(Number) : [];
  const isSole = records === 1 && (insert?.rows?.length ?? 1) === 1;
  if (isSole && (!insert || insert.choosesKey || (count.insertId < SIGN_BIT && isKnownFit(statements, insert, query))))
    return withKeys(outcome, [count.insertId]);
  if (!insert) return withKeys(outcome, 'the statement could not be read');
  if (!isSole && plan.verb === 'insert' && (duplicates !== 0 || count.affected !== records))
    return withKeys(outcome, 'some rows were duplicates');

  const find = (): Promise<KeyLookup> =>
    isSole ? soleKey(statements, insert, written) : manyKeys(statements, insert, written, records, duplicates > 0);
  try {
    return withKeys(outcome, await statements.channel.followUp(find));
  } catch (error) {
    throw failedAfter(outcome, error);
  }
}

const fitOf = ({ table }: InsertInfo, query: Query): string => `${table} ${keyNamesOf(query)[0]}`;

const isKnownFit = ({ catalog }: StatementRunner, insert: InsertInfo, query: Query): boolean =>
  catalog.fittingKeys.get(fitOf(insert, query)) === true;

/** Why the auto-increment value is not what the mapper asks for. As in Java, a name that is no column is passed over. */
export function misfitOf(
  statements: StatementRunner,
  insert: InsertInfo,
  query: Query,
  columns?: InsertColumns,
): string | undefined {
  const [wanted = ''] = keyNamesOf(query);
  const name = findColumn(wanted, columns?.all.map(({ name }) => name) ?? []);
  const isOther = name !== undefined && name !== columns?.key?.name;
  statements.catalog.fittingKeys.set(fitOf(insert, query), columns !== undefined && !isOther, 100);
  if (!isOther) return undefined;
  return `the server tells only the auto-increment column's value, and that is not "${name}". Use a <selectKey>`;
}

async function soleKey(statements: StatementRunner, insert: InsertInfo, { query, count }: Written): Promise<KeyLookup> {
  const columns = await columnsOf(statements, insert);
  const { insertId } = count;
  const misfit = misfitOf(statements, insert, query, columns);
  if (misfit || insertId < SIGN_BIT) return misfit ?? [insertId];
  // The protocol sends a negative key as if it were unsigned.
  if (!columns?.key) return DENIED;
  return [columns.key.unsigned ? insertId : narrow(BigInt.asIntN(64, BigInt(insertId)))];
}

async function manyKeys(
  statements: StatementRunner,
  insert: InsertInfo,
  { query, literals, count: { insertId }, before }: Written,
  length: number,
  hasReplaced: boolean,
): Promise<KeyLookup> {
  const { catalog, channel } = statements;
  // On MySQL 8, a look at the triggers would give a transaction its snapshot earlier than its own first read does.
  const keepsSnapshot = channel.server.hasDataDictionary && channel.server.inTransaction;
  const known = keepsSnapshot ? catalog.triggers.get(insert.table) : undefined;
  const [table, cells] = await lookAt(statements, insert, !known, COUNTER);
  const { columns, triggers = known } = table;
  if (!known) catalog.triggers.set(insert.table, triggers, 2 * JSON.stringify(triggers ?? []).length);
  if (!columns || !cells || !before) return DENIED;
  const misfit = misfitOf(statements, insert, query, columns);
  if (misfit) return misfit;

  const later = readCounter(cells);
  const { key, keyIndex } = columns;
  const given = insert.rows?.map((row) => givenKey(row[keyIndex], literals, later.zeroIsKey));
  if (given?.every((each) => each !== null && each !== undefined)) return undefined;
  if (given?.some((each) => each !== null && each !== undefined)) return 'some rows brought their own keys';
  const keys = countKeys(insertId, length, before, later);
  if (typeof keys === 'string') return keys;

  const mayInterleave = !given && (later.interleaves || keyIndex >= 0);
  const isPlain = table.isInnodb && !hasReplaced && !given?.includes(undefined) && !maySetKey(triggers, key);
  if (isPlain && !mayInterleave) return keys;
  const areStored = key !== undefined && (await holdsKeys(statements, insert, key, keys, later.step, mayInterleave));
  return areStored ? keys : 'the rows may not have got consecutive keys';
}

/** The keys of a statement, if the server made every one. The counters were read before it and after it. */
export function countKeys(first: Key, length: number, earlier: Counter, { step, firstMade }: Counter): Key[] | string {
  if (firstMade !== first) return 'a trigger or an expression chose the keys';
  if (step !== earlier.step) return 'auto_increment_increment changed meanwhile';
  const small = typeof first === 'number' && Number.isSafeInteger(first + step * length);
  return Array.from({ length }, (_, at) => (small ? first + step * at : narrow(BigInt(first) + BigInt(step * at))));
}

function maySetKey(triggers: InspectedTable['triggers'], key: TableColumn | undefined): boolean {
  const namesKey = (body: string): boolean => {
    const [, ...afterNew] = body.toLowerCase().split(/\bnew[`"]?\s*\.\s*[`"]?/);
    // A body that the user may not read is NULL.
    return body === 'null' || afterNew.some((rest) => !key || rest.startsWith(key.name));
  };
  return triggers?.some(({ isBeforeInsert, body }) => isBeforeInsert && namesKey(body)) ?? true;
}

/**
 * Whether the table has each of these keys once. The server sets aside a key for each row of a VALUES list, so those
 * can be nobody else's. A select's rows take theirs as they come, so there `isLast` asks that no higher key exists.
 */
async function holdsKeys(
  statements: StatementRunner,
  { table }: InsertInfo,
  key: TableColumn,
  keys: readonly Key[],
  step: number,
  isLast: boolean,
): Promise<boolean> {
  const [name, first, last] = [quoteName(key.name, mysqlDialect.syntax), keys[0], keys.at(-1)];
  const rows = `from ${table} where ${name} >= ${first}`;
  const inSeries = isLast ? rows : `${rows} and ${name} <= ${last} and (${name} - ${first}) % ${step} = 0`;
  const sql = `select count(*), count(distinct ${name}), max(${name}) = ${last} ${inSeries} limit 1`;
  const [count, distinct, endsThere] = (await ask(statements, [sql]))[0]?.rows[0]?.map(Number) ?? [];
  return count === keys.length && distinct === keys.length && endsThere === 1;
}
