import type { Part, SqlContext } from './sql-context';

/** A wrapper's content, clause by clause. It is plain data, so that a call can take a copy of it. */
export interface Clauses {
  /** Conditions, with AND or OR between each two. */
  where: Part[];
  /** What joins the next condition to the last. */
  joiner: 'AND' | 'OR';
  groupBy: Part[];
  having: Part[];
  orderBy: Part[];
  select: Part | undefined;
  set: Part[];
  first: string | undefined;
  last: string | undefined;
  comment: string | undefined;
  /** Some of it is the application's own text, into which a value may have been written. */
  hasOwnSql: boolean;
}

export function emptyClauses(): Clauses {
  const ends = { first: undefined, last: undefined, comment: undefined };
  return {
    where: [],
    joiner: 'AND',
    groupBy: [],
    having: [],
    orderBy: [],
    select: undefined,
    set: [],
    ...ends,
    hasOwnSql: false,
  };
}

export function copyOfClauses(clauses: Clauses): Clauses {
  const { where, groupBy, having, orderBy, set } = clauses;
  return {
    ...clauses,
    where: [...where],
    groupBy: [...groupBy],
    having: [...having],
    orderBy: [...orderBy],
    set: [...set],
  };
}

export function addCondition(clauses: Clauses, condition: Part): void {
  if (clauses.where.length > 0) clauses.where.push(clauses.joiner);
  clauses.where.push(condition);
  clauses.joiner = 'AND';
}

export type ListClause = 'where' | 'groupBy' | 'having' | 'orderBy';

const FORMS = {
  where: ['(', ' ', ')'],
  groupBy: [' GROUP BY ', ',', ''],
  having: [' HAVING ', ' AND ', ''],
  orderBy: [' ORDER BY ', ',', ''],
} as const;

/** The SQL of one clause. Empty where it has no part. */
export function clauseOf(name: ListClause, clauses: Clauses, context: SqlContext): string {
  if (clauses[name].length === 0) return '';
  const [before, separator, after] = FORMS[name];
  return before + context.join(clauses[name], separator) + after;
}

/** The conditions in parentheses, and all that follows them. */
export function segmentOf(clauses: Clauses, context: SqlContext): string {
  const { last } = clauses;
  const sql =
    clauseOf('where', clauses, context) +
    clauseOf('groupBy', clauses, context) +
    clauseOf('having', clauses, context) +
    clauseOf('orderBy', clauses, context);
  return last === undefined ? sql : `${sql} ${last}`;
}
