import { DatabaseError } from '../../../base/errors';
import type {
  BatchOutcome,
  Borrower,
  Connection,
  Outcome,
  Query,
  TransactionMode,
  TransactionStatus,
} from '../../../drivers/connection';
import type { Column, ResultSet } from '../../../mapping/types/columns';
import { effectsOf } from '../../../sql/reader/effects';
import type { SqlSyntax } from '../../../sql/reader/syntax';
import { wordsOf, type Word } from '../../../sql/reader/words';
import { readControl, type Control } from './control';
import type { Mark } from './journal';
import type { RealConnection, WritingTransaction } from './real-connection';

interface Level {
  /** Undefined for the transaction itself. */
  readonly name?: string;
  /** Set with the first write, so that a transaction that only reads has nothing to undo. */
  mark?: Mark | undefined;
}

interface Transaction {
  readonly readOnly: boolean;
  readonly levels: Level[];
  hasFailed: boolean;
  writer?: WritingTransaction & { readonly end: () => void };
}

const NOTHING: Outcome = { resultSets: [], updateCount: 0 };
/** These locks belong to the connection, so no rollback frees them. */
const SESSION_LOCK = /\b(?:get_lock|pg_(?:try_)?advisory_lock)/i;

function needsToWrite(sql: string, syntax: SqlSyntax): boolean {
  const { writes, locks } = effectsOf(sql, syntax);
  const isForUpdate = (word: Word, at: number, words: Word[]): boolean =>
    word.key === 'for' && words[at + 1]?.key === 'update';
  return writes || (locks && wordsOf(sql, syntax).some(isForUpdate));
}

/** Acts as a connection of its own, but runs on the sandbox's real one. Its transaction is a savepoint there. */
export class VirtualConnection implements Connection {
  readonly #real: RealConnection;
  readonly #borrower: Borrower | undefined;
  #transaction: Transaction | undefined;
  #isDropped = false;

  constructor(real: RealConnection, borrower: Borrower | undefined) {
    this.#real = real;
    this.#borrower = borrower;
  }

  get broken(): boolean {
    return this.#isDropped || !this.#real.isUsable;
  }

