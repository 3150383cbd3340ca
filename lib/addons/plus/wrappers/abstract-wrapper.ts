import { BindingError, UnsafeSubstitutionError } from '../../../base/errors';
import { flattened, unlessFalse, withValues, type Conditional } from './arguments';
import { addCondition, copyOfClauses, emptyClauses, segmentOf } from './clauses';
import { Comparisons, targetOf, type ColumnOf } from './comparisons';
import { checkSql, type RawSql } from './raw-sql';
import type { Part } from './sql-context';
import { STATE, withState } from './wrapper';

/** Columns, one by one or in arrays. */
export type Columns<C> = (ColumnOf<C> | RawSql | readonly (ColumnOf<C> | RawSql)[])[];
export type SqlWithValues = Conditional<[sql: string, ...values: unknown[]]>;
type WithSql<C> = Conditional<[column: ColumnOf<C> | RawSql, sql: string]>;
type Nested<W> = Conditional<[build: (wrapper: W) => unknown]>;

/**
 * What all four wrappers can do. Each method also takes a condition as its first argument, and does nothing if that is
 * false. An argument named `sql` is pasted as it is, so never build it from outside input.
 */
export abstract class AbstractWrapper<T, C> extends Comparisons<T, C> {
  /** `AND (…)`, with the conditions that `build` adds. */
  and(...args: Nested<this>): this {
    return nest(this, 'and', args, 'AND');
  }

  /** Joins the next condition with OR. With a function, it is `OR (…)`. */
  or(...args: Conditional<[]> | Nested<this>): this {
    const given = unlessFalse('or', args, 0, 1);
    if (given?.length === 0) this[STATE].clauses.joiner = 'OR';
    return given?.length ? nest(this, 'or', given, 'OR') : this;
  }

  /** `(…)`. */
  nested(...args: Nested<this>): this {
    return nest(this, 'nested', args);
  }

  /** `NOT (…)`. */
  not(...args: Nested<this>): this {
    return nest(this, 'not', args, undefined, 'NOT ');
  }

  /** Calls `build` with this very wrapper, so that a chain can branch. */
  func(...args: Nested<this>): this {
    const given = unlessFalse('func', args, 1);
    if (given) run('func', given[0], this);
    return this;
  }

  /** A condition in SQL. Values are bound in the place of `{0}`, `{1}` and so on. */
  apply(...args: SqlWithValues): this {
    return addSql(this, 'apply', args, (sql) => sql);
  }

  /** `EXISTS (sql)`, with values as for `apply`. */
  exists(...args: SqlWithValues): this {
    return addSql(this, 'exists', args, (sql) => `EXISTS (${sql})`);
  }

  /** `NOT EXISTS (sql)`, with values as for `apply`. */
  notExists(...args: SqlWithValues): this {
    return addSql(this, 'notExists', args, (sql) => `NOT EXISTS (${sql})`);
  }

  /** `column IN (sql)`. */
  inSql(...args: WithSql<C>): this {
    return compareWithSql(this, 'inSql', 'IN', args);
  }

  /** `column NOT IN (sql)`. */
  notInSql(...args: WithSql<C>): this {
    return compareWithSql(this, 'notInSql', 'NOT IN', args);
  }

  /** `column = (sql)`. */
  eqSql(...args: WithSql<C>): this {
    return compareWithSql(this, 'eqSql', '=', args);
  }

  /** `column > (sql)`. */
  gtSql(...args: WithSql<C>): this {
    return compareWithSql(this, 'gtSql', '>', args);
  }

  /** `column >= (sql)`. */
  geSql(...args: WithSql<C>): this {
    return compareWithSql(this, 'geSql', '>=', args);
  }

  /** `column < (sql)`. */
  ltSql(...args: WithSql<C>): this {
    return compareWithSql(this, 'ltSql', '<', args);
  }

  /** `column <= (sql)`. */
  leSql(...args: WithSql<C>): this {
    return compareWithSql(this, 'leSql', '<=', args);
  }

  groupBy(...args: Conditional<Columns<C>>): this {
    return addKeys(this, 'groupBy', unlessFalse('groupBy', args, 0, Infinity), '');
  }

  /** A condition on the groups, in SQL, with values as for `apply`. */
  having(...args: SqlWithValues): this {
    const given = unlessFalse('having', args, 1, Infinity);
    if (given) this[STATE].clauses.having.push(ownSql(this, 'having', given));
    return this;
  }

  orderByAsc(...args: Conditional<Columns<C>>): this {
    return addKeys(this, 'orderBy', unlessFalse('orderByAsc', args, 0, Infinity), ' ASC');
  }

  orderByDesc(...args: Conditional<Columns<C>>): this {
    return addKeys(this, 'orderBy', unlessFalse('orderByDesc', args, 0, Infinity), ' DESC');
  }

