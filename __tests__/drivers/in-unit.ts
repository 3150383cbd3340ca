import type { Connection, DataSource, Query, TransactionMode } from '../../lib/drivers/connection';
import { borrowConnection } from '../../lib/drivers/data-source';
import { Shutdown } from '../../lib/runtime/session/shutdown';
import type { UnitOptions } from '../../lib/runtime/session/unit-of-work/options';
import { UnitOfWork } from '../../lib/runtime/session/unit-of-work/unit-of-work';
import { STANDARD_SYNTAX } from '../../lib/sql/dialects/standard';
import { effectsOf } from '../../lib/sql/reader/effects';

/** One connection under real units of work, so that a test of a driver can use transactions with no mapper. */
export class InUnit {
  #unit: UnitOfWork;

  constructor(
    private readonly connection: Connection,
    private readonly source?: DataSource,
    private readonly isBorrowed = false,
  ) {
    this.#unit = this.#open({ kind: 'autoCommit' });
  }

  get broken() {
    return this.connection.broken;
  }

  execute(query: Query) {
    return this.#send(query, (connection, begin) => connection.execute(query, begin), true);
  }

  async executeBatch(queries: readonly Query[]) {
    let outcomes: readonly any[] = [];
    const send = async (connection: Connection) => {
      const batch = await connection.executeBatch(queries);
      outcomes = batch.outcomes;
      if (batch.error) throw batch.error;
    };
    if (queries.length === 0) return { outcomes };
    return this.#send(queries[0]!, send).then(
      () => ({ outcomes, error: undefined }),
      (error: Error) => ({ outcomes, error }),
    );
  }

  async *stream(query: Query, fetchSize: number) {
    const chunks = this.connection.stream(query, fetchSize);
    try {
      for (let next; !(next = await this.#send(query, () => chunks.next())).done;) yield next.value;
    } finally {
      await chunks.return();
    }
  }

  describe(query: Query) {
    return this.connection.describe(query);
  }

  begin(mode: TransactionMode) {
    this.#unit = this.#open({ kind: 'transaction', ...mode });
  }

  async commit() {
    await this.#unit.commit(undefined);
    this.#unit = this.#open({ kind: 'autoCommit' });
  }

  async rollback() {
    await this.#unit.rollback();
    this.#unit = this.#open({ kind: 'autoCommit' });
  }

  command(sql: string) {
    return this.#unit.send({ mayWrite: false, send: (connection) => connection.command(sql) });
  }

  /** The pool rolls back what is open. The application's connection has nobody else to do so. */
  release() {
    return this.isBorrowed ? this.#unit.close() : this.connection.release();
  }

  #send<T>({ sql, signal }: Query, send: (connection: Connection, begin: any) => Promise<T>, canBegin = false) {
    const { mayWrite } = effectsOf(sql, this.source?.dialect?.syntax ?? STANDARD_SYNTAX);
    return this.#unit.send({ mayWrite, signal, canBegin, send });
  }

  #open(options: UnitOptions) {
    const { connection, source, isBorrowed } = this;
    const runtime: any = {
      factory: { shutdown: new Shutdown() },
      acquire: () => connection,
      defaults: source?.defaults ?? {},
      caches: { isEmpty: true },
    };
    const unit = new UnitOfWork(runtime, { ...options, connection: isBorrowed ? connection : undefined });
    // A broken connection is not to be replaced.
    unit.connection.release = () => undefined;
    return unit;
  }
}

export type TestSource = Omit<DataSource, 'acquire'> & {
  acquire(...args: Parameters<DataSource['acquire']>): InUnit | Promise<InUnit>;
};

/** The same data source, whose connections come in units of work. */
export function inUnits(source: DataSource): TestSource {
  const acquire: TestSource['acquire'] = (...args) => {
    const acquired = source.acquire(...args);
    return 'then' in acquired ? acquired.then((each) => new InUnit(each, source)) : new InUnit(acquired, source);
  };
  return { ...source, acquire };
}

export const borrow = (own: object, source?: any) => new InUnit(borrowConnection(own, source), source, true);