  async execute(query: Query, begin?: TransactionMode): Promise<Outcome> {
    if (begin) await this.begin(begin);
    const control = readControl(query.sql, this.#real.dialect);
    if (control) return await this.#control(control).then(() => NOTHING);
    const [outcome] = await this.#run([query], async (connection) => [await connection.execute(query)]);
    return outcome!;
  }

  async executeBatch(queries: readonly Query[]): Promise<BatchOutcome> {
    const outcomes: Outcome[] = [];
    try {
      for (const query of queries) outcomes.push(await this.execute(query));
      return { outcomes };
    } catch (error) {
      return { outcomes, error: error as Error };
    }
  }

  executeReads(queries: readonly Query[], signal: AbortSignal): Promise<readonly Outcome[]> {
    return this.#run(queries, (connection) => connection.executeReads(queries, signal));
  }

  /** Reads all the rows at once, since another virtual connection's rollback could close the cursor. */
  async *stream(query: Query, fetchSize: number): AsyncGenerator<ResultSet, void, undefined> {
    const chunks: ResultSet[] = [];
    if (readControl(query.sql, this.#real.dialect)) return void (await this.execute(query));
    await this.#run([query], async (connection) => {
      for await (const chunk of connection.stream(query, fetchSize)) chunks.push(chunk);
      return [{ resultSets: chunks, updateCount: -1 }];
    });
    yield* chunks;
  }

  describe(query: Query): Promise<readonly Column[]> {
    const real = this.#real;
    return real.inTurn((connection) => real.journal.atomically(connection, () => connection.describe(query)));
  }

  begin({ readOnly = false }: TransactionMode): Promise<void> {
    this.#transaction ??= { readOnly, levels: [{}], hasFailed: false };
    return Promise.resolve();
  }

  async command(sql: string): Promise<void> {
    await this.execute({ sql, parameters: [], hints: [], type: 'STATEMENT' });
  }

  transactionStatus(): TransactionStatus | undefined {
    if (this.broken) return undefined;
    return !this.#transaction ? 'none' : this.#transaction.hasFailed ? 'failed' : 'open';
  }

  drop(): void {
    void this.release();
  }

  async release(): Promise<void> {
    this.#isDropped = true;
    // A rollback that fails has stopped the sandbox, which tells the next call and `undo`.
    await this.#end('rollback').catch(() => undefined);
  }

  /** `send` gives an outcome for each query. */
  async #run(
    queries: readonly Query[],
    send: (connection: Connection) => Promise<readonly Outcome[]>,
  ): Promise<readonly Outcome[]> {
    const [real, transaction] = [this.#real, this.#transaction];
    const { transactionalSettings, failureAbortsTransaction } = real.dialect;
    const effects = queries.map(({ sql }) => effectsOf(sql, real.dialect.syntax));
    const mayWrite = effects.some((each) => each.mayWrite);
    const signal = queries[0]?.signal;
    real.isAltered ||=
      effects.some(({ changesSession, handlesRows }) => !transactionalSettings && (changesSession || !handlesRows)) ||
      (mayWrite && queries.some(({ sql }) => SESSION_LOCK.test(sql)));
    if (transaction?.hasFailed) throw new DatabaseError('The transaction has failed, and takes only a rollback.');
    try {
      if (transaction?.readOnly && queries.some(({ sql }) => needsToWrite(sql, real.dialect.syntax)))
        throw new DatabaseError("A read-only transaction can't write, or lock rows for an update.");
      for (let ahead; !signal?.aborted && (ahead = real.writerAhead(this.#borrower, transaction?.writer));)
        await real.waitFor(ahead);
      if (transaction && mayWrite) this.#becomeWriter(transaction);
      return await real.inTurn(async (connection) => {
        const { journal } = real;
        if (transaction && mayWrite)
          for (const level of transaction.levels) level.mark ??= await journal.mark(connection, transaction);
        const work = async (): Promise<readonly Outcome[]> => {
          // This stops a function that writes too, and ends with the savepoint around it.
          if (mayWrite && transaction?.readOnly && transactionalSettings)
            await connection.command('set transaction read only');
          const outcomes = await send(connection);
          if (mayWrite && !transaction) await this.#checkDeferred(connection);
          return outcomes;
        };
        // PostgreSQL ends a transaction with any failure. The others undo one plain statement by themselves.
        const isPlain =
          !failureAbortsTransaction && effects.every(({ handlesRows, isSeveral }) => handlesRows && !isSeveral);
        const outcomes = await (isPlain ? work() : journal.atomically(connection, work));
        if (mayWrite) queries.forEach((query, i) => journal.note(transaction, query, outcomes[i]!, effects[i]!.writes));
        return outcomes;
      }, signal);
    } catch (error) {
      if (transaction && failureAbortsTransaction && error instanceof DatabaseError) transaction.hasFailed = true;
      throw error;
    }
  }

  #becomeWriter(transaction: Transaction): void {
    if (transaction.writer) return;
    let end!: () => void;
    transaction.writer = { borrower: this.#borrower, ended: new Promise((resolve) => (end = resolve)), end };
    this.#real.writers.add(transaction.writer);
  }

  async #control(control: Control): Promise<void> {
    if (!('name' in control)) return await (control.kind === 'begin' ? this.begin({}) : this.#end(control.kind));
    const { kind, name } = control;
    const transaction = this.#transaction;
    if (!transaction) throw new DatabaseError('In a sandbox, a savepoint needs a transaction.');
    if (transaction.hasFailed && kind !== 'rollbackTo')
      throw new DatabaseError('The transaction has failed, and takes only a rollback.');
    const { levels } = transaction;
    if (kind === 'savepoint') return void levels.push({ name });
    const at = levels.findLastIndex((level) => level.name === name);
    if (at < 0) throw new DatabaseError(`There is no savepoint ${name}.`);
    await this.#close(levels.splice(at), kind === 'rollbackTo');
    if (kind === 'rollbackTo') levels.push({ name });
    transaction.hasFailed = false;
  }

  async #end(kind: 'commit' | 'rollback'): Promise<void> {
    const transaction = this.#transaction;
    if (!transaction) return;
    let isKept = false;
    try {
      if (kind === 'commit' && !transaction.hasFailed) {
        if (transaction.writer) await this.#real.inTurn((connection) => this.#checkDeferred(connection));
        isKept = true;
      }
    } finally {
      this.#transaction = undefined;
      await this.#close(transaction.levels, !isKept).finally(() => {
        if (transaction.writer) this.#real.writers.delete(transaction.writer);
        transaction.writer?.end();
      });
    }
  }

  /** Ends these levels, of which the first holds the rest. */
  async #close(levels: readonly Level[], undoes: boolean): Promise<void> {
    const { journal } = this.#real;
    const marks = levels.flatMap(({ mark }) => mark ?? []);
    if (marks.length === 0) return;
    await this.#real.inTurn((connection) =>
      undoes ? journal.undo(connection, marks[0]!) : journal.forget(connection, marks),
    );
  }

  /** Has PostgreSQL check the constraints that wait for a commit, unless those of another transaction wait too. */
  async #checkDeferred(connection: Connection): Promise<void> {
    const { journal } = this.#real;
    if (!this.#real.dialect.setConstraints || journal.hasOtherThan(this.#transaction)) return;
    await journal.atomically(connection, () => connection.command('set constraints all immediate'), true);
  }
}
