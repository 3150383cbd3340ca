import { BindingError } from '../../../base/errors';
import type { ColumnKind, ResultSet } from '../../../mapping/types/columns';
import { cutAt, wordsOf } from '../../../sql/reader/words';
import { failedAfter, outcomeBefore } from '../../after-write';
import { isOut, type Outcome, type Query } from '../../connection';
import { EarlyRows } from '../../early-rows';
import { checkValueCount } from '../../statement-text';
import type { RunOptions } from '../catalog';
import { asRowCount, literalOf, type Literal } from '../text/literals';
import type { StatementPlan } from '../text/plan';
import type { Count, Exchange } from '../wire/exchange';
import { addKeys, prepareForKeys } from './keys';
import { runProcedure } from './procedure';
import type { StatementRunner } from './statements';

/** A user variable has no such types. */
const OUT_KINDS: Readonly<Record<string, ColumnKind>> = {
  DATE: 'date',
  TIME: 'time',
  TIMESTAMP: 'timestamp',
  BOOLEAN: 'boolean',
  BIT: 'boolean',
};

/** The literal for each gap in the plan's text. */
export function bind(behaviour: RunOptions, plan: StatementPlan, { parameters }: Query): Literal[] {
  checkValueCount(plan, parameters.length);
  const literals = parameters.map((parameter, at) => literalOf(parameter, behaviour, at));
  if (plan.call?.returns) literals.shift();
  for (const at of plan.rowCounts) if (literals[at]) literals[at] = asRowCount(literals[at]);
  return literals;
}

export async function runQuery(statements: StatementRunner, query: Query): Promise<Outcome> {
  if (!statements.channel.isCurrent) await statements.channel.refresh();
  const plan = statements.admit(query);
  const literals = bind(statements.channel.behaviour, plan, query);
  if (plan.verb === 'call' && query.hints.some(isOut)) return runWithOut(statements, plan, literals, query.hints);
  if (plan.several) return runScript(statements, plan, literals, query);
  if (query.keyColumns || plan.hidesStatements || !plan.handlesData)
    return runPart(statements, plan, literals, query, true);
  const exchange = await statements.run(plan, literals, query.type, query.makeTaker && new EarlyRows(query.makeTaker));
  const outcome = outcomeOf(exchange);
  return plan.call?.returns ? { resultSets: [], updateCount: -1, out: outcome.resultSets[0] } : outcome;
}

/** Runs one statement, with the questions that its keys or its effect on the transaction call for. */
async function runPart(
  statements: StatementRunner,
  plan: StatementPlan,
  literals: readonly Literal[],
  query: Query,
  mayGiveKeys: boolean,
): Promise<Outcome> {
  const wantsKeys = mayGiveKeys && query.keyColumns !== undefined;
  const asking = wantsKeys ? prepareForKeys(statements, plan, query) : undefined;
  const before = asking && (await asking);
  let count: Count | undefined;
  const run = async (): Promise<Outcome> => {
    const exchange = await statements.run(plan, literals, query.type);
    const [first] = exchange.results;
    if (first && !first.shape) count = first;
    return outcomeOf(exchange);
  };
  const { server } = statements.channel;
  const mayCommit = server.inTransaction && !plan.handlesData && !/^(?:rollback|xa)$/.test(plan.verb);
  const outcome = await (plan.hidesStatements ? runProcedure(statements, run) : run());
  // Many more statements than DDL commit, such as CHECK TABLE and turning auto-commit on.
  if (mayCommit && !server.inTransaction) return { ...outcome, ended: outcome.ended ?? 'committed' };
  if (plan.call?.returns) return { resultSets: [], updateCount: -1, out: outcome.resultSets[0] };
  if (!wantsKeys || !count || outcome.ended) return outcome;
  return addKeys(statements, outcome, { query, plan, literals, count, before });
}

export function outcomeOf({ results, early }: Exchange): Outcome {
  const resultSets: ResultSet[] = [];
  for (const result of results) if (result.shape) resultSets.push({ columns: result.shape.columns, rows: result.rows });
  const [first] = results;
  return { resultSets, updateCount: first?.shape ? -1 : (first?.affected ?? 0), taker: early?.taker };
}

/** The statements of one text, with `?` for their parameters. */
export function partsOf(statements: StatementRunner, plan: StatementPlan): StatementPlan[] {
  if (!plan.several || plan.isCompound) return [plan];
  if (!statements.channel.behaviour.multipleStatements) {
    throw new BindingError(
      'The SQL holds several statements. Allow that with allowMultiQueries=true in the URL, ' +
        "or multipleStatements in mysql2's options.",
    );
  }
  const ends = wordsOf(plan.sql, plan.syntax).filter(({ key }) => key === ';');
  const parts = cutAt(plan.sql, ends).map((text) => statements.planOf(text.trim()));
  return parts.filter((part) => part.verb !== '' || /\/\*M?!/.test(part.sql));
}

