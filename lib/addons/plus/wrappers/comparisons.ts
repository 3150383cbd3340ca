import { types } from 'node:util';
import { BindingError } from '../../../base/errors';
import { describeValue, isCollection, isPlainObject } from '../../../base/support/values';
import { isBlank } from '../entities/entity';
import { bound, boundList, unlessFalse, type Conditional } from './arguments';
import { addCondition } from './clauses';
import { checkColumn, isName, type ColumnPosition } from './column-names';
import { RawSql } from './raw-sql';
import type { Target } from './sql-context';
import { STATE, Wrapper } from './wrapper';

/** The columns of a wrapper that takes any name and any value. */
export type AnyColumns = Record<string, unknown>;
/** What a wrapper calls a column: for a lambda wrapper, a property of its entity. */
export type ColumnOf<C> = keyof C & string;
/** A value for a column. A `Long` is typed `number`, and takes a bigint too. */
export type ValueOf<C, K extends keyof C> = C[K] | (number extends C[K] ? bigint : never) | null | undefined;

type Comparison<C, K extends keyof C> = Conditional<[column: K | RawSql, value: ValueOf<C, K>]>;
type Range<C, K extends keyof C> = Conditional<[column: K | RawSql, from: ValueOf<C, K>, to: ValueOf<C, K>]>;
type Match<C> = Conditional<[column: ColumnOf<C> | RawSql, text: string | number | bigint | null | undefined]>;
type Several<V> = readonly V[] | ReadonlySet<V> | null | undefined;
type Pairs<C> = { readonly [K in keyof C]?: ValueOf<C, K> } | ReadonlyMap<ColumnOf<C>, unknown> | null | undefined;

/** The method that says whether a class of wrappers is given properties or columns. */
export const TAKES_PROPERTIES = Symbol('takesProperties');

/** The conditions that compare a column with values. `C` gives the type of each column's values. */
export abstract class Comparisons<T, C> extends Wrapper<T> {
  /** Not for applications. */
  [TAKES_PROPERTIES](): boolean {
    return false;
  }

  /** `column = value`. As in SQL, null matches no row: see `isNull`. */
  eq<K extends ColumnOf<C>>(...args: Comparison<C, K>): this {
    return compare(this, 'eq', '=', args);
  }

  /** `column <> value`. */
  ne<K extends ColumnOf<C>>(...args: Comparison<C, K>): this {
    return compare(this, 'ne', '<>', args);
  }

  /** `column > value`. */
  gt<K extends ColumnOf<C>>(...args: Comparison<C, K>): this {
    return compare(this, 'gt', '>', args);
  }

  /** `column >= value`. */
  ge<K extends ColumnOf<C>>(...args: Comparison<C, K>): this {
    return compare(this, 'ge', '>=', args);
  }

  /** `column < value`. */
  lt<K extends ColumnOf<C>>(...args: Comparison<C, K>): this {
    return compare(this, 'lt', '<', args);
  }

  /** `column <= value`. */
  le<K extends ColumnOf<C>>(...args: Comparison<C, K>): this {
    return compare(this, 'le', '<=', args);
  }

  between<K extends ColumnOf<C>>(...args: Range<C, K>): this {
    return compare(this, 'between', 'BETWEEN', args, 2);
  }

  notBetween<K extends ColumnOf<C>>(...args: Range<C, K>): this {
    return compare(this, 'notBetween', 'NOT BETWEEN', args, 2);
  }

  /** `LIKE '%text%'`. A `%` or `_` in the text is a wildcard too. */
  like(...args: Match<C>): this {
    return match(this, 'like', 'LIKE', ['%', '%'], args);
  }

  /** `LIKE '%text'`. */
  likeLeft(...args: Match<C>): this {
    return match(this, 'likeLeft', 'LIKE', ['%', ''], args);
  }

  /** `LIKE 'text%'`. */
  likeRight(...args: Match<C>): this {
    return match(this, 'likeRight', 'LIKE', ['', '%'], args);
  }

  notLike(...args: Match<C>): this {
    return match(this, 'notLike', 'NOT LIKE', ['%', '%'], args);
  }

  notLikeLeft(...args: Match<C>): this {
    return match(this, 'notLikeLeft', 'NOT LIKE', ['%', ''], args);
  }

  notLikeRight(...args: Match<C>): this {
    return match(this, 'notLikeRight', 'NOT LIKE', ['', '%'], args);
  }

  isNull(...args: Conditional<[column: ColumnOf<C> | RawSql]>): this {
    return compare(this, 'isNull', 'IS NULL', args, 0);
  }

  isNotNull(...args: Conditional<[column: ColumnOf<C> | RawSql]>): this {
    return compare(this, 'isNotNull', 'IS NOT NULL', args, 0);
  }

  /** `column IN (…)`. With no value the call fails, except on SQLite, which has `IN ()`. */
  in<K extends ColumnOf<C>>(column: K | RawSql, values: Several<ValueOf<C, K>>): this;
  in<K extends ColumnOf<C>>(column: K | RawSql, ...values: ValueOf<C, K>[]): this;
  in<K extends ColumnOf<C>>(condition: boolean, column: K | RawSql, values: Several<ValueOf<C, K>>): this;
  in<K extends ColumnOf<C>>(condition: boolean, column: K | RawSql, ...values: ValueOf<C, K>[]): this;
  in(...args: unknown[]): this {
    return among(this, 'in', 'IN', args);
  }

