import { MAX_DEPTH, type WordReader } from './word-reader';
import { readExpression, readParentheses, startsClause } from './expressions';
import type { Join, JoinGroup, Name, Source, Table, TableFunction } from './tree';
import type { Span } from './words';

/** Keywords that can follow a table and are never its alias, besides those that start a clause. */
const NOT_ALIASES = new Set(['set', 'using', 'with', 'when', 'select', 'values', 'table', 'for', 'not', 'default']);
/** Where one of these stands in a table's place, the table is missing. */
const NOT_TABLES = new Set(['select', 'table', 'with', 'as']);
const UNALIASED = { alias: undefined, aliasColumns: undefined };

/** Reads a FROM list with all its joins. `stops` are further keywords that end an ON. */
export function readSources(cursor: WordReader, stops?: readonly string[]): Source {
  const first = readJoins(cursor, stops);
  const joins: Join[] = [];
  for (let { start } = cursor; cursor.take(','); start = cursor.start) {
    const source = readJoins(cursor, stops);
    joins.push({ kind: 'comma', isNatural: false, source, on: undefined, using: undefined, start, end: source.end });
  }
  return groupOf(first, joins);
}

/** Reads sources up to a comma, except on SQLite, where a comma is a join like any other. */
export function readJoins(cursor: WordReader, stops?: readonly string[]): Source {
  const first = readSource(cursor);
  const joins: Join[] = [];
  /** The joins that a later ON may belong to, as the first one does in `a join b join c on x on y`. */
  const waiting: number[] = [];
  let folds = 0;
  for (;;) {
    const { start } = cursor;
    const operator = readJoinOperator(cursor);
    if (operator) {
      const takesCondition = !operator.isNatural && (operator.kind !== 'cross' || cursor.grammar.crossJoinConditions);
      if (takesCondition) waiting.push(joins.length);
      const source = readSource(cursor);
      joins.push({ ...operator, source, on: undefined, using: undefined, start, end: source.end });
      continue;
    }
    if (waiting.length === 0 || !(cursor.sees('using', '(') || (cursor.sees('on') && !startsUpsert(cursor)))) break;
    const at = waiting.pop()!;
    const inner = joins.splice(at + 1);
    if (inner.length > 0 && ++folds > MAX_DEPTH) cursor.fail(`joins nest more than ${MAX_DEPTH} deep`);
    const on = cursor.clause(['on'], () => readExpression(cursor, stops));
    const using = on
      ? undefined
      : cursor.clause(['using'], () => cursor.parenthesisedList(() => cursor.name()).content);
    if (using && cursor.take('as')) cursor.name();
    joins[at] = { ...joins[at]!, source: groupOf(joins[at]!.source, inner), on, using, end: cursor.end };
  }
  return groupOf(first, joins);
}

