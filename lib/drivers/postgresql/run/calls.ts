import { BindingError } from '../../../base/errors';
import type { ResultSet } from '../../../mapping/types/columns';
import { POSTGRESQL_SYNTAX, postgresqlDialect } from '../../../sql/dialects/postgresql';
import { quoteName } from '../../../sql/reader/syntax';
import { wordsOf } from '../../../sql/reader/words';
import { isOut, type Outcome, type Query } from '../../connection';
import type { Script } from '../statements/script';
import { PostgresqlStatement } from '../statements/statement';
import { OID } from '../values/oids';
import { kindOf, OMITTED, UNTYPED_NULL } from '../values/parameter-kinds';
import type { Answer } from '../wire/exchange';
import { atomically } from './atomically';
import type { Channel } from './channel';
import { checkValues, outcomeOfOne, resultSetOf, type Job } from './jobs';
import { runJobs } from './pipeline';
import { learnTyping } from './probe';

/** For each routine of this name, whether it is a procedure. */
const ROUTINE_KINDS = `select distinct p.prokind = 'p'
  from pg_catalog.parse_ident($1) parts, pg_catalog.cardinality(parts) last,
    pg_catalog.pg_proc p join pg_catalog.pg_namespace n on n.oid = p.pronamespace
  where p.proname = parts[last]::name and case
    when last = 1 then pg_catalog.pg_function_is_visible(p.oid)
    when parts[last - 1] = 'pg_temp' then n.oid = pg_catalog.pg_my_temp_schema()
    else n.nspname = parts[last - 1]::name end`;

export function isCall({ text, statements }: Script, { type }: Query): boolean {
  return text.call !== undefined || (type === 'CALLABLE' && statements.length === 1);
}

export async function callJob(channel: Channel, script: Script, query: Query): Promise<Job> {
  checkValues(script, query);
  if (script.statements.length > 1) throw new BindingError('A {call …} must be the only statement in its text.');
  const skipped = script.text.call?.returns ? 1 : 0;
  const parameters = query.parameters.slice(skipped);
  const lookUp = async (): Promise<Pick<Job, 'statement' | 'kinds'>> => {
    const statement = await statementOf(channel, script);
    const kinds = parameters.map((parameter, at) => {
      if (query.hints[at + skipped]?.mode === 'OUT') return statement.verb === 'call' ? UNTYPED_NULL : OMITTED;
      return kindOf(parameter, channel.catalog.behaviour.untypedStrings);
    });
    return { statement, kinds };
  };
  // The routine may have been replaced by one of the other kind.
  const renew = async (): Promise<void> => {
    script.statements[0]!.derived.clear();
    Object.assign(job, await lookUp());
  };
  const job: Job = { ...(await lookUp()), parameters, givesKeys: false, renew };
  return job;
}

/** JDBC's `{call}` stands for both, but a procedure takes CALL and a function takes SELECT. */
async function statementOf(channel: Channel, { text: { call }, statements }: Script): Promise<PostgresqlStatement> {
  const written = statements[0]!;
  if (!call) return written;
  let statement = written.derived.get('call');
  if (statement) return statement;
  const kinds = call.returns ? [] : (await channel.ask(ROUTINE_KINDS, [call.name])).rows.flat();
  const isProcedure = kinds.includes(true) && (kinds.length === 1 || channel.catalog.behaviour.prefersProcedures);
  const invocation = written.sql.slice(wordsOf(written.sql, POSTGRESQL_SYNTAX)[0]!.end);
  const sql = isProcedure ? `call${invocation}` : `select * from${invocation} as result`;
  statement = new PostgresqlStatement(sql, written.parameterCount);
  written.derived.set('call', statement);
  return statement;
}

export async function runCall(channel: Channel, script: Script, query: Query): Promise<Outcome> {
  const outCount = query.hints.filter((hint, at) => isOut(hint) || (at === 0 && script.text.call?.returns)).length;
  try {
    const job = await callJob(channel, script, query);
    const { shape } = job.statement.typings.for(job.kinds).probed ?? (await learnTyping(channel, job)).probed!;
    const run = async (): Promise<Outcome> => {
      const answers: Answer[] = [];
      await runJobs(channel, [job], answers);
      return outCount > 0 ? readOut(channel, answers[0]!, outCount) : readResults(channel, job, answers[0]!);
    };
    // A cursor ends with its transaction. Other calls get none, since a procedure may commit.
    const opensCursor = shape?.fields.some(({ dataTypeID }) => dataTypeID === OID.refcursor);
    return await (opensCursor ? atomically(channel, run) : run());
  } catch (error) {
    script.statements[0]!.derived.clear();
    throw error;
  }
}

async function readOut(channel: Channel, answer: Answer, count: number): Promise<Outcome> {
  const fields = answer.shape?.fields ?? [];
  if (fields.length !== count) {
    throw new BindingError(
      `The routine gives ${fields.length} value(s), but the statement has ${count} OUT or INOUT parameter(s).`,
    );
  }
  const cells: unknown[] = [];
  for (const [at, { dataTypeID }] of fields.entries()) {
    const cell = answer.rows[0]?.[at] ?? null;
    cells.push(dataTypeID === OID.refcursor && typeof cell === 'string' ? await drainCursor(channel, cell) : cell);
  }
  return { resultSets: [], updateCount: -1, out: { columns: resultSetOf(answer).columns, rows: [cells] } };
}

/** Cursors are how a routine here returns several result sets. */
async function readResults(channel: Channel, job: Job, answer: Answer): Promise<Outcome> {
  if (!answer.shape?.fields.every(({ dataTypeID }) => dataTypeID === OID.refcursor)) return outcomeOfOne(job, answer);
  const resultSets: ResultSet[] = [];
  for (const name of answer.rows.flat())
    if (typeof name === 'string') resultSets.push(await drainCursor(channel, name));
  return { resultSets, updateCount: -1 };
}

async function drainCursor(channel: Channel, name: string): Promise<ResultSet> {
  channel.checkCancelled();
  const answer = await channel.ask(`fetch all from ${quoteName(name, postgresqlDialect.syntax)}`);
  await channel.closePortal(name);
  return resultSetOf(answer);
}
