import type { DriverResult, DriverStatement, ErrorKind } from '../../../driver';
import type { Evidence } from '../evidence';
import type { RecordedError, RecordedRows } from '../recording/format';
import type { Exchange } from './exchanges';
import type { RowMaker } from './rows';

/** The error that Java's driver threw, thrown again. */
export class RecordedFailure extends Error {
  readonly errno: number | undefined;

  constructor(readonly recorded: RecordedError) {
    super(recorded.message ?? recorded.type);
    this.errno = recorded.code;
  }
}

/** By SQLSTATE, or where that is too coarse, by MySQL's own number. */
const KINDS: Readonly<Record<string, ErrorKind>> = {
  23505: 'duplicateKey',
  23503: 'foreignKey',
  '40P01': 'deadlock',
  '55P03': 'lockTimeout',
  1062: 'duplicateKey',
  1451: 'foreignKey',
  1452: 'foreignKey',
  1213: 'deadlock',
  1205: 'lockTimeout',
};

export function classify(error: unknown): ErrorKind | undefined {
  return error instanceof RecordedFailure
    ? (KINDS[error.recorded.sqlState ?? ''] ?? KINDS[error.errno ?? ''])
    : undefined;
}

/** What Java's statement was answered with, as a driver gives it. */
export function answerOf(
  { recorded, results, keys, error }: Exchange,
  { parameters, keyColumns }: DriverStatement,
  rows: RowMaker,
  evidence: Evidence,
): DriverResult[] {
  if (error) throw new RecordedFailure(error);
  const answers: DriverResult[] = results.map((result) =>
    // -1 is a statement that has no count, and -2 an entry of a batch that ran.
    'count' in result ? { count: result.count === -2 ? 1 : Math.max(0, result.count) } : rows.make(result),
  );
  if (answers.length === 0) answers.push({ count: recorded.queued ? 1 : 0 });
  // A driver must give keys. The arguments have been compared by the time that a queued write is sent.
  if (keyColumns && recorded.queued)
    keys = { columns: keyColumns.map((label) => ({ label, type: 'OTHER' })), rows: [keyColumns.map(() => null)] };
  if (keyColumns && keys) answers[0] = { ...answers[0]!, keys: rows.make(keys) };

  const outs = parameters.flatMap(({ mode, jdbcType }, at) => (mode === 'IN' ? [] : { index: at + 1, jdbcType }));
  if (outs.length === 0) return answers;
  const values = outs.map(({ index }) => recorded.out?.find((each) => each.index === index));
  if (values.some((each) => each?.rows)) evidence.lose("An OUT parameter is a cursor, which a replay can't hand back.");
  const out: RecordedRows = {
    columns: outs.map(({ index, jdbcType = 'OTHER' }) => ({ label: String(index), type: jdbcType })),
    rows: [values.map((each) => each?.value ?? null)],
  };
  answers[0] = { ...answers[0]!, out: rows.make(out) };
  return answers;
}