export function startsUpsert(cursor: WordReader): boolean {
  if (cursor.sees('on', 'duplicate', 'key')) return true;
  return cursor.sees('on', 'conflict') && /^(?:\(|do|on)$/.test(cursor.key(2));
}

function groupOf(first: Source, joins: readonly Join[]): Source {
  if (joins.length === 0) return first;
  const span = { start: first.start, end: joins.at(-1)!.end };
  return { kind: 'group', first, joins, isParenthesised: false, ...UNALIASED, ...span };
}

function readJoinOperator(cursor: WordReader): Pick<Join, 'kind' | 'isNatural'> | undefined {
  if (cursor.grammar.commaJoins && cursor.take(',')) return { kind: 'comma', isNatural: false };
  if (cursor.grammar.straightJoin && cursor.take('straight_join')) return { kind: 'inner', isNatural: false };
  const { at } = cursor;
  const isNatural = cursor.take('natural');
  const kind = cursor.takeAny('inner', 'cross', 'left', 'right', 'full') ?? 'inner';
  cursor.take('outer');
  if (cursor.take('join')) return { kind, isNatural };
  cursor.at = at;
  return undefined;
}

function readSource(cursor: WordReader): Source {
  const { start, grammar } = cursor;
  const isLateral = cursor.sees('lateral') && (cursor.key(1) === '(' || grammar.tableFunctionKeywords);
  if (isLateral) cursor.at++;
  if (cursor.queryVerb() !== undefined) {
    const query = cursor.subquery();
    return { kind: 'derived', query, isLateral, ...readAlias(cursor), start, end: cursor.end };
  }
  if (cursor.take('(')) return readGroup(cursor, start, ')');
  if (cursor.take('{', 'oj')) return readGroup(cursor, start, '}');
  if (grammar.dual && cursor.key(1) !== '.' && cursor.take('dual')) return { kind: 'dual', start, end: cursor.end };
  if (grammar.tableInheritance && cursor.sees('only')) return readTable(cursor, 'from');

  const { at } = cursor;
  const name = cursor.path();
  if (cursor.sees('(') || (grammar.tableFunctionKeywords && cursor.key(-1) === 'rows' && cursor.take('from')))
    return readFunction(cursor, name, isLateral, start);
  cursor.at = at;
  return readTable(cursor, 'from');
}

function readGroup(cursor: WordReader, start: number, closer: string): JoinGroup {
  const inner = cursor.nested(readSources);
  cursor.expect(closer);
  const { first, joins } = inner.kind === 'group' && !inner.isParenthesised ? inner : { first: inner, joins: [] };
  return { kind: 'group', first, joins, isParenthesised: true, ...readAlias(cursor), start, end: cursor.end };
}

function readFunction(cursor: WordReader, name: Name[], isLateral: boolean, start: number): TableFunction {
  const call = { name, arguments: readParentheses(cursor), isLateral };
  cursor.take('with', 'ordinality');
  // PostgreSQL's `f() as (a int)` has columns and no alias.
  const aliased =
    cursor.sees('as', '(') && cursor.take('as')
      ? { alias: undefined, aliasColumns: readParentheses(cursor) }
      : readAlias(cursor);
  const source: TableFunction = { kind: 'function', ...call, ...aliased, start, end: cursor.end };
  cursor.functions.push(source);
  return source;
}

/** Reads a table's name with its alias and hints. An insert's target has `aliases` only after AS. */
export function readTable(cursor: WordReader, place: Table['place'], aliases: 'any' | 'as' | 'none' = 'any'): Table {
  const { start, grammar } = cursor;
  const hints: Span[] = [];
  const isOnly = grammar.tableInheritance && cursor.take('only');
  if (isOnly) hints.push(cursor.spanFrom(start));
  const isParenthesised = isOnly && cursor.take('(');
  if (NOT_TABLES.has(cursor.key()) || startsClause(cursor)) cursor.fail('a table should come here');
  const qualifiers = cursor.path();
  const name = qualifiers.pop()!;
  if (isParenthesised) cursor.expect(')');
  if (grammar.tableInheritance) cursor.take('*');
  readHints(cursor, hints);
  let aliased: Pick<Table, 'alias' | 'aliasColumns'> = UNALIASED;
  if (aliases === 'any') aliased = readAlias(cursor);
  else if (aliases === 'as' && cursor.take('as')) aliased = { ...UNALIASED, alias: cursor.name() };
  readHints(cursor, hints);
  return cursor.scopes.add({ kind: 'table', qualifiers, name, hints, place, ...aliased, start, end: cursor.end });
}

function readAlias(cursor: WordReader): Pick<Table, 'alias' | 'aliasColumns'> {
  const isBare = cursor.isName() && !NOT_ALIASES.has(cursor.key()) && !startsClause(cursor) && !startsHint(cursor);
  if (!cursor.take('as') && !isBare) return UNALIASED;
  return { alias: cursor.name(), aliasColumns: cursor.sees('(') ? readParentheses(cursor) : undefined };
}

function startsHint(cursor: WordReader): boolean {
  const [key, next] = [cursor.key(), cursor.key(1)];
  if (key === 'use' || key === 'force' || key === 'ignore') return next === 'index' || next === 'key';
  if (key === 'tablesample') return cursor.key(2) === '(';
  if (key === 'partition') return next === '(' && cursor.grammar.partitionSelection;
  return cursor.sees('indexed', 'by') || cursor.sees('not', 'indexed') || cursor.sees('for', 'system_time');
}

function readHints(cursor: WordReader, hints: Span[]): void {
  while (startsHint(cursor)) {
    const { start } = cursor;
    if (cursor.take('indexed', 'by')) cursor.name();
    else if (cursor.take('for', 'system_time')) readPeriod(cursor);
    else if (!cursor.take('not', 'indexed')) {
      cursor.at += cursor.sees('partition') ? 1 : 2;
      if (cursor.take('for') && !cursor.take('join') && !cursor.take('order', 'by')) cursor.expect('group', 'by');
      readParentheses(cursor);
      if (cursor.take('repeatable')) readParentheses(cursor);
    }
    hints.push(cursor.spanFrom(start));
  }
}

/** MariaDB's FOR SYSTEM_TIME. An alias may follow with nothing between, so only simple moments are read. */
function readPeriod(cursor: WordReader): void {
  if (cursor.take('all')) return;
  if (!cursor.take('as', 'of')) {
    if (!cursor.takeAny('between', 'from')) cursor.fail('a period should come here');
    readMoment(cursor);
    if (!cursor.takeAny('and', 'to')) cursor.fail('the end of the period should come here');
  }
  readMoment(cursor);
}

function readMoment(cursor: WordReader): void {
  cursor.takeAny('timestamp', 'transaction');
  cursor.take('@');
  if (cursor.word && cursor.word.kind !== 'symbol') cursor.at++;
  if (cursor.sees('(')) readParentheses(cursor);
}

/** The tables that a source joins, without those inside its derived tables. */
export function tablesIn(source: Source): Table[] {
  const tables: Table[] = [];
  const pending = [source];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (next.kind === 'table') tables.push(next);
    if (next.kind !== 'group') continue;
    for (const join of next.joins.toReversed()) pending.push(join.source);
    pending.push(next.first);
  }
  return tables;
}
