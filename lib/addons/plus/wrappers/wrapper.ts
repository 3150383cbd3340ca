import { BindingError } from '../../../base/errors';
import type { Row } from '../../../base/support/values';
import type { TypeReference } from '../../../jvm/types/java-type';
import { offerBuiltSql } from '../../../mapping/dynamic-sql/statement-extension';
import { declareComplete, type CompleteClass } from '../../../mapping/types/complete-classes';
import { COPY_ITSELF } from '../../../runtime/session/execution/parameter-copy';
import { takesPart } from '../entities/entity';
import { copyOfClauses, emptyClauses, segmentOf, type Clauses } from './clauses';
import { checkExample, checkIsExample } from './example';
import { Segments } from './segments';
import { declareType, namedValues, SqlContext, type Values } from './sql-context';

/** All that a wrapper holds. `lambda()` gives a second wrapper over the same state. */
export interface WrapperState {
  clauses: Clauses;
  values: Values;
  example: object | null;
  entityType: TypeReference | undefined;
}

/** The property that holds a wrapper's state, so that a subclass is free to use any name. */
export const STATE = Symbol('state');

/**
 * Conditions that are built in code. XML reads each getter here as a property of the argument `ew`.
 *
 * @example
 * <select id="withOrders">select * from users u join orders o on o.user_id = u.id ${ew.customSqlSegment}</select>
 */
export abstract class Wrapper<T> {
  /** Never set. It makes the compiler refuse a wrapper of another entity. */
  declare readonly ofEntity?: T;
  /** Not for applications. */
  [STATE]: WrapperState = {
    clauses: emptyClauses(),
    values: { alias: 'ew', count: 0, byName: {}, unnamed: [], equalities: [] },
    example: null,
    entityType: undefined,
  };

  /** Takes an entity whose properties the rows must match, or the entity's name in the `types` option, or its class. */
  constructor(entity?: Partial<T> | TypeReference | null) {
    if (typeof entity === 'string' || typeof entity === 'function') this.setEntityClass(entity);
    else if (entity !== undefined) this.setEntity(entity);
  }

  /** A wrapper that is a statement's whole parameter still answers to `ew`. */
  get ew(): this {
    return this;
  }

  /** The entity whose properties the rows must match. */
  get entity(): Readonly<Partial<T>> | null {
    const { example } = this[STATE];
    if (!example) return null;
    const { entity, writes } = contextOf(this);
    if (entity) checkExample(example, entity, writes);
    declareType(this, 'entity', entity?.name);
    return example as Partial<T>;
  }

  /** The values that its SQL binds, by the names in their `#{}`. */
  get paramNameValuePairs(): Readonly<Row> {
    return namedValues(this[STATE].values);
  }

  /** The rows must also match each property of this entity that is not null. */
  setEntity(entity: object | null): this {
    if (entity !== null) checkIsExample(entity, entity instanceof Wrapper);
    this[STATE].example = entity;
    return this;
  }

  /** Names the entity whose properties it speaks of. Default: that of the mapper that runs it. */
  setEntityClass(type: TypeReference): this {
    this[STATE].entityType = type;
    return this;
  }

  /** For a statement in which the wrapper's argument is not named `ew`. */
  setParamAlias(alias: string): this {
    if (!/^[\w$]+(?:\.[\w$]+)*$/.test(alias)) throw new BindingError('setParamAlias takes the name of an argument.');
    this[STATE].values.alias = alias;
    return this;
  }

  getEntity(): Readonly<Partial<T>> | null {
    return this.entity;
  }

  /** What the constructor or `setEntityClass` was given. */
  getEntityClass(): TypeReference | null {
    return this[STATE].entityType ?? null;
  }

  getParamAlias(): string {
    return this[STATE].values.alias;
  }

  getParamNameValuePairs(): Readonly<Row> {
    return this.paramNameValuePairs;
  }

  /** Its clauses one by one, as in `${ew.expression.orderBy.sqlSegment}`. */
  getExpression(): Segments {
    return new Segments(this[STATE].clauses, (write) => built(this, write(contextOf(this))));
  }

  /** The conditions in parentheses, then GROUP BY, HAVING, ORDER BY and `last`. */
  getSqlSegment(): string {
    return built(this, segmentOf(this[STATE].clauses, contextOf(this)));
  }