  notIn<K extends ColumnOf<C>>(column: K | RawSql, values: Several<ValueOf<C, K>>): this;
  notIn<K extends ColumnOf<C>>(column: K | RawSql, ...values: ValueOf<C, K>[]): this;
  notIn<K extends ColumnOf<C>>(condition: boolean, column: K | RawSql, values: Several<ValueOf<C, K>>): this;
  notIn<K extends ColumnOf<C>>(condition: boolean, column: K | RawSql, ...values: ValueOf<C, K>[]): this;
  notIn(...args: unknown[]): this {
    return among(this, 'notIn', 'NOT IN', args);
  }

  /** `eq` for each entry that `filter` lets through. Null or empty text is `isNull`, or with false is passed over. */
  allEq(...args: Conditional<[pairs: Pairs<C>, nullIsNull?: boolean]>): this;
  allEq(
    ...args: Conditional<
      [filter: (column: ColumnOf<C>, value: unknown) => boolean, pairs: Pairs<C>, nullIsNull?: boolean]
    >
  ): this;
  allEq(...args: unknown[]): this {
    const given = unlessFalse('allEq', args, 1, 3) ?? [];
    const [filter, pairs, nullIsNull = true] = typeof given[0] === 'function' ? given : [undefined, ...given];
    for (const [column, value] of entriesOf(pairs)) {
      if (filter && !(filter as (...pair: unknown[]) => unknown)(column, value)) continue;
      if (!isBlank(value)) compare(this, 'allEq', '=', [true, column, value]);
      else if (nullIsNull) compare(this, 'allEq', 'IS NULL', [true, column], 0);
    }
    return this;
  }
}

type AnyWrapper = Wrapper<unknown> & { [TAKES_PROPERTIES](): boolean };

/** Checks what a wrapper was given for a column. */
export function targetOf(wrapper: AnyWrapper, column: unknown, place: ColumnPosition): Target {
  if (column instanceof RawSql) {
    wrapper[STATE].clauses.hasOwnSql = true;
    return { kind: 'sql', text: column.sql };
  }
  if (typeof column !== 'string')
    throw new BindingError(`A wrapper takes a name as a string, not ${describeValue(column)}.`);
  if (wrapper[TAKES_PROPERTIES]()) return { kind: 'property', text: column };
  return isName(column) && place !== 'select'
    ? { kind: 'name', text: column }
    : { kind: 'term', text: checkColumn(column, place) };
}

function compare<W extends AnyWrapper>(
  wrapper: W,
  method: string,
  operator: string,
  args: readonly unknown[],
  count = 1,
): W {
  const given = unlessFalse(method, args, count + 1);
  if (!given) return wrapper;
  const { clauses, values } = wrapper[STATE];
  // A map's keys are often a request's own, and are meant as columns.
  const target = targetOf(wrapper, given[0], method === 'allEq' ? 'column' : 'operand');
  const use = operator === '=' || operator === '<>' ? 'equal' : 'order';
  if (operator === '=') values.equalities.push([target, given[1]]);
  const operands = given.slice(1).map((value) => bound(values, value, target, use));
  addCondition(
    clauses,
    (context) => `${context.column(target)} ${operator}${count > 0 ? ' ' : ''}${context.join(operands, ' AND ')}`,
  );
  return wrapper;
}

function match<W extends AnyWrapper>(
  wrapper: W,
  method: string,
  operator: string,
  [before, after]: [string, string],
  args: readonly unknown[],
): W {
  const given = unlessFalse(method, args, 2);
  if (!given) return wrapper;
  const text = given[1] ?? 'null';
  if (typeof text === 'object' || typeof text === 'function')
    throw new BindingError(`${method} takes text, not ${describeValue(text)}.`);
  const { clauses, values } = wrapper[STATE];
  const target = targetOf(wrapper, given[0], 'operand');
  const pattern = bound(values, `${before}${text as string}${after}`);
  addCondition(clauses, (context) => `${context.column(target)} ${operator} ${context.text(pattern)}`);
  return wrapper;
}

function among<W extends AnyWrapper>(wrapper: W, method: string, operator: string, args: readonly unknown[]): W {
  const given = unlessFalse(method, args, 1, Infinity);
  if (!given) return wrapper;
  const { clauses, values } = wrapper[STATE];
  const target = targetOf(wrapper, given[0], 'operand');
  if (method === 'notIn' && given.length === 2 && given[1] === undefined)
    throw new BindingError('notIn takes values, not undefined, with which it would match every row.');
  const only = given[1] ?? [];
  const items = given.length === 2 && isCollection(only) ? [...only] : given.slice(1);
  const list = boundList(method, values, items, target);
  addCondition(clauses, (context) => `${context.column(target)} ${operator} (${context.text(list)})`);
  return wrapper;
}

export function entriesOf(pairs: unknown): [unknown, unknown][] {
  if (pairs === null || pairs === undefined) return [];
  if (types.isMap(pairs)) return [...pairs];
  if (isPlainObject(pairs)) return Object.entries(pairs);
  throw new BindingError(
    `Columns and their values must be in a plain object or a Map, not in ${describeValue(pairs)}.`,
  );
}
