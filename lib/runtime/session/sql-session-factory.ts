import type { Awaitable, Class } from '../../base/support/values';
import type { DataSource, PoolStatistics } from '../../drivers/connection';
import type { MapperMethods, NamespaceMapper } from './mappers/method-plan';
import type { SessionOptions, SqlSession, Statements } from './sql-session';
import type { TransactionOptions } from './transactions/options';

/** A statement's SQL and values for one parameter, as `factory.render` gives them. */
export interface RenderedSql {
  /** With `?` placeholders. */
  readonly sql: string;
  /** Before any type handler; null for a missing one. */
  readonly values: unknown[];
}

/** What `render` takes after the parameter. */
export interface RenderOptions {
  /** Writes the values into the SQL, as the data source's kind of database spells them. `values` is then empty. */
  readonly runnable?: boolean | undefined;
}

/** The pool of one data source. */
export interface DataSourceStatistics extends PoolStatistics {
  /** Its name in `dataSources`. Undefined for the main one. */
  readonly name: string | undefined;
  readonly address: DataSource['address'];
}

/** The loaded mappers, with their connections and caches. Make one with `createSqlSessionFactory`, and share it. */
export interface SqlSessionFactory extends RenderCall, AsyncDisposable {
  /**
   * Safe to share. Each call joins the surrounding `transaction`, or else commits by itself.
   *
   * @example
   * const found = await factory.session.selectList<User>('shop.UserMapper.search', { name: 'Ann' });
   */
  readonly session: SqlSession;
  /**
   * Its first statement takes a connection, which `close` gives back.
   *
   * @example
   * const session = factory.openSession();
   * try {
   *   await session.insert('shop.UserMapper.add', user);
   *   await session.commit();
   * } finally {
   *   await session.close();
   * }
   */
  openSession(options?: SessionOptions): SqlSession;
  /**
   * Commits when `work` returns, and rolls back when it throws. Meanwhile, `session` and its mappers join it.
   *
   * @example
   * await factory.transaction(async (session) => {
   *   await session.update('shop.AccountMapper.withdraw', { id: 1, amount: '10.00' });
   *   await session.update('shop.AccountMapper.deposit', { id: 2, amount: '10.00' });
   * });
   */
  transaction<T>(work: (session: SqlSession) => Awaitable<T>, options?: TransactionOptions): Promise<T>;
  /**
   * Runs `work` with one of `dataSources` in place of the main data source. A transaction stays on the one that it began
   * on, so inside one, another needs the propagation REQUIRES_NEW or NOT_SUPPORTED.
   *
   * @example
   * const found = await factory.using('replica', () => users.search('Ann'));
   */
  using<T>(name: string, work: () => Awaitable<T>): Promise<T>;
  /**
   * Runs `callback` once the surrounding transaction has committed, and never if its work is rolled back. In a hook,
   * that is the transaction of the hook's call. With none it runs at once. Its failure is a warning, since the work is stored.
   *
   * @example
   * await factory.transaction(async () => {
   *   await users.insert(user);
   *   factory.afterCommit(() => console.log(`Stored ${user.name}`));
   * });
   */
  afterCommit(callback: () => unknown): void;
  /**
   * A mapper on the shared `session`.
   *
   * @example
   * const found = await factory.getMapper(UserMapper).search('Ann');
   */
  getMapper<T extends object>(type: Class<T>): T;
  /**
   * A mapper with a method for each statement of the namespace. A select gives a list unless `methods` says otherwise.
   *
   * @example
   * interface Users { findById(id: number): Promise<User | null> }
   * const user = await factory.getMapper<Users>('shop.UserMapper', { findById: 'one' }).findById(1);
   */
  getMapper<T extends object = NamespaceMapper>(namespace: string, methods?: MapperMethods): T;
  /**
   * The main data source's pool, followed by that of each other one which has been used.
   *
   * @example
   * for (const { name, used, waiting } of factory.poolStatistics()) console.log(name, used, waiting);
   */
  poolStatistics(): DataSourceStatistics[];
  /**
   * Waits for the connections in use, then closes them all.
   *
   * @example
   * process.once('SIGTERM', () => void factory.close());
   */
  close(): Promise<void>;
}

type RenderCall = [keyof Statements & string] extends [never] ? PlainRender : DeclaredRender;

interface PlainRender {
  /**
   * The SQL that a call would send, before any plugin. It needs no database.
   *
   * @example
   * const { sql, values } = factory.render('shop.UserMapper.search', { name: 'Ann' });
   */
  render(id: string, parameter?: unknown, options?: RenderOptions): RenderedSql;
}

type ParameterOf<Id> = Id extends keyof Statements
  ? Statements[Id] extends { parameter: infer Type }
    ? Type
    : never
  : unknown;

interface DeclaredRender {
  /**
   * The SQL that a call would send, before any plugin. It needs no database.
   *
   * @example
   * const { sql, values } = factory.render('shop.UserMapper.search', { name: 'Ann' });
   */
  render<Id extends string>(
    id: string extends Id ? Id : Id extends keyof Statements ? Id : keyof Statements & string,
    ...rest: undefined extends ParameterOf<Id>
      ? [parameter?: ParameterOf<Id>, options?: RenderOptions]
      : [parameter: ParameterOf<Id>, options?: RenderOptions]
  ): RenderedSql;
}