  /** The same, after WHERE if there is a condition. As in Java, it leaves out the entity and logical deletion. */
  getCustomSqlSegment(): string {
    const segment = this.getSqlSegment();
    return this.isEmptyOfNormal() ? segment : built(this, `WHERE ${segment}`);
  }

  /** `getSqlSegment` with `?` for each value. */
  getTargetSql(): string {
    return this.getSqlSegment().replace(/#\{.+?\}/g, '?');
  }

  getSqlSelect(): string | null {
    const { select } = this[STATE].clauses;
    return select === undefined ? null : built(this, contextOf(this).text(select));
  }

  getSqlSet(): string | null {
    const { set } = this[STATE].clauses;
    return set.length === 0 ? null : built(this, contextOf(this).join(set, ','));
  }

  getSqlFirst(): string | null {
    const { first } = this[STATE].clauses;
    return first === undefined ? null : built(this, first);
  }

  getSqlComment(): string | null {
    const { comment } = this[STATE].clauses;
    return comment === undefined ? null : built(this, `/* ${comment} */`);
  }

  /** It has no condition, its entity aside. */
  isEmptyOfNormal(): boolean {
    return this[STATE].clauses.where.length === 0;
  }

  isNonEmptyOfNormal(): boolean {
    return !this.isEmptyOfNormal();
  }

  /** No property of its entity is a condition. */
  isEmptyOfEntity(): boolean {
    const { example } = this[STATE];
    if (!example) return true;
    const { key, fields } = contextOf(this).entity ?? {};
    if (!fields) return Object.values(example).every((value) => value === null || value === undefined);
    if (key && key.valueIn(example) !== null) return false;
    return !fields.some(({ valueIn, strategies }) => takesPart(strategies.where, valueIn(example)));
  }

  isNonEmptyOfEntity(): boolean {
    return !this.isEmptyOfEntity();
  }

  isEmptyOfWhere(): boolean {
    return this.isEmptyOfNormal() && this.isEmptyOfEntity();
  }

  isNonEmptyOfWhere(): boolean {
    return !this.isEmptyOfWhere();
  }

  /** It has no order and no limit of its own, so the entity's `orderBy` fields apply. */
  isUseAnnotationOrderBy(): boolean {
    const { orderBy, hasOwnSql } = this[STATE].clauses;
    return orderBy.length === 0 && !(hasOwnSql && /\b(?:order\s+by|limit)\b/i.test(this.getSqlSegment()));
  }

  /** Forgets its entity, conditions and values. */
  clear(): void {
    const state = this[STATE];
    Object.assign(state, {
      clauses: emptyClauses(),
      values: { ...state.values, count: 0, byName: {}, unnamed: [], equalities: [] },
      example: null,
    });
  }

  /** A wrapper of the same class, which later calls on this one leave alone. */
  clone(): this {
    return this[COPY_ITSELF]((member) => member);
  }

  /** Not for applications. */
  [COPY_ITSELF](copy: (member: unknown) => unknown): this {
    const { clauses, values, example, entityType } = this[STATE];
    const byName: Row = {};
    for (const name in values.byName) byName[name] = copy(values.byName[name]);
    const unnamed = values.unnamed.map(({ first, items }) => ({ first, items: items.map((item) => copy(item)) }));
    return withState(this, {
      clauses: copyOfClauses(clauses),
      values: { ...values, byName, unnamed, equalities: [...values.equalities] },
      example: example && shallowCopy(copy(example) as object),
      entityType,
    });
  }
}

/** Another wrapper of the same class. No constructor runs, since a subclass's may need arguments. */
export function withState<W extends Wrapper<unknown>>(wrapper: W, state: WrapperState): W {
  return Object.assign(shallowCopy(wrapper), { [STATE]: state });
}

function shallowCopy<T extends object>(object: T): T {
  return Object.assign(Object.create(Reflect.getPrototypeOf(object)) as T, object);
}

function contextOf({ [STATE]: { values, entityType, example } }: Wrapper<unknown>): SqlContext {
  return new SqlContext(values, entityType, example);
}

function built(wrapper: Wrapper<unknown>, sql: string): string {
  return offerBuiltSql(sql, wrapper[STATE].clauses.hasOwnSql);
}

export const WRAPPER_CLASS: CompleteClass = {
  label: 'A wrapper',
  javaOnly: ['lastSql', 'paramNameSeq', 'typedThis', 'columnMap', 'class'],
};

declareComplete([Wrapper], WRAPPER_CLASS);
