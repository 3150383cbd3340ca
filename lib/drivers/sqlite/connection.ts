import { AbortError, DatabaseError } from '../../base/errors';
import { performance } from '../../base/support/clock';
import type { Awaitable } from '../../base/support/values';
import type { Cells, Column, ResultSet } from '../../mapping/types/columns';
import type { Outcome, Query, TransactionMode } from '../connection';
import type { PhysicalConnection, TransactionStatus } from '../driver';
import { busyError, classify } from './errors';
import type { Handle } from './handle';
import type { LockWaits } from './lock-waits';
import { Prepared } from './prepared';
import { commandsOf, type SqliteCommand } from './script';
import type { RunOptions } from './settings';
import { decodeRow, encodeParameter, rowidAsKey } from './values';

export interface Ownership {
  /** A transaction that the application began on the handle is this connection's too. */
  readonly joins?: boolean;
  leave?(): void;
}

const NOTHING: Outcome = { resultSets: [], updateCount: 0 };
/** These can't be put in a transaction of the driver's making. */
const OUTSIDE_TRANSACTIONS = /^(?:begin|commit|end|rollback|savepoint|release|pragma|vacuum|attach|detach)$/;

export class SqliteConnection implements PhysicalConnection {
  readonly tainted = false;
  readonly #handle: Handle;
  readonly #behaviour: RunOptions;
  readonly #waits: LockWaits;
  readonly #ownership: Ownership;
  readonly #cursors = new Set<Iterator<unknown>>();
  /** A transaction has begun, but has written nothing, so SQLite has not been told and no lock is held. */
  #deferred = false;
  #readOnly = false;
  #cancelled = false;
  #closed = false;

  constructor(handle: Handle, behaviour: RunOptions, waits: LockWaits, ownership: Ownership) {
    this.#handle = handle;
    this.#behaviour = behaviour;
    this.#waits = waits;
    this.#ownership = ownership;
  }

  get broken(): boolean {
    return this.#closed || !this.#handle.database.open;
  }

  run(query: Query, begin?: TransactionMode): Awaitable<Outcome> {
    this.#cancelled = false;
    const commands = commandsOf(query, this.#behaviour);
    const values = this.#valuesOf(query);
    const run = (): Awaitable<Outcome> =>
      commands.length === 1 ? this.#runCommand(commands[0]!, values, query) : this.#runScript(commands, values, query);
    return (begin && this.begin(begin))?.then(run) ?? run();
  }

  /** The statements of one text are stored together or not at all. The count is the first one's, as in JDBC. */
  async #runScript(commands: readonly SqliteCommand[], values: unknown[], query: Query): Promise<Outcome> {
    const isUndoable = !commands.some(({ verb }) => OUTSIDE_TRANSACTIONS.test(verb));
    const wraps = isUndoable && this.transactionStatus() === 'none';
    const outcomes: Outcome[] = [];
    let used = 0;
    this.#deferred ||= wraps;
    const hasSavepoint =
      isUndoable && !wraps && !this.#readOnly && commands.slice(0, -1).some(({ verb }) => verb !== 'select');
    if (hasSavepoint) await this.command('savepoint batis_script');
    try {
      for (const command of commands) {
        outcomes.push(await this.#runCommand(command, values.slice(used, (used += command.parameterCount)), query));
      }
      if (wraps || hasSavepoint) await this.command(wraps ? 'commit' : 'release batis_script');
    } catch (error) {
      if (wraps || hasSavepoint) await this.#undo(wraps ? 'rollback' : 'rollback to batis_script');
      throw error;
    }
    const keys = outcomes.flatMap((outcome) => outcome.keys ?? []);
    return {
      resultSets: outcomes.flatMap(({ resultSets }) => resultSets),
      updateCount: outcomes[0]?.updateCount ?? 0,
      keys: keys[0] && { columns: keys[0].columns, rows: keys.flatMap(({ rows }) => rows) },
    };
  }

  /** Some errors have rolled the whole transaction back already. Closing the connection does so too. */
  async #undo(sql: string): Promise<void> {
    try {
      if (!this.broken && this.transactionStatus() === 'open') await this.command(sql);
    } catch {
      this.destroy();
    }
  }

