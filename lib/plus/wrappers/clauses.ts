import type { Part, SqlContext } from './sql-context';

/** What a wrapper has been told, clause by clause. It is plain data, so that a call can take a copy of it. */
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

/** The conditions in parentheses, and all that follows them. */
export function segmentOf({ where, groupBy, having, orderBy, last }: Clauses, context: SqlContext): string {
  let sql = where.length > 0 ? `(${context.join(where, ' ')})` : '';
  if (groupBy.length > 0) sql += ` GROUP BY ${context.join(groupBy, ',')}`;
  if (having.length > 0) sql += ` HAVING ${context.join(having, ' AND ')}`;
  if (orderBy.length > 0) sql += ` ORDER BY ${context.join(orderBy, ',')}`;
  return last === undefined ? sql : `${sql} ${last}`;
}
