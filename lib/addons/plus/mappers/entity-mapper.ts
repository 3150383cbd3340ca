import { TooManyResultsError } from '../../../base/errors';
import { isCollection, isScalar, type Row } from '../../../base/support/values';
import { KEEPS_CALL, type OwnMethod } from '../../../runtime/session/mappers/mapper-context';
import type { BatchResult, ResultHandler } from '../../../runtime/session/sql-session';
import { isBlank, keyOf } from '../entities/entity';
import { Page } from '../page';
import { entriesOf } from '../wrappers/comparisons';
import { QueryWrapper } from '../wrappers/query-wrappers';
import { Wrapper } from '../wrappers/wrapper';
import { Gateway, SAVING } from './gateway';
import { isOtherOverload } from './overloads';
import { rowsOf } from './rows';
import {
  DEFAULT_BATCH_SIZE,
  entityToFill,
  idOf,
  insertAll,
  insertOrUpdateAll,
  updateAll,
  type InsertTest,
} from './writes';

/** The value of a primary key. */
export type Id = string | number | bigint | Date | Uint8Array;
/** An entity of which only some properties are given. Null and a missing property are the same. */
export type Some<T> = { [K in keyof T]?: T[K] | null | undefined };
export type Many<T> = readonly T[] | ReadonlySet<T>;
/** Values by the names of their columns. */
export type ColumnMap = Readonly<Row> | ReadonlyMap<string, unknown>;
export type Where<T> = Wrapper<T> | null;

/**
 * The methods of a BaseMapper. Extend it to give all your mappers more, and pass your class to `BaseMapper`. A statement
 * of the mapper's own takes the place of the built-in one of its name.
 */
export class EntityMapper<T> {
  /**
   * Inserts the properties that are not null. The entity is given its id and fills.
   *
   * @example
   * await users.insert({ name: 'Ann', age: 30 });
   */
  insert(entity: Some<T>): Promise<number>;
  /** Inserts them all in batches, in one transaction or in the surrounding one. */
  insert(entities: Many<Some<T>>, batchSize?: number): Promise<BatchResult[]>;
  async insert(given: unknown, batchSize = DEFAULT_BATCH_SIZE): Promise<number | BatchResult[]> {
    const gateway = Gateway.of(this);
    if (isCollection(given)) return await insertAll(gateway, given, batchSize);
    return await gateway.session.update(gateway.statement('insert').id, gateway.checkRow('insert', given));
  }

  /** Updates the row with the entity's id if there is one, and else inserts. Says whether a row was written. */
  insertOrUpdate(entity: Some<T>): Promise<boolean>;
  insertOrUpdate(entities: Many<Some<T>>, batchSize?: number): Promise<BatchResult[]>;
  insertOrUpdate<E extends Some<T>>(
    entities: Many<E>,
    isNew: InsertTest<E>,
    batchSize?: number,
  ): Promise<BatchResult[]>;
  async insertOrUpdate(
    given: unknown,
    second?: number | InsertTest<never>,
    third?: number,
  ): Promise<boolean | BatchResult[]> {
    const gateway = Gateway.of(this);
    const [isNew, batchSize = DEFAULT_BATCH_SIZE] =
      typeof second === 'function' ? [second, third] : [undefined, second];
    if (isCollection(given)) return await insertOrUpdateAll(gateway, given as Iterable<never>, batchSize, isNew);
    const entity = gateway.checkEntity('insertOrUpdate', given);
    const id = idOf(gateway, 'insertOrUpdate', entity);
    if (isBlank(id)) return (await this.insert(entity)) > 0;
    return await gateway.inSeries(SAVING, [entity], async () => {
      const exists = (await this.selectById(id as Id)) !== null;
      return (await (exists ? this.updateById(entity) : this.insert(entity))) > 0;
    });
  }

  /**
   * Sets the properties that are not null, in the row with the entity's id.
   *
   * @example
   * await users.updateById({ id: 7, name: 'Anne' });
   */
  updateById(entity: Some<T>): Promise<number>;
  updateById(entities: Many<Some<T>>, batchSize?: number): Promise<BatchResult[]>;
  async updateById(given: unknown, batchSize = DEFAULT_BATCH_SIZE): Promise<number | BatchResult[]> {
    const gateway = Gateway.of(this);
    if (isCollection(given)) return await updateAll(gateway, given, batchSize);
    if (gateway.statement('updateById').isBuiltIn) idOf(gateway, 'updateById', given);
    return await gateway.write('updateById', { et: gateway.checkRow('updateById', given) });
  }

  /**
   * Sets what the wrapper's `set` says, in the rows that it matches. With no entity, nothing is filled.
   *
   * @example
   * await users.update(new LambdaUpdateWrapper<User>().set('email', null).eq('id', 7));
   */
  update(wrapper: Wrapper<T>): Promise<number>;
  /** Also sets the entity's properties that are not null. A null wrapper means all rows. */
  update(entity: Some<T> | null, wrapper: Where<T>): Promise<number>;
  async update(...args: unknown[]): Promise<number> {
    const gateway = Gateway.of(this);
    const [entity, wrapper] = args[0] instanceof Wrapper && args.length === 1 ? [null, args[0]] : args;
    const et = entity === null || entity === undefined ? null : gateway.checkRow('update', entity);
    return await gateway.write('update', { et, ew: gateway.checkWrapper('update', wrapper) });
  }

