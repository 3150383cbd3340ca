import { BatisError } from '../../../base/errors';
import type { Outcome, Query } from '../../connection';
import { blamesRow } from '../errors';
import { leastLength, type Literal } from '../text/literals';
import type { StatementPlan } from '../text/plan';
import type { Count } from '../wire/exchange';
import { givenKey, insertOf, type RowExpression } from './insert';
import {
  countKeys,
  COUNTER,
  counterOf,
  DENIED,
  misfitOf,
  readCounter,
  withKeys,
  type Counter,
  type KeyLookup,
  type Key,
} from './keys';
import { bind, runQuery } from './query';
import type { StatementRunner } from './statements';
import { lookAt } from './table';

/** Below this, looking at the table costs more than joining saves. */
const MIN_BATCH = 16;
const MAX_ROWS = 1000;
const MAX_LENGTH = 1_000_000;

/** A row made of these is the same whether or not the rows before it came in the same statement. */
const SELF_CONTAINED =
  /^(?:[?(),.+*/-]|\d+|'.*'|null|default|true|false|now|sysdate|curdate|current_(?:timestamp|date)|utc_timestamp|uuid|concat|ifnull|coalesce|lower|upper|trim)$/is;

const ONE_ROW: Outcome = { resultSets: [], updateCount: 1 };

interface Joinable {
  /** What the row has for the auto-increment column. */
  readonly keyItem: RowExpression | undefined;
  /** As it was last read. */
  counter: Counter;
  /** Why the keys that the server makes are not the ones that the mapper asks for. */
  readonly misfit: string | undefined;
  /** The SQL before the row, and the row. */
  readonly head: string;
  readonly row: StatementPlan;
}

interface Row {
  /** Null where the server makes it. */
  readonly key: Key | null;
  readonly sql: string;
}

/** Adds to `outcomes` until a query fails. Plain inserts go many rows to a statement. */
export async function runBatch(
  statements: StatementRunner,
  plan: StatementPlan,
  queries: readonly Query[],
  outcomes: Outcome[],
): Promise<void> {
  const joinable = queries.length >= MIN_BATCH ? await examine(statements, plan, queries[0]!) : undefined;
  while (outcomes.length < queries.length) {
    await statements.channel.refresh();
    // The last goes alone, to leave last_insert_id() as it would be.
    const next = queries.slice(outcomes.length, Math.min(outcomes.length + MAX_ROWS, queries.length - 1));
    const rows = joinable ? takeRows(statements, plan, joinable, next) : [];
    if (joinable && rows.length > 1 && (await runJoined(statements, joinable, rows, next[0]!, outcomes))) continue;
    const singles = queries.slice(outcomes.length, joinable ? outcomes.length + Math.max(1, rows.length) : undefined);
    for (const query of singles) outcomes.push(await runQuery(statements, query));
  }
}

/** Rows may be joined where a failed statement leaves no trace, and nothing but the insert itself sees each row. */
async function examine(statements: StatementRunner, plan: StatementPlan, query: Query): Promise<Joinable | undefined> {
  const insert = insertOf(plan);
  if (!insert?.soleRow || /\/\*M?!/.test(plan.sql)) return undefined;
  const row = insert.rows![0]!;
  if (!row.every((item) => item.words.every((word) => SELF_CONTAINED.test(word)))) return undefined;
  const [{ columns, isInnodb, triggers }, cells] = await lookAt(statements, insert, true, COUNTER);
  const counter = cells && readCounter(cells);
  // Without strict mode, a NULL that fails in one row is only a warning among several.
  if (!columns || !isInnodb || triggers?.length !== 0 || !counter?.isStrict) return undefined;
  const { start, end } = insert.soleRow;
  return {
    keyItem: row[columns.keyIndex],
    counter,
    misfit: query.keyColumns && misfitOf(statements, insert, query, columns),
    head: plan.sql.slice(0, start),
    row: statements.planOf(plan.sql.slice(start, end)),
  };
}

/** The leading rows that all bring a key or all get one, as many as are sure to fit in a statement. */
function takeRows(
  statements: StatementRunner,
  plan: StatementPlan,
  joinable: Joinable,
  queries: readonly Query[],
): Row[] {
  const { maxPacket, syntax } = statements.channel.server;
  const rows: Row[] = [];
  if (syntax !== plan.syntax) return rows;
  // A character takes at most three bytes, and the command a few.
  let room = Math.min(MAX_LENGTH, maxPacket / 3) - joinable.head.length - 8;
  try {
    for (const query of queries) {
      const literals: readonly Literal[] = bind(statements.channel.behaviour, plan, query);
      const key = givenKey(joinable.keyItem, literals, joinable.counter.zeroIsKey);
      if (key === undefined || key === 0 || leastLength(literals) > room) break;
      if (rows[0] && (rows[0].key === null) !== (key === null)) break;
      const sql = joinable.row.template.fill(literals);
      if ((room -= sql.length + 1) < 0) break;
      rows.push({ key, sql });
    }
  } catch (error) {
    // Nothing was sent. It fails again when its turn comes.
    if (!(error instanceof BatisError)) throw error;
  }
  return rows;
}

/** False when a row was refused. Nothing is then stored, and running them one by one finds which. */
async function runJoined(
  statements: StatementRunner,
  joinable: Joinable,
  rows: readonly Row[],
  { keyColumns }: Query,
  outcomes: Outcome[],
): Promise<boolean> {
  const { channel } = statements;
  const { head, misfit } = joinable;
  let insertId: Key;
  try {
    ({ insertId } = (await channel.run(channel.text(head + rows.map(({ sql }) => sql).join()))).results[0] as Count);
  } catch (error) {
    if (blamesRow(error) && !channel.wire.failure) return false;
    throw error;
  }
  let found: KeyLookup;
  try {
    if (!keyColumns || insertId === 0) found = undefined;
    else if (misfit !== undefined || rows[0]!.key !== null) found = misfit ?? ownKeys(rows, insertId);
    else {
      const later = await channel.followUp(() => counterOf(statements));
      found = later ? countKeys(insertId, rows.length, joinable.counter, later) : DENIED;
      joinable.counter = later ?? joinable.counter;
    }
  } finally {
    rows.forEach((_, at) => outcomes.push(withKeys(ONE_ROW, typeof found === 'object' ? [found[at]!] : found)));
  }
  return true;
}

/** The server tells the last one, which differs if a trigger that the user can't see has changed them. */
function ownKeys(rows: readonly Row[], insertId: Key): KeyLookup {
  const isLast = BigInt.asUintN(64, BigInt(rows.at(-1)!.key!)) === BigInt(insertId);
  return isLast ? rows.map(({ key }) => key!) : 'a trigger chose the keys';
}
