import { BindingError, OptimisticLockError } from '../../../base/errors';
import { takeBackUnstored } from '../../../base/support/missed-versions';
import type { Row } from '../../../base/support/values';
import { Page } from '../page';
import { entriesOf } from '../wrappers/comparisons';
import { QueryWrapper } from '../wrappers/query-wrappers';
import type { Wrapper } from '../wrappers/wrapper';
import { LambdaQueryChainWrapper, LambdaUpdateChainWrapper, QueryChainWrapper, UpdateChainWrapper } from './chains';
import { EntityMapper, type ColumnMap, type Id, type Many, type Some, type Where } from './entity-mapper';
import { Gateway, SAVING } from './gateway';
import { rowsOf } from './rows';
import { DEFAULT_BATCH_SIZE, insertAll, insertOrUpdateAll, updateAll } from './writes';

/**
 * MyBatis-Plus's `IService` over a mapper. Its writes say whether a row was written. Its batch methods run in one
 * transaction, or in the surrounding one, and say only whether they were given any entity.
 *
 * @example
 * class UserService extends Service<User, UserMapper> {}
 * const adults = await new UserService(factory.getMapper(UserMapper)).lambdaQuery().ge('age', 18).list();
 */
export class Service<T, M extends EntityMapper<T> = EntityMapper<T>> {
  readonly baseMapper: M;

  constructor(baseMapper: M & EntityMapper<T>) {
    if (!(baseMapper instanceof EntityMapper))
      throw new BindingError('A Service takes a mapper that extends BaseMapper.');
    this.baseMapper = baseMapper;
  }

  getBaseMapper(): M {
    return this.baseMapper;
  }

  /** The entity's name in the `types` option. */
  getEntityClass(): string {
    return Gateway.of(this.baseMapper).entity.name;
  }

  async save(entity: Some<T>): Promise<boolean> {
    return (await this.baseMapper.insert(one(this, 'save', entity))) > 0;
  }

  async saveBatch(entities: Many<Some<T>>, batchSize = DEFAULT_BATCH_SIZE): Promise<boolean> {
    return (await insertAll(Gateway.of(this.baseMapper), entities ?? [], batchSize)).length > 0;
  }

  async saveOrUpdate(entity: Some<T>): Promise<boolean>;
  /** As in releases before 3.5.4: updates the rows that the wrapper matches, and does the usual if there are none. */
  async saveOrUpdate(entity: Some<T>, wrapper: Wrapper<T>): Promise<boolean>;
  async saveOrUpdate(entity: Some<T>, wrapper?: Wrapper<T>): Promise<boolean> {
    // When this method is passed to `Array.map`, its second argument is an index.
    const save = (): Promise<boolean> => this.baseMapper.insertOrUpdate(one(this, 'saveOrUpdate', entity));
    if (typeof wrapper !== 'object' || wrapper === null) return await save();
    const update = async (): Promise<boolean> => (await updatesAny(this, entity, wrapper)) || (await save());
    return await Gateway.of(this.baseMapper).inSeries(SAVING, [one(this, 'saveOrUpdate', entity)], update);
  }

  async saveOrUpdateBatch(entities: Many<Some<T>>, batchSize = DEFAULT_BATCH_SIZE): Promise<boolean> {
    return (await insertOrUpdateAll(Gateway.of(this.baseMapper), entities ?? [], batchSize)).length > 0;
  }

  async updateById(entity: Some<T>): Promise<boolean> {
    return (await this.baseMapper.updateById(one(this, 'updateById', entity))) > 0;
  }

  async updateBatchById(entities: Many<Some<T>>, batchSize = DEFAULT_BATCH_SIZE): Promise<boolean> {
    return (await updateAll(Gateway.of(this.baseMapper), entities ?? [], batchSize)).length > 0;
  }

  /** With no argument, starts a chain over columns. */
  update(): UpdateChainWrapper<T>;
  update(wrapper: Wrapper<T>): Promise<boolean>;
  update(entity: Some<T> | null, wrapper: Where<T>): Promise<boolean>;
  update(...args: unknown[]): UpdateChainWrapper<T> | Promise<boolean> {
    if (args.length === 0) return new UpdateChainWrapper(this.baseMapper);
    const [entity, wrapper] = args.length === 1 ? [null, ...args] : args;
    return this.baseMapper.update(entity as Some<T>, wrapper as Where<T>).then((count) => count > 0);
  }

  async removeById(given: Id | Some<T>, useFill = true): Promise<boolean> {
    return (await (useFill ? this.baseMapper.deleteById(given) : this.baseMapper.deleteById(given, false))) > 0;
  }

  async removeByIds(given: Many<Id | Some<T>>, useFill = true): Promise<boolean> {
    return (await (useFill ? this.baseMapper.deleteByIds(given) : this.baseMapper.deleteByIds(given, false))) > 0;
  }

  /** The same as `removeByIds`. */
  removeBatchByIds(given: Many<Id | Some<T>>, useFill = true): Promise<boolean> {
    return this.removeByIds(given, useFill);
  }

  /** Unlike the mapper's, it refuses an empty map. */
  async removeByMap(columns: ColumnMap): Promise<boolean> {
    if (entriesOf(columns).length === 0) throw new BindingError('removeByMap needs at least one column.');
    return (await this.baseMapper.deleteByMap(columns)) > 0;
  }

  async remove(wrapper: Where<T>): Promise<boolean> {
    return (await this.baseMapper.delete(wrapper)) > 0;
  }