  /**
   * Takes an id or an entity. A logical delete also sets the fields that an update fills, unless `useFill` is false.
   *
   * @example
   * await users.deleteById(7);
   */
  async deleteById(given: Id | Some<T>, useFill = true): Promise<number> {
    const gateway = Gateway.of(this);
    const statement = gateway.statement('deleteById');
    const id = isScalar(given) || statement.isBuiltIn ? idOf(gateway, 'deleteById', given) : undefined;
    const filled = useFill && isScalar(given) && entityToFill(gateway);
    return await gateway.session.update(
      statement.id,
      filled ? Object.assign(filled, { [keyOf(gateway.entity).property]: id }) : given,
    );
  }

  /** Takes ids or entities. */
  async deleteByIds(given: Many<Id | Some<T>>, useFill = true): Promise<number> {
    const gateway = Gateway.of(this);
    const items = gateway.checkList('deleteByIds', given ?? []);
    if (items.length === 0) return 0;
    const mpFillEt = (useFill && entityToFill(gateway)) || null;
    if (!gateway.statement('deleteByIds').isBuiltIn)
      return await gateway.write('deleteByIds', { coll: items, mpFillEt });
    const coll = items.map((item) => idOf(gateway, 'deleteByIds', item));
    return await gateway.write('deleteByIds', { coll, mpFillEt, entities: items.filter((item) => !isScalar(item)) });
  }

  /** The older name of `deleteByIds`. */
  async deleteBatchIds(given: Many<Id | Some<T>>): Promise<number> {
    const gateway = Gateway.of(this);
    return await (gateway.find('deleteBatchIds')
      ? gateway.write('deleteBatchIds', { coll: given })
      : this.deleteByIds(given));
  }

  /** Deletes the rows whose columns have these values. An empty map means all rows. */
  async deleteByMap(columns: ColumnMap): Promise<number> {
    const gateway = Gateway.of(this);
    if (columns === undefined) throw gateway.refusal('deleteByMap', 'takes columns and their values, not undefined');
    return await (gateway.find('deleteByMap')
      ? gateway.write('deleteByMap', { cm: columns })
      : this.delete(matching(columns)));
  }

  /** Deletes the rows that the wrapper matches. Null means all rows. */
  async delete(wrapper: Where<T>): Promise<number> {
    const gateway = Gateway.of(this);
    return await gateway.write('delete', { ew: gateway.checkWrapper('delete', wrapper) });
  }

  /**
   * The row with this id, or null.
   *
   * @example
   * const user = await users.selectById(7);
   */
  async selectById(id: Id | null | undefined): Promise<T | null> {
    const gateway = Gateway.of(this);
    return await gateway.session.selectOne<T>(gateway.statement('selectById').id, gateway.checkId('selectById', id));
  }

  selectByIds(ids: Many<Id>): Promise<T[]>;
  selectByIds(ids: Many<Id>, handler: ResultHandler<T>): Promise<void>;
  async selectByIds(ids: Many<Id>, handler?: ResultHandler<T>): Promise<unknown> {
    const gateway = Gateway.of(this);
    const coll = gateway.checkList('selectByIds', ids).map((id) => gateway.checkId('selectByIds', id));
    if (coll.length === 0 && gateway.statement('selectByIds').isBuiltIn) return handler ? undefined : [];
    return await gateway.select('selectByIds', { coll }, handler);
  }

  /** The older name of `selectByIds`. */
  selectBatchIds(ids: Many<Id>): Promise<T[]>;
  selectBatchIds(ids: Many<Id>, handler: ResultHandler<T>): Promise<void>;
  async selectBatchIds(ids: Many<Id>, handler?: ResultHandler<T>): Promise<unknown> {
    const gateway = Gateway.of(this);
    if (gateway.find('selectBatchIds')) return await gateway.select('selectBatchIds', { coll: ids }, handler);
    return await (handler ? this.selectByIds(ids, handler) : this.selectByIds(ids));
  }

  /** The rows whose columns have these values. */
  selectByMap(columns: ColumnMap): Promise<T[]>;
  selectByMap(columns: ColumnMap, handler: ResultHandler<T>): Promise<void>;
  async selectByMap(columns: ColumnMap, handler?: ResultHandler<T>): Promise<unknown> {
    const gateway = Gateway.of(this);
    if (columns === undefined) throw gateway.refusal('selectByMap', 'takes columns and their values, not undefined');
    if (gateway.find('selectByMap')) return await gateway.select('selectByMap', { cm: columns }, handler);
    return await (handler ? this.selectList(matching(columns), handler) : this.selectList(matching(columns)));
  }

