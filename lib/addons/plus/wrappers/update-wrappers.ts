import { BindingError } from '../../../base/errors';
import { decimalText } from '../../../jvm/types/decimal-text';
import { declareComplete } from '../../../mapping/types/complete-classes';
import { AbstractWrapper, ownSql, type SqlWithValues } from './abstract-wrapper';
import { bound, unlessFalse, type Conditional } from './arguments';
import { TAKES_PROPERTIES, targetOf, type AnyColumns, type ColumnOf, type ValueOf } from './comparisons';
import type { RawSql } from './raw-sql';
import { STATE, WRAPPER_CLASS } from './wrapper';

/** A BigDecimal is a string. */
type Step<C> = Conditional<[column: ColumnOf<C> | RawSql, amount: number | bigint | string]>;

/** A wrapper for updates. */
export abstract class AbstractUpdateWrapper<T, C> extends AbstractWrapper<T, C> {
  /** `column = value`, null too. `mapping` is as in a `#{}`: `jdbcType=VARCHAR,typeHandler=…`. */
  set<K extends ColumnOf<C>>(column: K | RawSql, value: ValueOf<C, K>, mapping?: string | null): this;
  set<K extends ColumnOf<C>>(
    condition: boolean,
    column: K | RawSql,
    value: ValueOf<C, K>,
    mapping?: string | null,
  ): this;
  set(...args: unknown[]): this {
    const given = unlessFalse('set', args, 2, 3);
    if (!given) return this;
    const mapping = given[2] ?? '';
    if (typeof mapping !== 'string' || !/^[\w\s.,=$]*$/.test(mapping))
      throw new BindingError('The mapping of set must be like jdbcType=VARCHAR,typeHandler=shop.TagsHandler.');
    const { clauses, values } = this[STATE];
    const target = targetOf(this, given[0], 'column');
    const value = bound(values, given[1], target, 'store', mapping.trim());
    clauses.set.push((context) => `${context.column(target)}=${context.text(value)}`);
    return this;
  }

  /** Assignments in SQL, with values as for `apply`. Blank text does nothing. */
  setSql(...args: SqlWithValues): this {
    const given = unlessFalse('setSql', args, 1, Infinity);
    const isBlank = typeof given?.[0] === 'string' && given[0].trim() === '';
    if (given && !isBlank) this[STATE].clauses.set.push(ownSql(this, 'setSql', given));
    return this;
  }

  /** `column = column + amount`. */
  setIncrBy(...args: Step<C>): this {
    return step(this, 'setIncrBy', '+', args);
  }

  /** `column = column - amount`. */
  setDecrBy(...args: Step<C>): this {
    return step(this, 'setDecrBy', '-', args);
  }
}

/** The amount is written into the SQL, as in Java, so it must be a number and nothing more. */
function step<W extends Parameters<typeof targetOf>[0]>(
  wrapper: W,
  method: string,
  sign: string,
  args: readonly unknown[],
): W {
  const given = unlessFalse(method, args, 2);
  if (!given) return wrapper;
  const [column, amount] = given;
  const text =
    typeof amount === 'number' && Number.isFinite(amount)
      ? decimalText(amount)
      : typeof amount === 'bigint'
        ? String(amount)
        : amount;
  if (typeof text !== 'string' || !/^-?\d+(?:\.\d+)?$/.test(text))
    throw new BindingError(`${method} takes a column and a number.`);
  const { clauses } = wrapper[STATE];
  const target = targetOf(wrapper, column, 'column');
  clauses.hasOwnSql = true;
  clauses.set.push((context) => `${context.column(target)}=${context.column(target)} ${sign} ${text}`);
  return wrapper;
}

/**
 * Assignments and conditions on an entity's properties. The compiler checks each name and value.
 *
 * @example
 * await users.update(new LambdaUpdateWrapper<User>().set('email', null).eq('id', 7));
 */
export class LambdaUpdateWrapper<T = never> extends AbstractUpdateWrapper<T, T> {
  override [TAKES_PROPERTIES](): boolean {
    return true;
  }
}

/**
 * Assignments and conditions on columns, by their names in SQL.
 *
 * @example
 * await users.update(new UpdateWrapper<User>().setSql('login_count = login_count + 1').eq('id', 7));
 */
export class UpdateWrapper<T = never> extends AbstractUpdateWrapper<T, AnyColumns> {
  /** Goes on with the same assignments and conditions, by property. */
  lambda(): LambdaUpdateWrapper<T> {
    return Object.assign(new LambdaUpdateWrapper<T>(), { [STATE]: this[STATE] });
  }
}

declareComplete([UpdateWrapper, LambdaUpdateWrapper], WRAPPER_CLASS);