  getById(id: Id | null | undefined): Promise<T | null> {
    return this.baseMapper.selectById(id);
  }

  /** The same as `getById`. */
  getOptById(id: Id | null | undefined): Promise<T | null> {
    return this.getById(id);
  }

  /** The one row that matches, or null. Several are an error, unless `throwIfMany` is false: then it is the first. */
  getOne(wrapper?: Where<T>, throwIfMany = true): Promise<T | null> {
    return throwIfMany ? this.baseMapper.selectOne(wrapper) : this.baseMapper.selectOne(wrapper, false);
  }

  /** The same as `getOne`. */
  getOneOpt(wrapper?: Where<T>, throwIfMany = true): Promise<T | null> {
    return this.getOne(wrapper, throwIfMany);
  }

  /** The first row's columns, or null. */
  async getMap(wrapper?: Where<T>): Promise<Row | null> {
    return (await this.baseMapper.selectMaps(wrapper))[0] ?? null;
  }

  /** What `convert` makes of the first value that is not null. */
  async getObj<V>(wrapper: Where<T>, convert: (value: unknown) => V): Promise<V | null> {
    return (await this.listObjs(wrapper, convert))[0] ?? null;
  }

  exists(wrapper?: Where<T>): Promise<boolean> {
    return this.baseMapper.exists(wrapper);
  }

  count(wrapper: Where<T> = new QueryWrapper()): Promise<number> {
    return this.baseMapper.selectCount(wrapper);
  }

  listByIds(ids: Many<Id>): Promise<T[]> {
    return this.baseMapper.selectByIds(ids);
  }

  listByMap(columns: ColumnMap): Promise<T[]> {
    return this.baseMapper.selectByMap(columns);
  }

  list(wrapper?: Where<T>): Promise<T[]>;
  list(page: Page | null, wrapper?: Where<T>): Promise<T[]>;
  list(...args: unknown[]): Promise<T[]> {
    return rowsOf(this.baseMapper.selectList(...withWrapper<T>(args)));
  }

  listMaps(wrapper?: Where<T>): Promise<Row[]>;
  listMaps(page: Page | null, wrapper?: Where<T>): Promise<Row[]>;
  listMaps(...args: unknown[]): Promise<Row[]> {
    return rowsOf(this.baseMapper.selectMaps(...withWrapper<T>(args)));
  }

  /** The first column of each row. With `convert`, what it makes of those that are not null. */
  listObjs<V = unknown>(wrapper?: Where<T>): Promise<V[]>;
  listObjs<V>(convert: (value: unknown) => V): Promise<V[]>;
  listObjs<V>(wrapper: Where<T>, convert: (value: unknown) => V): Promise<V[]>;
  async listObjs(...args: unknown[]): Promise<unknown[]> {
    const [wrapper, convert] = typeof args[0] === 'function' ? [new QueryWrapper(), args[0]] : args;
    const values = await this.baseMapper.selectObjs(wrapper as Where<T>);
    return convert
      ? values.filter((value) => value !== null).map((value) => (convert as (value: unknown) => unknown)(value))
      : values;
  }

  page<P extends Page>(page: P, wrapper: Where<T> = new QueryWrapper()): Promise<Page<T> & Omit<P, keyof Page>> {
    return this.baseMapper.selectPage(page, wrapper);
  }

  pageMaps<P extends Page>(page: P, wrapper: Where<T> = new QueryWrapper()): Promise<Page<Row> & Omit<P, keyof Page>> {
    return this.baseMapper.selectMapsPage(page, wrapper);
  }

  /** Starts a chain over columns. */
  query(): QueryChainWrapper<T> {
    return new QueryChainWrapper(this.baseMapper);
  }

  /** Starts a chain over properties. The rows must also match those of `entity` that are not null. */
  lambdaQuery(entity?: Partial<T>): LambdaQueryChainWrapper<T> {
    return new LambdaQueryChainWrapper<T>(this.baseMapper, entity);
  }

  /** Starts a chain over properties. */
  lambdaUpdate(): LambdaUpdateChainWrapper<T> {
    return new LambdaUpdateChainWrapper(this.baseMapper);
  }
}

/** Tries an update for which finding no row is no conflict, so that the entity then keeps its version. */
async function updatesAny<T>(service: Service<T>, entity: Some<T>, wrapper: Wrapper<T>): Promise<boolean> {
  const gateway = Gateway.of(service.baseMapper);
  try {
    if (await service.update(entity, wrapper)) return true;
  } catch (error) {
    if (error instanceof OptimisticLockError && !error.batch) return false;
    throw error;
  }
  // A batched write has no count until it is sent.
  const { id } = gateway.statement('update');
  const flushed = await gateway.asMethod('update', () => gateway.session.flushStatements());
  if (flushed.findLast(({ statement }) => statement === id)?.updateCounts.at(-1)) return true;
  takeBackUnstored(entity);
  return false;
}

/** The mapper would take an array for a batch. */
function one<E>({ baseMapper }: { readonly baseMapper: object }, method: string, entity: E): E {
  return Gateway.of(baseMapper).checkEntity(method, entity);
}

/** Hand-written SQL reads `ew` without a test for null, since Java's service always passes a wrapper. */
function withWrapper<T>(args: readonly unknown[]): [Page, Where<T>] {
  const lacksOne = args.length === 0 || (args.length === 1 && args[0] instanceof Page);
  return (lacksOne ? [...args, new QueryWrapper()] : args) as [Page, Where<T>];
}
