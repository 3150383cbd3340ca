import { BindingError } from '../../../errors';
import { cutAt, wordsOf } from '../../../sql/reader/words';
import type { ColumnKind, ResultSet } from '../../../types/columns';
import { isOut, type Outcome, type Query } from '../../connection';
import { EarlyRows } from '../../early-rows';
import { checkValueCount } from '../../statement-text';
import { asRowCount, literalOf, type Literal } from '../text/literals';
import type { Behaviour } from '../catalog';
import type { Plan } from '../text/plan';
import type { Exchange } from '../wire/exchange';
import { keysOf } from './keys';
import type { Statements } from './statements';

/** A user variable has no such types. */
const OUT_KINDS: Readonly<Record<string, ColumnKind>> = {
  DATE: 'date',
  TIME: 'time',
  TIMESTAMP: 'timestamp',
  BOOLEAN: 'boolean',
  BIT: 'boolean',
};

/** The literal for each gap in the plan's text. */
export function bind(behaviour: Behaviour, plan: Plan, { parameters }: Query): Literal[] {
  checkValueCount(plan, parameters.length);
  const literals = parameters.map((parameter, at) => literalOf(parameter, behaviour, at));
  if (plan.call?.returns) literals.shift();
  for (const at of plan.rowCounts) if (literals[at]) literals[at] = asRowCount(literals[at]);
  return literals;
}

export async function runQuery(statements: Statements, query: Query): Promise<Outcome> {
  if (!statements.channel.isCurrent) await statements.channel.refresh();
  const plan = statements.admit(query);
  const literals = bind(statements.channel.behaviour, plan, query);
  if (plan.verb === 'call' && query.hints.some(isOut)) return runWithOut(statements, plan, literals, query.hints);
  if (plan.several) return runScript(statements, plan, literals, query);
  const exchange = await statements.run(plan, literals, query.type, query.makeTaker && new EarlyRows(query.makeTaker));
  const outcome = outcomeOf(exchange);
  if (plan.call?.returns) return { resultSets: [], updateCount: -1, out: outcome.resultSets[0] };
  const [first] = exchange.results;
  if (!query.keyColumns || !first || first.shape) return outcome;
  return { ...outcome, keys: await keysOf(statements.channel, plan, literals, first) };
}

export function outcomeOf({ results, early }: Exchange): Outcome {
  const resultSets: ResultSet[] = [];
  for (const result of results) if (result.shape) resultSets.push({ columns: result.shape.columns, rows: result.rows });
  const [first] = results;
  return { resultSets, updateCount: first?.shape ? -1 : (first?.affected ?? 0), taker: early?.taker };
}

/** The statements of one text, with `?` for their parameters. */
export function partsOf(statements: Statements, plan: Plan): Plan[] {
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

/** As under JDBC, it stops at a failure, and the count and keys are those of the first statement. */
async function runScript(statements: Statements, plan: Plan, literals: Literal[], query: Query): Promise<Outcome> {
  if (plan.isCompound && plan.unsettles && literals.length > 0) {
    // It goes as one text, in which only these characters depend on the mode.
    const hasBackslash = literals.some(({ kind, value }) => kind === 'string' && value.includes('\\'));
    if (hasBackslash || /[\\[]/.test(plan.sql)) throw modeChanges();
  }
  const outcomes: Outcome[] = [];
  let taken = 0;
  for (const { sql, pieces } of partsOf(statements, plan)) {
    // An earlier statement may have changed how this one is read.
    await statements.channel.refresh();
    const part = statements.planOf(sql);
    if (part.pieces.length !== pieces.length || (part.several && !plan.isCompound)) throw modeChanges();
    const own = literals.slice(taken, (taken += pieces.length - 1));
    const exchange = await statements.run(part, own, query.type);
    const [first] = exchange.results;
    const wantsKeys = query.keyColumns && outcomes.length === 0 && first && !first.shape;
    outcomes.push({
      ...outcomeOf(exchange),
      keys: wantsKeys ? await keysOf(statements.channel, part, own, first) : undefined,
    });
  }
  return { updateCount: 0, ...outcomes[0], resultSets: outcomes.flatMap((outcome) => outcome.resultSets) };
}

interface Step {
  readonly sql: string;
  readonly literals: readonly Literal[];
}

/** Through user variables, as Java's driver does: the protocol's own way needs a flag that a pool may not have set. */
export function withOutVariables(
  plan: Plan,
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
  statements: Statements,
  plan: Plan,
  literals: readonly Literal[],
  hints: Query['hints'],
): Promise<Outcome> {
  const { assign, call, read } = withOutVariables(plan, literals, hints);
  await statements.run(statements.planOf(assign.sql), assign.literals);
  const outcome = outcomeOf(await statements.run(statements.planOf(call.sql), call.literals));
  statements.channel.cancelled = false;
  const { columns, rows } = outcomeOf(await statements.run(statements.planOf(read.sql), [], 'STATEMENT'))
    .resultSets[0]!;
  const outHints = hints.filter(isOut);
  const typed = columns.map((column, at) => {
    const jdbcType = outHints[at]?.jdbcType ?? '';
    return Object.hasOwn(OUT_KINDS, jdbcType) ? { ...column, kind: OUT_KINDS[jdbcType]!, jdbcType } : column;
  });
  return { ...outcome, out: { columns: typed, rows } };
}
