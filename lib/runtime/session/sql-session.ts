import type { ExecutorType } from '../../base/settings/settings';
import type { Awaitable, Class, Row } from '../../base/support/values';
import type { Isolation } from '../../drivers/connection';
import type { MapperMethods, NamespaceMapper } from './mappers/method-plan';

/**
 * Limits on how long one call may take.
 *
 * @example
 * await session.selectList('shop.UserMapper.search', {}, { signal: AbortSignal.timeout(500) });
 */
export interface CallOptions {
  /** Stops the statement on the server. */
  readonly signal?: AbortSignal | undefined;
  /** In seconds. It wins over the statement's own. */
  readonly timeout?: number | undefined;
}

/** As MyBatis's row bounds, `offset` and `limit` apply to rows that were read, unless the paging plugin is there. */
export interface SelectOptions extends CallOptions {
  readonly offset?: number | undefined;
  readonly limit?: number | undefined;
}

/**
 * The options of `factory.openSession`.
 *
 * @example
 * await using session = factory.openSession({ executorType: 'BATCH' });
 */
export interface SessionOptions {
  /** Each statement commits by itself. Default: false. */
  readonly autoCommit?: boolean | undefined;
  readonly executorType?: ExecutorType | undefined;
  readonly isolation?: Isolation | undefined;
  /** A pg client, mysql2 connection or better-sqlite3 Database of the application's. It is never closed. */
  readonly connection?: object | undefined;
}

/** What a result handler is given beside each object. */
export interface ResultContext {
  /** How many objects the handler has been given, this one included. */
  readonly count: number;
  stop(): void;
}

/** The next row waits for a promise that it returns. */
export type ResultHandler<T> = (object: T, context: ResultContext) => Awaitable<unknown>;

/** The outcome of one batch: writes in a row that had the same statement and SQL. */
export interface BatchResult {
  readonly statement: string;
  readonly sql: string;
  /** One for each call. */
  readonly updateCounts: number[];
}

/**
 * Filled by the declarations that `batisjs types` writes: for each id, the statement's `kind` ('select' or 'write'),
 * its `parameter` and its `result`.
 */
export interface Statements {
  /** Not a statement: it only keeps the interface from being empty. */
  readonly [Symbol.toStringTag]?: never;
}

/** Each call's id is a statement's full id, or its last part where that is unambiguous. */
export interface SqlSession extends StatementCalls, AsyncDisposable {
  /**
   * Sends the writes that the BATCH executor has queued, and gives their counts.
   *
   * @example
   * for (const name of ['Ann', 'Bob']) await session.insert('shop.UserMapper.add', { name });
   * const [batch] = await session.flushStatements();
   * console.log(batch?.updateCounts);
   */
  flushStatements(): Promise<BatchResult[]>;
  /**
   * Commits the work of a session from `openSession`.
   *
   * @example
   * await session.insert('shop.UserMapper.add', user);
   * await session.commit();
   */
  commit(): Promise<void>;
  /**
   * Undoes what a session from `openSession` has done since its last commit.
   *
   * @example
   * if ((await session.update('shop.UserMapper.rename', user)) !== 1) await session.rollback();
   */
  rollback(): Promise<void>;
  /**
   * Empties this session's local cache.
   *
   * @example
   * await session.clearCache();
   */
  clearCache(): Promise<void>;
  /**
   * Rolls back what was not committed, and gives the connection back.
   *
   * @example
   * await using session = factory.openSession(); // Calls close() at the end of the block.
   */
  close(): Promise<void>;
  /**
   * A mapper whose calls run in this session.
   *
   * @example
   * const found = await session.getMapper(UserMapper).search('Ann');
   */
  getMapper<T extends object>(type: Class<T>): T;
  /** A method for each statement of the namespace. A select gives a list unless `methods` says otherwise. */
  getMapper<T extends object = NamespaceMapper>(namespace: string, methods?: MapperMethods): T;
}

// The calls that take a statement's id, in two forms. Without declarations, none of the checking is in the way.

type StatementCalls = [Declared] extends [never] ? PlainCalls : DeclaredCalls;

interface PlainCalls {
  /**
   * The row, or null. More than one is a TooManyResultsError.
   *
   * @example
   * const user = await session.selectOne<User>('shop.UserMapper.findById', 1);
   */
  selectOne<T = Row>(id: string, parameter?: unknown, options?: CallOptions): Promise<T | null>;
  /**
   * The rows, as objects.
   *
   * @example
   * const found = await session.selectList<User>('shop.UserMapper.search', { name: 'Ann' });
   */
  selectList<T = Row>(id: string, parameter?: unknown, options?: SelectOptions): Promise<T[]>;
  /**
   * The rows by their property `key`.
   *
   * @example
   * const byId = await session.selectMap<User, number>('shop.UserMapper.search', {}, 'id');
   */
  selectMap<T = Row, Key = unknown>(
    id: string,
    parameter: unknown,
    key: string,
    options?: SelectOptions,
  ): Promise<Map<Key, T>>;
  /**
   * Streams the rows. Nothing runs before the iteration starts, and leaving it early frees the cursor.
   *
   * @example
   * for await (const user of session.selectCursor<User>('shop.UserMapper.search', {})) console.log(user.name);
   */
  selectCursor<T = Row>(id: string, parameter?: unknown, options?: SelectOptions): AsyncGenerator<T, void, undefined>;
  /**
   * Streams the rows to `handler`.
   *
   * @example
   * await session.select<User>('shop.UserMapper.search', {}, (user) => console.log(user.name));
   */
  select<T = Row>(id: string, parameter: unknown, handler: ResultHandler<T>, options?: SelectOptions): Promise<void>;
  /**
   * Gives the number of rows. With `useGeneratedKeys` or a `<selectKey>`, the parameter is given its key.
   *
   * @example
   * await session.insert('shop.UserMapper.add', user);
   * console.log(user.id);
   */
  insert(id: string, parameter?: unknown, options?: CallOptions): Promise<number>;
  /**
   * Gives the number of rows.
   *
   * @example
   * const count = await session.update('shop.UserMapper.rename', { id: 1, name: 'Anne' });
   */
  update(id: string, parameter?: unknown, options?: CallOptions): Promise<number>;
  /**
   * Gives the number of rows.
   *
   * @example
   * const count = await session.delete('shop.UserMapper.remove', 1);
   */
  delete(id: string, parameter?: unknown, options?: CallOptions): Promise<number>;
}

