import { BindingError } from '../../../base/errors';
import type { Cells, ResultSet } from '../../../mapping/types/columns';
import type { Parameter } from '../../../mapping/types/parameter';
import { postgresqlDialect } from '../../../sql/dialects/postgresql';
import { quoteName } from '../../../sql/reader/syntax';
import type { Outcome, Query } from '../../connection';
import { checkValueCount } from '../../statement-text';
import type { Catalog } from '../catalog';
import type { Script } from '../statements/script';
import type { PostgresqlStatement } from '../statements/statement';
import { kindOf, type ParameterKind } from '../values/parameter-kinds';
import type { Answer } from '../wire/exchange';

/** One command with its values. It is a class for the sake of V8's collector: see "Speed" in docs/architecture.md. */
export class Job {
  /** Works out `statement` and `kinds` again, where they rest on what the database held earlier. */
  renew?: () => Promise<void>;

  constructor(
    public statement: PostgresqlStatement,
    readonly parameters: readonly Parameter[],
    public kinds: readonly ParameterKind[],
    /** Its rows are generated keys. */
    readonly givesKeys: boolean,
    readonly makeTaker?: Query['makeTaker'],
  ) {}
}

export function checkValues({ text }: Script, { type, parameters }: Query): void {
  if (type === 'STATEMENT' && parameters.length > 0) {
    throw new BindingError('statementType="STATEMENT" takes no #{}. Remove it, or use PREPARED.');
  }
  checkValueCount(text, parameters.length);
}

/** A job for each of the script's commands. */
export function jobsOf(script: Script, query: Query, { behaviour }: Catalog): Job[] {
  checkValues(script, query);
  const { keyColumns } = query;
  let first = 0;
  return script.statements.map((statement) => {
    const count = statement.parameterCount;
    const parameters =
      count === query.parameters.length ? query.parameters : query.parameters.slice(first, first + count);
    const kinds = new Array<ParameterKind>(count);
    for (let at = 0; at < count; at++) kinds[at] = kindOf(parameters[at]!, behaviour.untypedStrings);
    first += count;
    // MERGE takes RETURNING only from PostgreSQL 17.
    const givesKeys =
      keyColumns !== undefined && statement.writes && (statement.hasReturning || statement.verb !== 'merge');
    if (givesKeys && !statement.hasReturning) {
      const names = behaviour.quotesKeyColumns
        ? keyColumns.map((name) => quoteName(name, postgresqlDialect.syntax))
        : keyColumns;
      statement = statement.wrap('', ` returning ${names.join(', ') || '*'}`);
    }
    return new Job(statement, parameters, kinds, givesKeys, query.makeTaker);
  });
}

const NO_RESULTS: readonly ResultSet[] = [];

export function resultSetOf({ shape, rows }: Answer): ResultSet {
  return { columns: shape?.columns ?? [], rows };
}

/** The count is the tag's last word: `INSERT 0 3`. */
export function countOf({ tag }: Answer): number {
  return Number(tag.slice(tag.lastIndexOf(' ') + 1)) || 0;
}

export function outcomeOfOne(job: Job, answer: Answer): Outcome {
  if (!answer.shape) return { resultSets: NO_RESULTS, updateCount: countOf(answer) };
  if (job.givesKeys) return { resultSets: NO_RESULTS, updateCount: countOf(answer), keys: resultSetOf(answer) };
  return { resultSets: [resultSetOf(answer)], updateCount: -1, taker: answer.early?.taker };
}

/** As in JDBC, the count is the first command's. */
export function outcomeOf(jobs: readonly Job[], answers: readonly Answer[]): Outcome {
  if (jobs.length === 1) return outcomeOfOne(jobs[0]!, answers[0]!);
  const each = jobs.map((job, at) => outcomeOfOne(job, answers[at]!));
  const columns = each.find(({ keys }) => keys)?.keys?.columns;
  const rows = each.flatMap(({ keys }): readonly Cells[] => (keys && keys.columns === columns ? keys.rows : []));
  return {
    resultSets: each.flatMap(({ resultSets }) => resultSets),
    updateCount: each[0]!.updateCount,
    keys: columns && { columns, rows },
  };
}
