import { BindingError } from '../../../errors';
import { tokenize } from '../../../sql/lexer';
import type { ColumnKind, ResultSet } from '../../../types/columns';
import { isOut, type Outcome, type Query } from '../../connection';
import { checkValueCount } from '../../statement-text';
import { wordsOf, type Plan } from '../catalog';
import type { Exchange } from '../wire/exchange';
import { parametersOf, type Parameter } from '../wire/parameters';
import { keysOf } from './keys';
import type { Statements } from './statements';

/** Statements whose own syntax has `;` in it. */
const COMPOUND =
  /(?:^|; )(?:begin not atomic|declare|if|case|for|while|loop|repeat|\w+ :|(?:create|alter) [^;(]*\b(?:procedure|function|trigger|event|package)) /i;

/** A user variable has no such types. */
const OUT_KINDS: Readonly<Record<string, ColumnKind>> = {
  DATE: 'date',
  TIME: 'time',
  TIMESTAMP: 'timestamp',
  BOOLEAN: 'boolean',
  BIT: 'boolean',
};

export function bind(statements: Statements, plan: Plan, query: Query): Parameter[] {
  checkValueCount(plan, query.values.length);
  const parameters = parametersOf(query, statements.channel.behaviour.timeZone);
  return plan.call?.returns ? parameters.slice(1) : parameters;
}

export async function runQuery(statements: Statements, plan: Plan, query: Query): Promise<Outcome> {
  const parameters = bind(statements, plan, query);
  if (plan.verb === 'call' && query.hints.some(isOut)) return runWithOut(statements, plan, parameters, query.hints);
  if (plan.several) return runScript(statements, plan, parameters, query);
  const exchange = await (query.type === 'STATEMENT' ? statements.runText(plan) : statements.run(plan, parameters));
  const outcome = outcomeOf(exchange);
  if (plan.call?.returns) return { resultSets: [], updateCount: -1, out: outcome.resultSets[0] };
  const [first] = exchange.results;
  if (!query.keyColumns || !first || first.shape) return outcome;
  return { ...outcome, keys: await keysOf(statements.channel, plan, parameters, first) };
}

export function outcomeOf({ results }: Exchange): Outcome {
  const resultSets: ResultSet[] = [];
  for (const result of results) if (result.shape) resultSets.push({ columns: result.shape.columns, rows: result.rows });
  const [first] = results;
  return { resultSets, updateCount: first?.shape ? -1 : (first?.affected ?? 0) };
}

/** The statements of one text, with `?` for their parameters. */
export function partsOf(statements: Statements, plan: Plan): Plan[] {
  if (!plan.several || COMPOUND.test(wordsOf(plan.sql, plan.syntax).join(' '))) return [plan];
  if (!statements.channel.behaviour.multipleStatements) {
    throw new BindingError(
      'The SQL holds several statements. Allow that with allowMultiQueries=true in the URL, ' +
        "or multipleStatements in mysql2's options.",
    );
  }
  const texts = [''];
  for (const { start, end } of tokenize(plan.sql, plan.syntax)) {
    const text = plan.sql.slice(start, end);
    if (text === ';') texts.push('');
    else texts[texts.length - 1] += text;
  }
  const parts = texts.map((text) => statements.planOf(text.trim()));
  return parts.filter((part) => part.verb !== '' || /\/\*M?!/.test(part.sql));
}

/** As under JDBC, it stops at a failure, and the count and keys are those of the first statement. */
async function runScript(statements: Statements, plan: Plan, parameters: Parameter[], query: Query): Promise<Outcome> {
  const outcomes: Outcome[] = [];
  for (const part of partsOf(statements, plan)) {
    const own = parameters.splice(0, part.pieces.length - 1);
    const exchange = await statements.run(part, own);
    const [first] = exchange.results;
    const wantsKeys = query.keyColumns && outcomes.length === 0 && first && !first.shape;
    outcomes.push({
      ...outcomeOf(exchange),
      keys: wantsKeys ? await keysOf(statements.channel, part, own, first) : undefined,
    });
  }
  return { updateCount: 0, ...outcomes[0], resultSets: outcomes.flatMap((outcome) => outcome.resultSets) };
}

/** Through user variables, as Java's driver does: the protocol's own way needs a flag that a pool may not have set. */
async function runWithOut(
  statements: Statements,
  plan: Plan,
  parameters: readonly Parameter[],
  hints: Query['hints'],
): Promise<Outcome> {
  const outs = parameters.flatMap((_, at) => (isOut(hints[at]) ? [at] : []));
  const names = outs.map((at) => `@batis_out_${at}`);
  const call = plan.pieces.reduce((sql, piece, at) => sql + (names[outs.indexOf(at - 1)] ?? '?') + piece);
  const assign = statements.planOf(`set ${names.map((name) => `${name} = ?`).join(', ')}`);
  await statements.run(
    assign,
    outs.map((at) => parameters[at]!),
  );
  const inputs = parameters.filter((_, at) => !isOut(hints[at]));
  const outcome = outcomeOf(await statements.run(statements.planOf(call), inputs));
  statements.channel.cancelled = false;
  const { columns, rows } = outcomeOf(await statements.runText(statements.planOf(`select ${names.join(', ')}`)))
    .resultSets[0]!;
  const typed = columns.map((column, at) => {
    const jdbcType = hints[outs[at]!]?.jdbcType ?? '';
    return Object.hasOwn(OUT_KINDS, jdbcType) ? { ...column, kind: OUT_KINDS[jdbcType]!, jdbcType } : column;
  });
  return { ...outcome, out: { columns: typed, rows } };
}
