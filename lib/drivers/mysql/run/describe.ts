import type { Column } from '../../../mapping/types/columns';
import type { Query } from '../../connection';
import { checkValueCount } from '../../statement-text';
import { isRefusal, isServerError } from '../errors';
import { stringLiteral, type Literal } from '../text/literals';
import type { StatementPlan } from '../text/plan';
import { partsOf } from './query';
import type { StatementRunner } from './statements';

const UNSUPPORTED_PREPARE = 1295;
const ONE: Literal = { kind: 'integer', value: 1 };
/** The last two suit `date ?` and `timestamp ?`, whose text the server reads as it parses. */
const SAMPLES: readonly Literal[] = [
  stringLiteral('1'),
  ONE,
  stringLiteral('2000-01-01'),
  stringLiteral('2000-01-01 00:00:00'),
];

/** Has the server prepare each statement of the text, and gives the first columns. */
export async function describeQuery(statements: StatementRunner, query: Query): Promise<readonly Column[]> {
  const plan = statements.planOf(query.sql, query.type);
  checkValueCount(plan, query.parameters.length);
  let columns: readonly Column[] | undefined;
  for (const part of partsOf(statements, plan)) {
    const described = await describePart(statements, part);
    columns ??= described;
    // What follows may need the table that this would have made.
    if (!part.handlesData) break;
  }
  return columns ?? [];
}

/** A literal may stand where a placeholder may not, so a refused statement is tried with made-up ones too. */
async function describePart(statements: StatementRunner, plan: StatementPlan): Promise<readonly Column[] | undefined> {
  const gaps = plan.pieces.slice(1);
  const filled = (sample: Literal): string =>
    plan.template.fill(gaps.map((_, at) => (plan.rowCounts.includes(at) ? ONE : sample)));
  let refusal: unknown;
  for (const sql of new Set([plan.sql, ...SAMPLES.map(filled)])) {
    try {
      const { statementId, results } = await statements.prepare(sql);
      statements.channel.closeStatement(statementId);
      return results[0]?.shape?.columns;
    } catch (error) {
      if (isServerError(error) && error.errno === UNSUPPORTED_PREPARE) return undefined;
      if (!isRefusal(error)) throw error;
      refusal ??= error;
    }
  }
  throw refusal;
}
