import { existsSync } from 'node:fs';
import { BatisError, Problems } from '../../../base/errors';
import type { Connection, DataSource, Dialect } from '../../../drivers/connection';
import { createDataSource } from '../../../drivers/data-source';
import { UsageError } from '../../terminal';
import type { Difference, Outcome, RewrittenCall, SentStatement } from '../verdict';
import { queryOf } from './queries';
import { compareRows, masked, varyingColumns } from './rows';
import { checkTable } from './tables';
import { Trial, type Run, type Step } from './trial';
import { footprintOf, Undecided, type NamedTable } from './undoable';

/** What is run for one call, and which of its results are compared. */
interface Plan {
  readonly java: readonly Step[];
  readonly node: readonly Step[];
  /** The places of two steps whose rows must agree. */
  readonly pairs: readonly { readonly java: number; readonly node: number; readonly isOrdered: boolean }[];
  readonly tables: readonly NamedTable[];
  readonly targets: readonly string[];
  readonly isReadOnly: boolean;
}

/** Runs Java's version of a call and ours on a database, compares what they read and change, and rolls both back. */
export class DatabaseJudge {
  /** By the time zone that Java's values are in. */
  readonly #sources = new Map<string | undefined, DataSource>();

  constructor(private readonly url: string) {}

  /** Throws if the database can't be reached, which would otherwise show only at the first call that needs it. */
  async connect(): Promise<void> {
    const source = this.#sourceIn(undefined);
    const { database = '' } = source.address;
    // Connecting would make the file.
    if (source.dialect?.isEmbedded && !existsSync(database)) throw new UsageError(`There is no file ${database}.`);
    await (await source.acquire()).release();
  }

  async judge(call: RewrittenCall): Promise<Outcome> {
    const source = this.#sourceIn(call.timeZone);
    const connection = await source.acquire();
    try {
      return await runPlan(planOf(call, source), connection, source.dialect!);
    } catch (error) {
      if (error instanceof Undecided) return { outcome: 'unjudged', why: error.message };
      if (!(error instanceof BatisError)) throw error;
      return { outcome: 'unjudged', why: `The database could not compare the two versions (${error.code}).` };
    } finally {
      await connection.release();
    }
  }

  async close(): Promise<void> {
    for (const source of this.#sources.values()) await source.close();
  }

  #sourceIn(timeZone: string | undefined): DataSource {
    if (!this.#sources.has(timeZone)) {
      const problems = new Problems();
      const source = createDataSource({ url: this.url, timeZone }, problems);
      problems.throwIfAny();
      this.#sources.set(timeZone, source);
    }
    return this.#sources.get(timeZone)!;
  }
}

function planOf(call: RewrittenCall, { dialect, timeZone }: DataSource): Plan {
  // A select that both sides sent in the same words has nothing to show, and later statements already have its values.
  const chosen = (side: 'java' | 'node'): SentStatement[] => {
    const paired = new Set(call.pairs.map((pair) => pair[side]));
    return [...new Set([...call[side], ...paired])].filter((each) => each.kind === 'write' || paired.has(each));
  };
  const [java, node] = [chosen('java'), chosen('node')];
  const texts = new Set([...java, ...node].map(({ sql }) => sql));
  const footprints = new Map([...texts].map((sql) => [sql, footprintOf(sql, dialect!.syntax)]));
  const stepOf = (each: SentStatement): Step => ({
    query: queryOf(each, timeZone),
    writes: footprints.get(each.sql)!.writes,
  });
  const all = [...footprints.values()];
  const tables = [...new Map(all.flatMap((each) => each.tables).map((t) => [`${t.isTarget} ${t.sql}`, t])).values()];
  return {
    java: java.map(stepOf),
    node: node.map(stepOf),
    pairs: call.pairs.map((pair) => ({
      java: java.indexOf(pair.java),
      node: node.indexOf(pair.node),
      isOrdered: footprints.get(pair.java.sql)!.isOrdered,
    })),
    tables,
    targets: tables.filter(({ isTarget }) => isTarget).map(({ sql }) => sql),
    isReadOnly: !all.some(({ writes, locks }) => writes || locks),
  };
}

