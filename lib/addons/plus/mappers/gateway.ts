import { BindingError, blameStatement } from '../../../base/errors';
import { getProperty } from '../../../base/support/properties';
import { describeValue, isArray, isCollection, isPlainObject, isScalar, type Row } from '../../../base/support/values';
import { withSettingsOf } from '../../../base/support/wrap-method';
import type { EarlyFills } from '../../../mapping/dynamic-sql/early-fills';
import type { Statement } from '../../../mapping/mapper/statement';
import { RUN_SERIES, type RunsSeries } from '../../../runtime/session/execution/series';
import { factoriesOf } from '../../../runtime/session/find-factory';
import { MAPPER_CONTEXT, type MapperContext } from '../../../runtime/session/mappers/mapper-context';
import { packArguments } from '../../../runtime/session/mappers/method-plan';
import type { BatchResult, ResultHandler, SqlSession } from '../../../runtime/session/sql-session';
import { keyOf, type Entity } from '../entities/entity';
import { Page } from '../page';
import { isPagination } from '../plugins/pagination';
import { asPlusStatement } from '../plus-statement';
import { Wrapper } from '../wrappers/wrapper';
import { EntityBatch } from './batch';

/** Text that is more than the whole number with which it starts. */
const STARTS_AS_NUMBER = /^\s*[-+]?\d+\s*[^\d\s]|^\s*[-+]?\d+\s+\d/;

type WriteMethod = 'insert' | 'update' | 'updateById' | 'insertOrUpdate';

/** Says which write an entity will get. Undefined where only the database, or the application's own test, can tell. */
type WriteOf = (entity: object) => WriteMethod | undefined;

/** The statements of `insertOrUpdate`. */
export const SAVING = ['selectById', 'insert', 'updateById'];

const gateways = new WeakMap<MapperContext, Gateway>();
const warnedOfPaging = new WeakSet<object>();

/** Runs the statements of one BaseMapper, built in or its own, on the mapper's session. */
export class Gateway {
  readonly session: SqlSession;
  readonly #ids = new Map<string, string>();

  private constructor(
    private readonly mapperContext: MapperContext,
    private readonly mapper: object,
  ) {
    this.session = mapperContext.session;
  }

  static of(mapper: object): Gateway {
    const mapperContext = (mapper as { [MAPPER_CONTEXT]?: MapperContext } | undefined)?.[MAPPER_CONTEXT];
    if (!mapperContext)
      throw new BindingError('A BaseMapper must come from getMapper, and its methods must be called on it.');
    let gateway = gateways.get(mapperContext);
    if (!gateway) gateways.set(mapperContext, (gateway = new Gateway(mapperContext, mapper)));
    return gateway;
  }

  get entity(): Entity {
    return asPlusStatement(this.statement('insert').extension)!.entity!;
  }

  /** Undefined unless the mapper has a statement of this name. */
  find(name: string): Statement | undefined {
    let id = this.#ids.get(name);
    if (id === undefined) this.#ids.set(name, (id = `${this.mapperContext.namespaces[0]}.${name}`));
    return this.mapperContext.configuration.mappers.catalog.statements.get(id);
  }

  statement(name: string): Statement {
    const statement = this.find(name);
    if (statement) return statement;
    // A BaseMapper lacks a statement only if that takes an id, and its entity has no key.
    if (name !== 'insert') keyOf(this.entity);
    throw new BindingError(`${this.mapperContext.namespaces[0]} has no entity. Extend BaseMapper('its.Entity').`);
  }

  /** Hand-written SQL may also read the arguments by position. */
  parameterFor({ isBuiltIn }: Statement, named: Row): unknown {
    return isBuiltIn ? named : packArguments(Object.values(named), Object.keys(named), true);
  }

  write(name: string, named: Row): Promise<number> {
    const statement = this.statement(name);
    return this.session.update(statement.id, this.parameterFor(statement, named));
  }

  /** Gives the rows, or else hands them to `handler`. */
  async select(name: string, named: Row, handler?: ResultHandler<never>): Promise<unknown[] | void> {
    const statement = this.statement(name);
    const { page } = named;
    if (page instanceof Page) this.#warnUnlessPaged();
    if (!handler) return await this.session.selectList(statement.id, this.parameterFor(statement, named));
    if (!(page instanceof Page))
      return await this.session.select(statement.id, this.parameterFor(statement, named), handler);

    // Plugins don't see a select with a handler, so the page is read as a list. As in Java, it is not counted.
    const uncounted = Object.assign(new Page(), page, { searchCount: false });
    const rows = await this.session.selectList<never>(
      statement.id,
      this.parameterFor(statement, { ...named, page: uncounted }),
    );
    page.size = uncounted.size;
    let stopped = false;
    const context = { count: 0, stop: (): void => void (stopped = true) };
    while (!stopped && context.count < rows.length) await handler(rows[context.count++]!, context);
  }

  /** Runs work under the `@DataSource` and `@InterceptorIgnore` that the mapper's method of this name has. */
  asMethod<T>(name: WriteMethod, work: () => T): T {
    return withSettingsOf(Reflect.get(this.mapper, name) as object, this.mapper, work);
  }