type Declared = Extract<keyof Statements, string>;
type IdsOf<Kind> = { [Id in Declared]: Statements[Id] extends { kind: Kind } ? Id : never }[Declared];
type PartOf<Id, Part extends string, Otherwise> = Id extends Declared
  ? Statements[Id] extends Record<Part, infer Type>
    ? Type
    : never
  : Otherwise;

/** Any string, spelt so that an editor still offers the ids. */
type AnyId<Kind, Ids = IdsOf<Kind>> = Ids | (string & Record<never, never>);
/** An id that is written out must be declared. One that is computed can't be checked. */
type Known<Id, Kind> = string extends Id ? Id : Id extends IdsOf<Kind> ? Id : IdsOf<Kind>;
type ParameterOf<Id> = string extends Id ? unknown : PartOf<Id, 'parameter', unknown>;
type ResultOf<Id, T> = string extends Id ? T : PartOf<Id, 'result', T>;
type Rest<Id, Options extends unknown[]> =
  undefined extends ParameterOf<Id>
    ? [parameter?: ParameterOf<Id>, ...Options]
    : [parameter: ParameterOf<Id>, ...Options];

/** A type argument, as in `selectOne<User>(…)`, takes the place of what is declared for the id. */
interface DeclaredCalls {
  /**
   * The row, or null. More than one is a TooManyResultsError.
   *
   * @example
   * const user = await session.selectOne<User>('shop.UserMapper.findById', 1);
   */
  selectOne<T = Row, Id extends string = AnyId<'select'>>(
    id: Known<Id, 'select'>,
    ...rest: Rest<Id, [options?: CallOptions]>
  ): Promise<ResultOf<Id, T> | null>;
  /**
   * The rows, as objects.
   *
   * @example
   * const found = await session.selectList<User>('shop.UserMapper.search', { name: 'Ann' });
   */
  selectList<T = Row, Id extends string = AnyId<'select'>>(
    id: Known<Id, 'select'>,
    ...rest: Rest<Id, [options?: SelectOptions]>
  ): Promise<ResultOf<Id, T>[]>;
  /**
   * The rows by their property `key`.
   *
   * @example
   * const byId = await session.selectMap<User, number>('shop.UserMapper.search', {}, 'id');
   */
  selectMap<T = Row, Key = unknown, Id extends string = AnyId<'select'>>(
    id: Known<Id, 'select'>,
    parameter: ParameterOf<Id>,
    key: string,
    options?: SelectOptions,
  ): Promise<Map<Key, ResultOf<Id, T>>>;
  /**
   * Streams the rows. Nothing runs before the iteration starts, and leaving it early frees the cursor.
   *
   * @example
   * for await (const user of session.selectCursor<User>('shop.UserMapper.search', {})) console.log(user.name);
   */
  selectCursor<T = Row, Id extends string = AnyId<'select'>>(
    id: Known<Id, 'select'>,
    ...rest: Rest<Id, [options?: SelectOptions]>
  ): AsyncGenerator<ResultOf<Id, T>, void, undefined>;
  /**
   * Streams the rows to `handler`.
   *
   * @example
   * await session.select<User>('shop.UserMapper.search', {}, (user) => console.log(user.name));
   */
  select<T = Row, Id extends string = AnyId<'select'>>(
    id: Known<Id, 'select'>,
    parameter: ParameterOf<Id>,
    handler: ResultHandler<ResultOf<Id, T>>,
    options?: SelectOptions,
  ): Promise<void>;
  /**
   * Gives the number of rows. With `useGeneratedKeys` or a `<selectKey>`, the parameter is given its key.
   *
   * @example
   * await session.insert('shop.UserMapper.add', user);
   */
  insert<Id extends string>(id: Known<Id, 'write'>, ...rest: Rest<Id, [options?: CallOptions]>): Promise<number>;
  /**
   * Gives the number of rows.
   *
   * @example
   * const count = await session.update('shop.UserMapper.rename', { id: 1, name: 'Anne' });
   */
  update<Id extends string>(id: Known<Id, 'write'>, ...rest: Rest<Id, [options?: CallOptions]>): Promise<number>;
  /**
   * Gives the number of rows.
   *
   * @example
   * const count = await session.delete('shop.UserMapper.remove', 1);
   */
  delete<Id extends string>(id: Known<Id, 'write'>, ...rest: Rest<Id, [options?: CallOptions]>): Promise<number>;
}
