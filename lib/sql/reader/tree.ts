import type { Span, Word } from './words';

/** A name of a table, a column or an alias. */
export interface Name extends Span {
  /** Without its quotes. */
  readonly text: string;
  readonly isQuoted: boolean;
}

/** A `?`. */
export interface Placeholder extends Span {
  /** Which of the script's values it takes, from 0. */
  readonly index: number;
}

/** An expression. Its operators are not read, but all in it that could reach a table is. */
export interface Expression extends Span {
  /** The outermost ones. */
  readonly subqueries: readonly Query[];
  /** The word before each `(` outside those subqueries, where it is a name: a function, or a keyword such as `in`. */
  readonly calls: readonly Word[];
}

/** A clause, from its keyword on. */
export interface Clause<T> extends Span {
  readonly content: T;
}

/** An item of a select list or of RETURNING. */
export interface Item extends Span {
  readonly expression: Expression;
  readonly alias: Name | undefined;
  /** Set when the expression is only a column: `[t, id]` for `t.id`. */
  readonly column: readonly Name[] | undefined;
  /** Set when it is a star: `[t]` for `t.*`, and empty for `*`. */
  readonly star: readonly Name[] | undefined;
}

// What stands in FROM

interface Aliased extends Span {
  readonly alias: Name | undefined;
  /** The list of columns after the alias, with its parentheses. */
  readonly aliasColumns: Span | undefined;
}

/** A table, a view or a CTE, by its name. The span takes in its alias and hints. */
export interface Table extends Aliased {
  readonly kind: 'table';
  /** What stands before the name: a schema, or a database and a schema. */
  readonly qualifiers: readonly Name[];
  readonly name: Name;
  /** ONLY, partitions, index hints, samples and periods. */
  readonly hints: readonly Span[];
  /** The CTE that the name means here. Undefined for one of the database's own tables. */
  readonly cte: CommonTable | undefined;
  /** `in` is SQLite's `x in some_table`, and `query` is `table some_table`. Neither takes an alias. */
  readonly place: 'from' | 'target' | 'in' | 'query';
}

export interface DerivedTable extends Aliased {
  readonly kind: 'derived';
  readonly query: Query;
  readonly isLateral: boolean;
}

export interface TableFunction extends Aliased {
  readonly kind: 'function';
  /** With its schema. For PostgreSQL's `rows from (…)`, it is `rows`. */
  readonly name: readonly Name[];
  readonly arguments: Expression;
  readonly isLateral: boolean;
}

/** Joined sources. They combine from left to right: what binds tighter, or has parentheses, is a group of its own. */
export interface JoinGroup extends Aliased {
  readonly kind: 'group';
  readonly first: Source;
  readonly joins: readonly Join[];
  readonly isParenthesised: boolean;
}

/** MySQL's `from dual`, which is no table. */
export interface Dual extends Span {
  readonly kind: 'dual';
}

export type Source = Table | DerivedTable | TableFunction | JoinGroup | Dual;

export interface Join extends Span {
  /** STRAIGHT_JOIN is `inner`. */
  readonly kind: 'comma' | 'inner' | 'cross' | 'left' | 'right' | 'full';
  readonly isNatural: boolean;
  readonly source: Source;
  readonly on: Clause<Expression> | undefined;
  readonly using: Clause<readonly Name[]> | undefined;
}

// Queries

export interface CommonTable extends Span {
  readonly name: Name;
  readonly columns: readonly Name[] | undefined;
  readonly body: Query | Write;
}

export interface With extends Span {
  /** It says RECURSIVE. */
  readonly isRecursive: boolean;
  readonly tables: readonly CommonTable[];
}

export interface Select extends Span {
  readonly kind: 'select';
  /** The content is that of DISTINCT ON, and otherwise empty. */
  readonly distinct: Clause<readonly Expression[]> | undefined;
  /** MySQL's, such as SQL_CALC_FOUND_ROWS. */
  readonly modifiers: readonly Word[];
  readonly items: readonly Item[];
  readonly into: Span | undefined;
  readonly from: Clause<Source> | undefined;
  readonly where: Clause<Expression> | undefined;
  /** WITH ROLLUP is part of the last expression. */
  readonly groupBy: Clause<readonly Expression[]> | undefined;
  readonly having: Clause<Expression> | undefined;
  readonly window: Clause<readonly Expression[]> | undefined;
}