  /**
   * Captures the tenant now, for a method that calls these statements one after another. It also runs the fills now,
   * for each entity whose write `writeOf` can name.
   */
  inSeries<T>(
    names: readonly string[],
    entities: readonly object[],
    work: () => Promise<T>,
    writeOf?: WriteOf,
  ): Promise<T> {
    const statements = names.flatMap((name) => this.find(name) ?? []);
    const fills = writeOf && statements.some(({ extension }) => extension?.hasFills);
    if (!fills && this.mapperContext.configuration.plugins.length === 0) return work();
    const fillEarly = (earlyFills: EarlyFills, statement: Statement): void => {
      for (const entity of entities) {
        const name = writeOf?.(entity);
        if (name && this.find(name) === statement) asPlusStatement(statement.extension)!.fillEarly(earlyFills, entity);
      }
    };
    const [first] = entities;
    const calls = statements.map((statement) => ({
      statement,
      parameter: statement.kind === 'update' ? this.parameterFor(statement, { et: first }) : first,
    }));
    return (this.session as SqlSession & RunsSeries)[RUN_SERIES]({ calls, fillEarly }, work);
  }

  /** Runs `each` for every item in one transaction, or in the surrounding one, and sends the writes in batches. */
  async inBatches<T>(
    method: WriteMethod,
    items: Iterable<T>,
    size: unknown,
    each: (batch: EntityBatch, item: T) => Promise<void>,
    writeOf: WriteOf = () => method,
  ): Promise<BatchResult[]> {
    if (!Number.isInteger(size) || (size as number) < 1)
      throw new BindingError('A batch size must be a whole number, 1 or more.');
    const all = [...items];
    if (all.length === 0) return [];
    const run = (): Promise<BatchResult[]> =>
      this.inSeries(
        method === 'insertOrUpdate' ? SAVING : [method],
        all as object[],
        () => EntityBatch.run(this, all, size as number, each),
        writeOf,
      );
    const factory = factoriesOf.get(this.mapper);
    return await this.asMethod(method, () => (factory ? factory.transaction(run, { executorType: 'BATCH' }) : run()));
  }

  checkEntity<T>(method: string, entity: T): T & object {
    if (!isScalar(entity) && !isCollection(entity) && !(entity instanceof Wrapper) && !(entity instanceof Promise))
      return entity as T & object;
    throw this.refusal(
      method,
      `takes an entity, not ${entity instanceof Wrapper ? 'a wrapper' : describeValue(entity)}`,
    );
  }

  /** Refuses an entity that has a column's name in place of a property's, since that value would be dropped. */
  checkRow<T>(method: string, given: T): T & object {
    const row = this.checkEntity(method, given);
    const { type, byColumnName } = this.entity;
    for (const name in row) {
      const column = Object.hasOwn(type.shape!.properties!, name) ? undefined : byColumnName.get(name.toLowerCase());
      if (column && column.valueIn(row) === null && getProperty(row, name) !== null && isPlainObject(row))
        throw this.refusal(method, `was given the column "${name}". Write "${column.property}"`);
    }
    return row;
  }

  /** Refuses what is not a wrapper, since it would be read as no condition at all. */
  checkWrapper(method: string, wrapper: unknown): Wrapper<unknown> | null {
    if (wrapper === null || wrapper instanceof Wrapper) return wrapper;
    throw this.refusal(
      method,
      `takes a wrapper, or null for all rows, not ${wrapper === undefined ? 'undefined' : describeValue(wrapper)}`,
    );
  }

  checkId<T>(method: string, id: T): T {
    if (typeof id === 'number' && Math.abs(id) > Number.MAX_SAFE_INTEGER)
      throw this.refusal(
        method,
        'was given an id past 2^53 as a number, which may have been rounded. Pass a bigint or a string',
      );
    if (isArray(id)) throw this.refusal(method, 'takes one id, not an array');
    if (typeof id === 'boolean' || (typeof id === 'string' && STARTS_AS_NUMBER.test(id))) {
      // MySQL reads false as 0, which most text equals, and '1,2' as 1.
      const { type } = keyOf(this.entity);
      const scalar = type.kind === 'scalar' ? type.scalar : undefined;
      if (typeof id === 'boolean' ? scalar !== 'boolean' : scalar === 'long' || scalar === 'integer')
        throw this.refusal(method, `was given ${describeValue(id)} that is no ${type.name} as an id`);
    }
    return id;
  }

  checkList<T>(method: string, items: Iterable<T>): T[] {
    if (isCollection(items)) return [...items] as T[];
    throw this.refusal(method, `takes an array or a Set, not ${describeValue(items)}`);
  }

  refusal(method: string, cause: string): BindingError {
    const { location } = this.statement('insert');
    return blameStatement(new BindingError(`${method} ${cause}.`), {
      id: `${this.mapperContext.namespaces[0]}.${method}`,
      location,
    });
  }

  #warnUnlessPaged(): void {
    const { configuration } = this.mapperContext;
    if (configuration.plugins.some(isPagination) || warnedOfPaging.has(configuration)) return;
    warnedOfPaging.add(configuration);
    configuration.warn('A select was given a Page, and gave all its rows, since the plugins lack pagination().');
  }
}
