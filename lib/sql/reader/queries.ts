import type { WordReader } from './word-reader';
import { readExpression, readExpressions, startsClause } from './expressions';
import { readItem } from './items';
import { readSources, readTable } from './sources';
import type { CommonTable, Expression, Limit, Query, Select, SetOperator, Term, Values, With } from './tree';
import { Unreadable } from './unreadable';
import type { Span, Word } from './words';

const MYSQL_MODIFIERS =
  /^(?:high_priority|straight_join|sql_(?:small_result|big_result|buffer_result|cache|no_cache|calc_found_rows))$/;
const ROWS = ['row', 'rows'];
const LOCKS = [
  'for update',
  'for share',
  'for no key update',
  'for key share',
  'for read only',
  'lock in share mode',
].map((phrase) => phrase.split(' '));

/** Reads a WITH, whose CTEs stay in scope until the caller leaves it. */
export function readWith(cursor: WordReader): With | undefined {
  const { start } = cursor;
  if (!cursor.take('with')) return undefined;
  const isRecursive = cursor.key(1) !== 'as' && cursor.key(1) !== '(' && cursor.take('recursive');
  cursor.scopes.enter(isRecursive);
  return { isRecursive, tables: cursor.list(readCommonTable), start, end: cursor.end };
}

function readCommonTable(cursor: WordReader): CommonTable {
  const readNames = (): unknown => cursor.list(() => cursor.name());
  const name = cursor.name();
  const columns = cursor.sees('(') ? cursor.parenthesisedList(() => cursor.name()).content : undefined;
  cursor.expect('as');
  if (!cursor.take('materialized')) cursor.take('not', 'materialized');
  cursor.expect('(');
  const body = cursor.nested(cursor.readBody);
  cursor.expect(')');
  if (cursor.take('search', 'depth', 'first', 'by') || cursor.take('search', 'breadth', 'first', 'by')) {
    readNames();
    cursor.expect('set');
    cursor.name();
  }
  if (cursor.take('cycle')) {
    readNames();
    if (!cursor.take('restrict')) {
      readExpression(cursor, ['using']);
      cursor.expect('using');
      cursor.name();
    }
  }
  const cte = { name, columns, body, start: name.start, end: cursor.end };
  cursor.scopes.define(cte);
  return cte;
}

/** Reads what follows a query's WITH. */
export function readQuery(cursor: WordReader, ctes: With | undefined): Query {
  const start = ctes?.start ?? cursor.start;
  const terms = [readTerm(cursor)];
  const operators: SetOperator[] = [];
  for (let operator = readSetOperator(cursor); operator; operator = readSetOperator(cursor)) {
    operators.push(operator);
    terms.push(readTerm(cursor));
  }
  const orderBy = cursor.clause(['order', 'by'], readExpressions);
  // PostgreSQL takes the locks before the limit too, and MySQL its INTO on either side of them.
  const early = readLocks(cursor);
  const limit = readLimit(cursor);
  const into = readInto(cursor);
  const locks = [...early, ...readLocks(cursor)];
  const tail = { orderBy, limit, locks, into: into ?? readInto(cursor) };
  const query: Query = { kind: 'query', with: ctes, terms, operators, ...tail, start, end: cursor.end };
  if (cursor.grammar.cteScope === 'disputed' && countWiths(query) > 1)
    throw new Unreadable('the parts of one query have several WITHs, of which MySQL heeds only one', start);
  cursor.queries.push(query);
  return query;
}

/** Counts the WITH of a query, and those of its terms in parentheses. */
function countWiths({ with: own, terms }: Query): number {
  return terms.reduce((sum, term) => sum + (term.kind === 'parenthesised' ? countWiths(term.query) : 0), own ? 1 : 0);
}

function readSetOperator(cursor: WordReader): SetOperator | undefined {
  const { start } = cursor;
  const kind = cursor.takeAny('union', 'intersect', 'except');
  return kind && { kind, isAll: cursor.takeAny('all', 'distinct') === 'all', start, end: cursor.end };
}