  /**
   * The one row that matches, or null. Several are an error, unless `throwIfMany` is false: then it is the first.
   *
   * @example
   * const ann = await users.selectOne(new LambdaQueryWrapper<User>().eq('email', 'ann@example.com'));
   */
  async selectOne(wrapper?: Where<T>, throwIfMany = true): Promise<T | null> {
    const rows = (await (Gateway.of(this).find('selectOne')
      ? select(this, 'selectOne', [wrapper])
      : this.selectList(wrapper))) as T[];
    if (rows.length > 1 && throwIfMany)
      throw new TooManyResultsError(`selectOne found ${rows.length} rows. It takes one or none.`);
    return rows[0] ?? null;
  }

  async exists(wrapper?: Where<T>): Promise<boolean> {
    return (await this.selectCount(wrapper)) > 0;
  }

  /**
   * How many rows the wrapper matches.
   *
   * @example
   * const adults = await users.selectCount(new LambdaQueryWrapper<User>().ge('age', 18));
   */
  async selectCount(wrapper?: Where<T>): Promise<number> {
    const gateway = Gateway.of(this);
    const statement = gateway.statement('selectCount');
    const parameter = gateway.parameterFor(statement, { ew: gateway.checkWrapper('selectCount', wrapper ?? null) });
    return Number(await gateway.session.selectOne(statement.id, parameter));
  }

  /**
   * The rows that the wrapper matches. After a page, only that page's.
   *
   * @example
   * const adults = await users.selectList(new LambdaQueryWrapper<User>().ge('age', 18));
   */
  selectList(wrapper?: Where<T>): Promise<T[]>;
  selectList(wrapper: Where<T>, handler: ResultHandler<T>): Promise<void>;
  selectList(page: Page | null, wrapper?: Where<T>): Promise<T[]>;
  selectList(page: Page | null, wrapper: Where<T>, handler: ResultHandler<T>): Promise<void>;
  selectList(...args: unknown[]): Promise<unknown> {
    return select(this, 'selectList', args);
  }

  /** As `selectList`, with each row's columns as they are. */
  selectMaps(wrapper?: Where<T>): Promise<Row[]>;
  selectMaps(wrapper: Where<T>, handler: ResultHandler<Row>): Promise<void>;
  selectMaps(page: Page | null, wrapper?: Where<T>): Promise<Row[]>;
  selectMaps(page: Page | null, wrapper: Where<T>, handler: ResultHandler<Row>): Promise<void>;
  selectMaps(...args: unknown[]): Promise<unknown> {
    return select(this, 'selectMaps', args);
  }

  /** The first column of each row. */
  selectObjs<V = unknown>(wrapper?: Where<T>): Promise<V[]>;
  selectObjs<V = unknown>(wrapper: Where<T>, handler: ResultHandler<V>): Promise<void>;
  selectObjs(...args: unknown[]): Promise<unknown> {
    return select(this, 'selectObjs', args);
  }

  /**
   * Gives the page that it was given, with its `records` and `total`.
   *
   * @example
   * const { records, total } = await users.selectPage(new Page(1, 20), new LambdaQueryWrapper<User>().orderByAsc('id'));
   */
  async selectPage<P extends Page>(page: P, wrapper?: Where<T>): Promise<Page<T> & Omit<P, keyof Page>> {
    return (await selectPage(this, 'selectPage', page, wrapper, () => this.selectList(page, wrapper))) as Page<T> & P;
  }

  /** As `selectPage`, with each row's columns as they are. */
  async selectMapsPage<P extends Page>(page: P, wrapper?: Where<T>): Promise<Page<Row> & Omit<P, keyof Page>> {
    return (await selectPage(this, 'selectMapsPage', page, wrapper, () =>
      this.selectMaps(page, wrapper),
    )) as Page<Row> & P;
  }

  /** Not for applications. */
  [KEEPS_CALL](own: OwnMethod, args: readonly unknown[]): boolean {
    return isOtherOverload(own, args);
  }
}

function matching(columns: ColumnMap): Wrapper<never> {
  return new QueryWrapper().allEq(new Map(entriesOf(columns) as [string, unknown][]));
}

/** Takes a page, a wrapper and a handler, each of which may be left out. */
async function select(mapper: object, name: string, args: readonly unknown[]): Promise<unknown> {
  const gateway = Gateway.of(mapper);
  const last = args.at(-1);
  const handler = typeof last === 'function' ? (last as ResultHandler<never>) : undefined;
  const given = handler ? args.slice(0, -1) : args;
  const hasPage = given[0] instanceof Page || (given.length === 2 && (given[0] === null || given[0] === undefined));
  if (given.slice(hasPage ? 2 : 1).some((arg) => arg !== undefined))
    throw gateway.refusal(name, 'takes a Page, a wrapper and a handler, in that order');
  const ew = gateway.checkWrapper(name, given[hasPage ? 1 : 0] ?? null);
  return await gateway.select(name, hasPage ? { page: given[0], ew } : { ew }, handler);
}

async function selectPage(
  mapper: object,
  name: string,
  page: Page,
  wrapper: unknown,
  list: () => Promise<unknown>,
): Promise<Page> {
  const gateway = Gateway.of(mapper);
  if (!(page instanceof Page)) throw gateway.refusal(name, 'takes a Page first');
  page.records = await rowsOf(gateway.find(name) ? select(mapper, name, [page, wrapper]) : list());
  return page;
}