const modeChanges = (): Error =>
  new BindingError('The SQL may change how the server reads its own later statements. Send those in a separate call.');

/**
 * As under JDBC, it stops at a failure, and the count and keys are those of the first statement. In a transaction, a
 * failure undoes the earlier statements too, if they only handle rows.
 */
async function runScript(
  statements: StatementRunner,
  plan: StatementPlan,
  literals: Literal[],
  query: Query,
): Promise<Outcome> {
  if (plan.isCompound && plan.unsettles && literals.length > 0) {
    // It goes as one text, in which only these characters depend on the mode.
    const hasBackslash = literals.some(({ kind, value }) => kind === 'string' && value.includes('\\'));
    if (hasBackslash || /[\\[]/.test(plan.sql)) throw modeChanges();
  }
  const { channel } = statements;
  const parts = partsOf(statements, plan);
  const command = (sql: string): Promise<Exchange> => statements.run(statements.planOf(sql), [], 'STATEMENT');
  const isUndoable = parts.every((part) => part.handlesData && !part.hidesStatements);
  const hasSavepoint = isUndoable && channel.isInTransaction && parts.slice(0, -1).some((part) => !part.onlyReads);
  if (hasSavepoint) await command('savepoint batis_script');
  const outcomes: Outcome[] = [];
  let taken = 0;
  try {
    for (const { sql, pieces } of parts) {
      // An earlier statement may have changed how this one is read.
      await channel.refresh();
      const part = statements.planOf(sql);
      if (part.pieces.length !== pieces.length || (part.several && !plan.isCompound)) throw modeChanges();
      const own = literals.slice(taken, (taken += pieces.length - 1));
      outcomes.push(await runPart(statements, part, own, query, outcomes.length === 0));
    }
  } catch (error) {
    const isWhole = !hasSavepoint && outcomes.length === parts.length - 1;
    if (hasSavepoint && channel.isInTransaction && !channel.wire.failure) {
      // Dropping the connection undoes them too.
      await channel.followUp(() => command('rollback to savepoint batis_script')).catch(channel.wire.fail);
    }
    throw failedAfter(isWhole ? outcomeBefore(error) : undefined, error);
  }
  const endings = outcomes.flatMap(({ ended }) => ended ?? []);
  const resultSets = outcomes.flatMap((outcome) => outcome.resultSets);
  return { updateCount: 0, ...outcomes[0], resultSets, ended: endings[0] };
}

interface Step {
  readonly sql: string;
  readonly literals: readonly Literal[];
}

/** Through user variables, as Java's driver does: the protocol's own way needs a flag that a pool may not have set. */
export function withOutVariables(
  plan: StatementPlan,
  literals: readonly Literal[],
  hints: Query['hints'],
): Record<'assign' | 'call' | 'read', Step> {
  const outs = literals.flatMap((_, at) => (isOut(hints[at]) ? [at] : []));
  const names = outs.map((at) => `@batis_out_${at}`);
  return {
    assign: { sql: `set ${names.map((name) => `${name} = ?`).join(', ')}`, literals: outs.map((at) => literals[at]!) },
    call: {
      sql: plan.pieces.reduce((sql, piece, at) => sql + (names[outs.indexOf(at - 1)] ?? '?') + piece),
      literals: literals.filter((_, at) => !isOut(hints[at])),
    },
    read: { sql: `select ${names.join(', ')}`, literals: [] },
  };
}

async function runWithOut(
  statements: StatementRunner,
  plan: StatementPlan,
  literals: readonly Literal[],
  hints: Query['hints'],
): Promise<Outcome> {
  const { assign, call, read } = withOutVariables(plan, literals, hints);
  await statements.run(statements.planOf(assign.sql), assign.literals);
  const outcome = await runProcedure(statements, async () =>
    outcomeOf(await statements.run(statements.planOf(call.sql), call.literals)),
  );
  const { channel } = statements;
  // It goes as it is, since switching auto-commit on would commit what the procedure left open.
  const answer = await channel
    .followUp(() => channel.send(channel.text(`${read.sql} limit 1`)))
    .catch((error: unknown) => {
      throw failedAfter(outcome, error);
    });
  const { columns, rows } = outcomeOf(answer).resultSets[0]!;
  const outHints = hints.filter(isOut);
  const typed = columns.map((column, at) => {
    const jdbcType = outHints[at]?.jdbcType ?? '';
    return Object.hasOwn(OUT_KINDS, jdbcType) ? { ...column, kind: OUT_KINDS[jdbcType]!, jdbcType } : column;
  });
  return { ...outcome, out: { columns: typed, rows } };
}