  orderBy(condition: boolean, isAsc: boolean, ...columns: Columns<C>): this {
    if (typeof condition !== 'boolean' || (condition && typeof isAsc !== 'boolean'))
      throw new BindingError(
        'orderBy takes true or false twice, for the condition and the direction, and then columns.',
      );
    return isAsc ? this.orderByAsc(condition, ...columns) : this.orderByDesc(condition, ...columns);
  }

  /** SQL for the very end, such as `limit 1`. A second call replaces the first. */
  last(...args: Conditional<[sql: string]>): this {
    return setText(this, 'last', args);
  }

  /** SQL for the very start of a select. A second call replaces the first. */
  first(...args: Conditional<[sql: string]>): this {
    return setText(this, 'first', args);
  }

  /** Text for a comment at the end of the statement. */
  comment(...args: Conditional<[text: string]>): this {
    if (args[0] !== false && /\/\*|\*\/|#\{|\0/.test(String(args.at(-1))))
      throw new UnsafeSubstitutionError("A wrapper's comment can't hold /*, */ or #{.");
    return setText(this, 'comment', args);
  }

  /** Does nothing, since column names are always checked. */
  checkSqlInjection(): this {
    return this;
  }
}

type Builder = Parameters<typeof targetOf>[0];

function run(method: string, build: unknown, wrapper: Builder): void {
  if (typeof build !== 'function') throw new BindingError(`${method} takes a function that is given a wrapper.`);
  if (Reflect.apply(build, undefined, [wrapper]) instanceof Promise)
    throw new BindingError(`The function that ${method} takes can't be async: its conditions would come too late.`);
}

function nest<W extends Builder>(
  wrapper: W,
  method: string,
  args: readonly unknown[],
  joiner?: 'AND' | 'OR',
  prefix = '',
): W {
  const given = unlessFalse(method, args, 1);
  if (!given) return wrapper;
  const state = wrapper[STATE];
  const inner = withState(wrapper, { ...state, clauses: emptyClauses() });
  run(method, given[0], inner);
  const clauses = copyOfClauses(inner[STATE].clauses);
  if (clauses.set.length > 0 || clauses.select !== undefined)
    throw new BindingError(`The wrapper inside ${method} takes only conditions. Call set and select on the outer one.`);
  state.clauses.hasOwnSql ||= clauses.hasOwnSql;
  state.clauses.joiner = joiner ?? state.clauses.joiner;
  addCondition(state.clauses, (context) => {
    if (clauses.where.length > 0 || clauses.last !== undefined || !context.isRendering)
      return prefix + segmentOf(clauses, context);
    throw new BindingError(
      `The function that ${method} was given added no condition. Test for that first, as in ${method}(hasFilter, …).`,
    );
  });
  return wrapper;
}

export function ownSql({ [STATE]: { clauses, values } }: Builder, method: string, given: readonly unknown[]): Part {
  clauses.hasOwnSql = true;
  return withValues(method, values, given);
}

function addSql<W extends Builder>(
  wrapper: W,
  method: string,
  args: readonly unknown[],
  around: (sql: string) => string,
): W {
  const given = unlessFalse(method, args, 1, Infinity);
  const sql = given && ownSql(wrapper, method, given);
  if (sql) addCondition(wrapper[STATE].clauses, (context) => around(context.text(sql)));
  return wrapper;
}

function compareWithSql<W extends Builder>(wrapper: W, method: string, operator: string, args: readonly unknown[]): W {
  const given = unlessFalse(method, args, 2);
  if (!given) return wrapper;
  const target = targetOf(wrapper, given[0], 'operand');
  const sql = ownSql(wrapper, method, [given[1]]);
  addCondition(wrapper[STATE].clauses, (context) => `${context.column(target)} ${operator} (${context.text(sql)})`);
  return wrapper;
}

function addKeys<W extends Builder>(
  wrapper: W,
  clause: 'groupBy' | 'orderBy',
  columns: readonly unknown[] = [],
  direction: string,
): W {
  const targets = flattened(columns).map((column) => targetOf(wrapper, column, 'key'));
  for (const target of targets) wrapper[STATE].clauses[clause].push((context) => context.column(target) + direction);
  return wrapper;
}

function setText<W extends Builder>(wrapper: W, method: 'first' | 'last' | 'comment', args: readonly unknown[]): W {
  const given = unlessFalse(method, args, 1);
  if (!given) return wrapper;
  const { clauses } = wrapper[STATE];
  const [text] = given;
  clauses[method] = typeof text === 'string' && text.trim() === '' ? undefined : checkSql(method, text);
  clauses.hasOwnSql = true;
  return wrapper;
}