async function runPlan(plan: Plan, connection: Connection, dialect: Dialect): Promise<Outcome> {
  // In a read-only transaction the database itself refuses a write, even one by a function that a view calls.
  for (const table of plan.isReadOnly ? [] : plan.tables) await checkTable(table, connection, dialect);
  const trial = await Trial.begin(connection, plan.targets, plan.isReadOnly);
  const [java, node] = [await trial.run(plan.java), await trial.run(plan.node)];
  if (java.error !== undefined && node.error !== undefined) {
    throw new Undecided('Both versions fail on this database, as when it already holds the row that they insert.');
  }
  if (compareRuns(plan, java, node)) {
    // Generated keys and the clock change from run to run. A second run of each side shows where they are.
    const [javaAgain, nodeAgain] = [await trial.run(plan.java), await trial.run(plan.node)];
    const varying = plan.targets.map((_, at) => {
      const of = (first: Run, second: Run): number[] =>
        first.changes[at] && second.changes[at] ? varyingColumns(first.changes[at].new, second.changes[at].new) : [];
      const ours = of(node, nodeAgain);
      return of(java, javaAgain).filter((column) => ours.includes(column));
    });
    // A clock that ticks only once falls between the runs of at most one of the two rounds.
    const difference = compareRuns(plan, javaAgain, nodeAgain, varying) && compareRuns(plan, java, node, varying);
    if (difference && plan.pairs.some((pair) => isUnsteady(java, javaAgain, pair.java))) {
      throw new Undecided("Java's own select gives other rows each time that it is run.");
    }
    if (difference) return { outcome: 'differs', difference };
  }
  if (eachTextFoundRows(plan.java, java)) return { outcome: 'same' };
  throw new Undecided('A statement finds no row of this database in either version, which proves nothing.');
}

/** A wrong condition may find nothing as well as a right one does. An aggregate of no rows is 0 or null. */
function eachTextFoundRows(steps: readonly Step[], { results, counts }: Run): boolean {
  const hasRows = (at: number): boolean =>
    counts[at]! > 0 || results[at]!.rows.some((row) => row.some((cell) => cell !== '0' && cell !== 'null'));
  const proven = new Set(steps.filter((_, at) => hasRows(at)).map(({ query }) => query.sql));
  return steps.length > 0 && steps.every(({ query }) => proven.has(query.sql));
}

function isUnsteady(first: Run, second: Run, step: number): boolean {
  const [before, after] = [first.results[step], second.results[step]];
  return before !== undefined && after !== undefined && compareRows('', before, after, true) !== undefined;
}

function compareRuns(plan: Plan, java: Run, node: Run, varying: readonly number[][] = []): Difference | undefined {
  if (java.error !== undefined || node.error !== undefined) {
    return { kind: 'rows', path: 'error', java: java.error ?? 'no error', node: node.error ?? 'no error' };
  }
  const differences = [
    ...plan.pairs.map((pair, at) =>
      compareRows(`statements[${at}].rows`, java.results[pair.java]!, node.results[pair.node]!, pair.isOrdered),
    ),
    ...plan.targets.flatMap((table, at) => {
      const [left, right, columns] = [java.changes[at]!, node.changes[at]!, varying[at] ?? []];
      return [
        compareRows(`changes.${table}.old`, left.old, right.old, false),
        compareRows(`changes.${table}.new`, masked(left.new, columns), masked(right.new, columns), false),
      ];
    }),
  ];
  const matched = ({ counts }: Run): string => String(counts.reduce((sum, each) => sum + each, 0));
  const count = { kind: 'rows', path: 'count', java: matched(java), node: matched(node) } as const;
  return differences.find(Boolean) ?? (count.java === count.node ? undefined : count);
}
