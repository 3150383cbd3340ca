import { BatisError } from '../../../errors';
import type { Outcome, Query } from '../../connection';
import { classify, isServerError } from '../errors';
import { leastLength, NULL, stringLiteral, type Literal } from '../text/literals';
import type { Plan } from '../text/plan';
import type { Count } from '../wire/exchange';
import { fieldsOf, givenKey, keyIndexOf, readInsert, type Insert } from './insert';
import { keyRows, keySeries } from './keys';
import { bind, outcomeOf, runQuery } from './query';
import type { Statements } from './statements';

/** Below this, looking at the table costs more than joining saves. */
const MIN_BATCH = 16;
const MAX_ROWS = 1000;
const MAX_LENGTH = 1_000_000;

/** A row made of these is the same whether or not the rows before it came in the same statement. */
const SELF_CONTAINED =
  /^(?:[?(),.+*/-]|\d+|'.*'|null|default|true|false|now|sysdate|curdate|current_(?:timestamp|date)|utc_timestamp|uuid|concat|ifnull|coalesce|lower|upper|trim)$/is;

const SETTINGS =
  'select @@sql_mode, @@auto_increment_increment, (select count(*) from information_schema.triggers ' +
  'where event_object_schema = coalesce(?, database()) and event_object_table = ?)';

interface Joinable {
  readonly insert: Insert;
  readonly keyIndex: number;
  readonly keyStep: number;
  /** The SQL before the row, and the row. */
  readonly head: string;
  readonly row: Plan;
}

interface Row {
  readonly literals: readonly Literal[];
  readonly sql: string;
}

/** Adds to `outcomes` until a query fails. Plain inserts go many rows to a statement. */
export async function runBatch(
  statements: Statements,
  plan: Plan,
  queries: readonly Query[],
  outcomes: Outcome[],
): Promise<void> {
  const joinable = queries.length >= MIN_BATCH ? await examine(statements, plan) : undefined;
  while (outcomes.length < queries.length) {
    await statements.channel.refresh();
    // The last goes alone, to leave last_insert_id() as it would be.
    const next = queries.slice(outcomes.length, Math.min(outcomes.length + MAX_ROWS, queries.length - 1));
    const rows = joinable ? takeRows(statements, plan, joinable, next) : [];
    const joined = joinable && rows.length > 1 && (await runJoined(statements, joinable, rows, next[0]!));
    if (joined) outcomes.push(...joined);
    else {
      const singles = queries.slice(outcomes.length, joinable ? outcomes.length + Math.max(1, rows.length) : undefined);
      for (const query of singles) outcomes.push(await runQuery(statements, query));
    }
  }
}

/** Rows may be joined where a failed statement leaves no trace, and nothing but the insert itself sees each row. */
async function examine(statements: Statements, plan: Plan): Promise<Joinable | undefined> {
  const insert = readInsert(plan);
  if (insert === 'unreadable' || !insert?.soleRow || /\/\*M?!/.test(plan.sql)) return undefined;
  if (!insert.rows[0]!.every((item) => item.words.every((word) => SELF_CONTAINED.test(word)))) return undefined;
  const { channel } = statements;
  const fields = await fieldsOf(channel, insert);
  if (!fields) return undefined;
  const [table = null, schema = null] = insert.names;
  const names = [schema, table].map((name) => (name === null ? NULL : stringLiteral(name)));
  try {
    const created = outcomeOf(await channel.send(channel.text(`show create table ${insert.table}`)));
    const settings = outcomeOf(await statements.run(statements.planOf(SETTINGS), names));
    const [sqlMode, keyStep, triggers] = settings.resultSets[0]!.rows[0]!;
    // Without strict mode, a NULL that fails in one row is only a warning among several.
    if (triggers !== 0 || !String(sqlMode).includes('STRICT_')) return undefined;
    if (!/^\) ENGINE=InnoDB\b/m.test(String(created.resultSets[0]?.rows[0]?.[1]))) return undefined;
    const { start, end } = insert.soleRow;
    return {
      insert,
      keyIndex: keyIndexOf(insert, fields),
      keyStep: Number(keyStep),
      head: plan.sql.slice(0, start),
      row: statements.planOf(plan.sql.slice(start, end)),
    };
  } catch (error) {
    if (isServerError(error) && !classify(error)) return undefined;
    throw error;
  }
}

/** The leading rows that all bring a key or all get one, as many as are sure to fit in a statement. */
function takeRows(statements: Statements, plan: Plan, joinable: Joinable, queries: readonly Query[]): Row[] {
  const keyItem = joinable.insert.rows[0]![joinable.keyIndex];
  const { maxPacket, syntax } = statements.channel.server;
  const rows: Row[] = [];
  if (syntax !== plan.syntax) return rows;
  // A character takes at most three bytes, and the command a few.
  let room = Math.min(MAX_LENGTH, maxPacket / 3) - joinable.head.length - 8;
  try {
    for (const query of queries) {
      const literals = bind(statements.channel.behaviour, plan, query);
      const key = givenKey(keyItem, literals);
      if (key === undefined || key === 0 || key === 0n || leastLength(literals) > room) break;
      if (rows[0] && (givenKey(keyItem, rows[0].literals) === null) !== (key === null)) break;
      const sql = joinable.row.template.fill(literals);
      if ((room -= sql.length + 1) < 0) break;
      rows.push({ literals, sql });
    }
  } catch (error) {
    // It fails again when its turn comes.
    if (!(error instanceof BatisError)) throw error;
  }
  return rows;
}

/** Undefined when a row was refused. Nothing is then stored, and running them one by one finds which. */
async function runJoined(
  statements: Statements,
  { insert, keyIndex, keyStep, head }: Joinable,
  rows: readonly Row[],
  { keyColumns }: Query,
): Promise<Outcome[] | undefined> {
  const { channel } = statements;
  const { mode } = channel;
  let insertId: Count['insertId'];
  try {
    ({ insertId } = (await channel.run(channel.text(head + rows.map(({ sql }) => sql).join()))).results[0] as Count);
  } catch (error) {
    const kind = classify(error);
    const blamesRow = isServerError(error) && (!kind || kind === 'duplicateKey' || kind === 'foreignKey');
    if (blamesRow && channel.mode === mode) return undefined;
    throw error;
  }
  const made = keyColumns && insertId !== 0 ? keySeries(insertId, keyStep, rows.length) : undefined;
  return rows.map(({ literals }, at) => ({
    resultSets: [],
    updateCount: 1,
    keys: made && keyRows([givenKey(insert.rows[0]![keyIndex], literals) ?? made[at]!]),
  }));
}