  #runCommand(command: SqliteCommand, values: unknown[], query?: Query): Awaitable<Outcome> {
    if (command.ends && !this.#ownsTransaction()) {
      this.#deferred = this.#readOnly = false;
      return NOTHING;
    }
    return this.#whenUnlocked(() => {
      // SQLite runs some pragmas as they are prepared, so the transaction must be open before that.
      if (command.needsTransaction) this.#beginIfDeferred();
      const prepared = this.#handle.prepare(command.sql);
      const { statement } = prepared;
      if (this.#readOnly && !statement.readonly) throw new DatabaseError("A read-only transaction can't write.");
      if (!statement.readonly) this.#beginIfDeferred();
      const source = query?.keyColumns && this.#handle.prepareWithKeys(command, query);
      const keys = source === 'rowid' ? undefined : source?.all(values, 0);
      if (keys) return { resultSets: [], updateCount: keys.rows.length, keys };
      if (statement.reader) return { resultSets: [prepared.all(values, query?.timeout)], updateCount: -1 };
      const { changes, lastInsertRowid } = statement.run(values);
      const hasKey = source === 'rowid' && command.inserts && changes === 1;
      return { resultSets: [], updateCount: changes, keys: hasKey ? rowidAsKey(lastInsertRowid) : undefined };
    });
  }

  #beginIfDeferred(): void {
    if (!this.#deferred) return;
    this.#handle.prepare(this.#readOnly ? 'begin' : 'begin immediate').statement.run([]);
    this.#deferred = false;
  }

  #valuesOf({ parameters }: Query): unknown[] {
    return parameters.map((parameter) => encodeParameter(parameter, this.#behaviour));
  }

  async *stream(query: Query, fetchSize: number): AsyncGenerator<ResultSet, void, undefined> {
    this.#cancelled = false;
    const size = Math.max(1, Math.floor(fetchSize));
    const [command, ...others] = commandsOf(query, this.#behaviour);
    // A cursor gets its own prepared statement, since a nested select may run the same SQL.
    const prepared = command && others.length === 0 ? await this.#prepareAnew(command) : undefined;
    if (!prepared?.statement.reader || !prepared.statement.readonly) {
      const { columns, rows } = (await this.run(query)).resultSets[0] ?? {};
      for (let at = 0; columns && rows && (at === 0 || at < rows.length); at += size) {
        yield { columns, rows: rows.slice(at, at + size) };
      }
      return;
    }
    const values = this.#valuesOf(query);
    let cursor: Iterator<unknown[]> | undefined;
    const read = (): Cells[] => {
      const rows: Cells[] = [];
      while (rows.length < size) {
        const next = cursor!.next();
        if (next.done) break;
        rows.push(decodeRow(next.value));
      }
      return rows;
    };
    try {
      let rows = await this.#whenUnlocked(() => {
        if (cursor) this.#closeCursor(cursor);
        cursor = prepared.statement.iterate(values);
        this.#cursors.add(cursor);
        this.#handle.cursorOpened();
        return read();
      });
      const columns = prepared.columns();
      do {
        yield { columns, rows };
        this.#cancelled = false;
        rows = rows.length < size ? [] : await this.#whenUnlocked(read);
      } while (rows.length > 0);
    } finally {
      if (cursor) this.#closeCursor(cursor);
    }
  }

  async describe(query: Query): Promise<readonly Column[]> {
    this.#cancelled = false;
    for (const command of commandsOf(query, this.#behaviour)) {
      if (command.verb === 'pragma') break;
      const prepared = await this.#prepareAnew(command);
      if (prepared.statement.reader) return prepared.columns();
      // What follows may need the table that this would have made.
      if (command.verb === 'create' || command.verb === 'alter') break;
    }
    return [];
  }

  begin({ isolation, readOnly = false }: TransactionMode): Awaitable<void> {
    const repeatable = isolation === 'REPEATABLE_READ' || isolation === 'SERIALIZABLE';
    const kind = repeatable ? (this.#behaviour.transactionMode ?? 'immediate') : this.#behaviour.transactionMode;
    if (kind === undefined) {
      this.#deferred = true;
      this.#readOnly = readOnly;
      return undefined;
    }
    this.#cancelled = false;
    return this.#whenUnlocked(() => {
      this.#handle.prepare(`begin ${readOnly ? 'deferred' : kind}`).statement.run([]);
      this.#readOnly = readOnly;
    });
  }

  command(sql: string): Awaitable<void> {
    const outcome = this.run({ sql, parameters: [], hints: [], type: 'STATEMENT' });
    return 'then' in outcome ? outcome.then(() => undefined) : undefined;
  }

  transactionStatus(): TransactionStatus {
    return this.#deferred || this.#ownsTransaction() ? 'open' : 'none';
  }

  /** Only a wait for a lock can be running when this is called. */
  cancel(): Promise<void> {
    this.#cancelled = true;
    this.#waits.wakeAll();
    return Promise.resolve();
  }

  setIdle(): void {
    // An open file does not keep the process alive.
  }

  close(): Promise<void> {
    this.destroy();
    return Promise.resolve();
  }

  destroy(): void {
    if (this.#closed) return;
    this.#closed = true;
    const handle = this.#handle;
    for (const cursor of this.#cursors) this.#closeCursor(cursor);
    try {
      if (handle.owner === this && handle.database.inTransaction && !this.#ownership.joins)
        handle.database.exec('rollback');
    } catch {
      // Closing the handle rolls back too, and one that stays in its transaction is used by no other connection.
    }
    if (handle.owner === this) handle.owner = undefined;
    this.#ownership.leave?.();
    this.#waits.wakeAll();
  }

  #prepareAnew({ sql }: SqliteCommand): Awaitable<Prepared> {
    return this.#whenUnlocked(() => new Prepared(this.#handle.database, sql));
  }

  #closeCursor(cursor: Iterator<unknown>): void {
    if (!this.#cursors.delete(cursor)) return;
    cursor.return?.();
    this.#handle.cursorClosed();
    this.#waits.wakeAll();
  }

  #ownsTransaction(): boolean {
    return this.#handle.database.inTransaction && (this.#handle.owner === this || this.#ownership.joins === true);
  }

  /** A statement that meets a lock has changed nothing, so it can be run again. */
  #whenUnlocked<T>(work: () => T, deadline?: number): Awaitable<T> {
    try {
      return this.#attempt(work);
    } catch (error) {
      const now = performance.now();
      deadline ??= now + this.#behaviour.busyTimeout;
      if (classify(error) !== 'lockTimeout' || now >= deadline) throw error;
      return this.#waits.pause().then(() => {
        if (this.#cancelled) throw new AbortError('The statement was cancelled.');
        return this.#whenUnlocked(work, deadline);
      });
    }
  }

  #attempt<T>(work: () => T): T {
    const handle = this.#handle;
    if (this.broken) throw new Error('The database is closed.');
    const wasOpen = handle.database.inTransaction;
    if (wasOpen && !this.#ownsTransaction()) throw busyError();
    try {
      return work();
    } finally {
      const isOpen = handle.database.inTransaction;
      handle.owner = isOpen ? this : undefined;
      if (isOpen) this.#deferred = false;
      if (wasOpen && !isOpen) {
        this.#readOnly = false;
        this.#waits.wakeAll();
      }
    }
  }
}