export interface Values extends Span {
  readonly kind: 'values';
  /** Each with its parentheses. */
  readonly rows: readonly Clause<readonly Expression[]>[];
}

/** `table some_table`. */
export interface WholeTable extends Span {
  readonly kind: 'wholeTable';
  readonly table: Table;
}

export interface Parenthesised extends Span {
  readonly kind: 'parenthesised';
  readonly query: Query;
}

export type Term = Select | Values | WholeTable | Parenthesised;

export interface SetOperator extends Span {
  readonly kind: 'union' | 'intersect' | 'except';
  readonly isAll: boolean;
}

/** LIMIT, OFFSET and FETCH, in any of their spellings. */
export interface Limit extends Span {
  readonly count: Expression | undefined;
  readonly offset: Expression | undefined;
  /** It says no more than its count and offset do, as WITH TIES would. */
  readonly isPlain: boolean;
}

/** A whole query, without the parentheses of a subquery. */
export interface Query extends Span {
  readonly kind: 'query';
  readonly with: With | undefined;
  readonly terms: readonly Term[];
  /** One between each two terms, as written. */
  readonly operators: readonly SetOperator[];
  /** Each expression takes in its ASC or DESC. */
  readonly orderBy: Clause<readonly Expression[]> | undefined;
  readonly limit: Limit | undefined;
  /** FOR UPDATE and its like. */
  readonly locks: readonly Span[];
  /** An INTO at the end, as MySQL allows. */
  readonly into: Span | undefined;
}

// Writes

export interface Assignment extends Span {
  /** Each with its qualifiers. There are several in `(a, b) = …`. */
  readonly columns: readonly (readonly Name[])[];
  readonly value: Expression;
}

interface Writing extends Span {
  readonly with: With | undefined;
  /** In lower case, such as `ignore`, or the `replace` of `insert or replace`. */
  readonly modifiers: readonly string[];
  /** The tables that it may change. */
  readonly targets: readonly Table[];
  readonly returning: Clause<readonly Item[]> | undefined;
}

/** ON DUPLICATE KEY UPDATE or ON CONFLICT. */
export interface Upsert extends Span {
  /** What stands between ON CONFLICT and DO. */
  readonly conflict: Span | undefined;
  /** Undefined for DO NOTHING. */
  readonly set: Clause<readonly Assignment[]> | undefined;
  readonly where: Clause<Expression> | undefined;
}

/** INSERT or REPLACE. With neither `rows` nor `set`, it says DEFAULT VALUES. */
export interface Insert extends Writing {
  readonly kind: 'insert';
  /** It deletes the rows that are in its way: REPLACE, or INSERT OR REPLACE. */
  readonly replaces: boolean;
  readonly columns: Clause<readonly (readonly Name[])[]> | undefined;
  /** VALUES, or a select. */
  readonly rows: Query | undefined;
  readonly set: Clause<readonly Assignment[]> | undefined;
  readonly upserts: readonly Upsert[];
}

interface Filtered extends Writing {
  /** The target, with what MySQL joins to it. */
  readonly source: Source;
  /** The FROM of an update, or the USING of a delete, on PostgreSQL and SQLite. */
  readonly from: Clause<Source> | undefined;
  readonly where: Clause<Expression> | undefined;
  readonly orderBy: Clause<readonly Expression[]> | undefined;
  readonly limit: Limit | undefined;
}

export interface Update extends Filtered {
  readonly kind: 'update';
  readonly set: Clause<readonly Assignment[]>;
}

export interface Delete extends Filtered {
  readonly kind: 'delete';
}

/** One WHEN of a MERGE. */
export interface MergeBranch extends Span {
  readonly when: 'matched' | 'notMatched' | 'notMatchedBySource';
  readonly condition: Clause<Expression> | undefined;
  readonly action: 'insert' | 'update' | 'delete' | 'nothing';
  readonly set: Clause<readonly Assignment[]> | undefined;
  readonly columns: Insert['columns'];
  readonly values: Values | undefined;
}

export interface Merge extends Writing {
  readonly kind: 'merge';
  readonly using: Clause<Source>;
  readonly on: Clause<Expression>;
  readonly branches: readonly MergeBranch[];
}

export interface Truncate extends Writing {
  readonly kind: 'truncate';
}

export type Write = Insert | Update | Delete | Merge | Truncate;