function readTerm(cursor: WordReader): Term {
  const { start } = cursor;
  if (cursor.sees('select')) return readSelect(cursor);
  if (cursor.sees('values') || cursor.sees('value')) return readValues(cursor);
  if (cursor.sees('(')) return { kind: 'parenthesised', query: cursor.subquery(), start, end: cursor.end };
  if (!cursor.take('table')) cursor.fail('a query should come here');
  return { kind: 'wholeTable', table: readTable(cursor, 'query', 'none'), start, end: cursor.end };
}

export function readValues(cursor: WordReader): Values {
  const { start } = cursor;
  if (!cursor.takeAny('values', 'value')) cursor.fail('"VALUES" should come here');
  const rows = cursor.list(() => {
    cursor.take('row');
    return cursor.parenthesisedList(readExpression);
  });
  return { kind: 'values', rows, start, end: cursor.end };
}

function readSelect(cursor: WordReader): Select {
  const { start, grammar } = cursor;
  cursor.expect('select');
  const modifiers: Word[] = [];
  let distinct: Select['distinct'];
  for (;;) {
    if (cursor.sees('distinct') || grammar.distinctSynonyms.includes(cursor.key()))
      distinct = cursor.clause([cursor.key()], readDistinctOn);
    else if (grammar.modifiers && MYSQL_MODIFIERS.test(cursor.key())) modifiers.push(cursor.words[cursor.at++]!);
    else if (!cursor.take('all')) break;
  }
  const isEmpty = grammar.emptySelectList && (startsClause(cursor) || cursor.sees(')') || cursor.sees(';'));
  return {
    kind: 'select',
    distinct,
    modifiers,
    items: isEmpty ? [] : cursor.list(readItem),
    into: readInto(cursor),
    from: cursor.clause(['from'], readSources),
    where: cursor.clause(['where'], readExpression),
    groupBy: cursor.clause(['group', 'by'], readExpressions),
    having: cursor.clause(['having'], readExpression),
    window: cursor.clause(['window'], readExpressions),
    start,
    end: cursor.end,
  };
}

function readDistinctOn(cursor: WordReader): Expression[] {
  return cursor.take('on') ? cursor.parenthesisedList(readExpression).content : [];
}

/** MySQL's INTO fills variables or a file. PostgreSQL's makes a table. */
function readInto(cursor: WordReader): Span | undefined {
  const { start } = cursor;
  if (!cursor.take('into')) return undefined;
  if (cursor.grammar.intoVariables) readExpressions(cursor);
  else {
    while (cursor.takeAny('global', 'local', 'temporary', 'temp', 'unlogged', 'table'));
    readTable(cursor, 'target', 'none');
  }
  return cursor.spanFrom(start);
}

export function readLimit(cursor: WordReader): Limit | undefined {
  const { start, at } = cursor;
  let count: Expression | undefined;
  let offset: Expression | undefined;
  let isPlain = true;
  for (;;) {
    if (cursor.take('limit')) {
      if (!cursor.take('all') && !cursor.sees('rows', 'examined')) count = readExpression(cursor, ['offset', 'rows']);
      if (cursor.take(',')) [offset, count] = [count, readExpression(cursor, ['rows'])];
    } else if (cursor.take('rows', 'examined')) {
      readExpression(cursor);
      isPlain = false;
    } else if (cursor.take('offset')) {
      offset = readExpression(cursor, ROWS);
      if (cursor.key(1) !== 'examined') cursor.takeAny(...ROWS);
    } else if (cursor.take('fetch', 'first') || cursor.take('fetch', 'next')) {
      count = ROWS.includes(cursor.key()) ? undefined : readExpression(cursor, ROWS);
      cursor.takeAny(...ROWS);
      const hasTies = cursor.take('with', 'ties');
      if (!hasTies) cursor.expect('only');
      isPlain &&= !hasTies && count !== undefined;
    } else return cursor.at === at ? undefined : { count, offset, isPlain, start, end: cursor.end };
  }
}

function readLocks(cursor: WordReader): Span[] {
  const locks: Span[] = [];
  for (let { start } = cursor; LOCKS.some((keys) => cursor.take(...keys)); start = cursor.start) {
    if (cursor.take('of')) cursor.list(() => cursor.path());
    if (cursor.key() === 'wait' && cursor.words[cursor.at + 1]?.kind === 'number') cursor.at += 2;
    else if (!cursor.take('nowait')) cursor.take('skip', 'locked');
    locks.push(cursor.spanFrom(start));
  }
  return locks;
}
