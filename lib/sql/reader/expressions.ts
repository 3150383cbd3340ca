import type { WordReader } from './word-reader';
import type { Expression, Query } from './tree';
import type { Word } from './words';

const NONE: readonly never[] = [];
const TERM_STARTS = new Set(['select', '(', 'all', 'distinct', 'values', 'table']);
const LOCKS = new Set(['update', 'share', 'no', 'key', 'read']);
const BEFORE_NAME = /^(?:[,=<>+/-]|select|where|and|or|by|when|then|else|on|from|join|into|insert|update)$/;
const AFTER_NAME = /^(?:[,;)=<>]|from|join|where|set|on)$/;
const JOIN_WORDS = new Set(['join', 'outer', 'inner', 'left', 'right', 'full', 'cross', 'natural']);

/** Whether the next word starts a clause or a join. Many such words are also names, so what follows them decides. */
export function startsClause(cursor: WordReader): boolean {
  const next = cursor.key(1);
  switch (cursor.key()) {
    case 'where':
    case 'having':
    case 'limit':
    case 'union':
    case 'into':
    case 'on':
    case 'join':
      return true;
    case 'from':
      return !(cursor.key(-1) === 'distinct' && /^(?:is|not)$/.test(cursor.key(-2)));
    case 'group':
    case 'order':
      return next === 'by';
    case 'intersect':
    case 'except':
      return TERM_STARTS.has(next);
    case 'window':
      return cursor.key(2) === 'as' && cursor.key(3) === '(';
    case 'offset':
      return cursor.grammar.reservesOffset || /^rows?$/.test(cursor.key(2));
    case 'fetch':
      return next === 'first' || next === 'next';
    case 'for':
      return LOCKS.has(next);
    case 'lock':
      return next === 'in' && cursor.key(2) === 'share';
    case 'returning':
      return cursor.grammar.reservesReturning || followsOperand(cursor);
    case 'using':
      return next === '(';
    case 'straight_join':
      return cursor.grammar.straightJoin;
    case 'inner':
    case 'cross':
    case 'natural':
    case 'left':
    case 'right':
    case 'full':
      return JOIN_WORDS.has(next);
    default:
      return false;
  }
}

/** MariaDB's RETURNING is only a name on MySQL, which the words next to it show. */
function followsOperand(cursor: WordReader): boolean {
  return !BEFORE_NAME.test(cursor.key(-1)) && !AFTER_NAME.test(cursor.key(1));
}

/** Reads up to a comma, a closing parenthesis, the next clause, or one of `stops` that is outside any CASE. */
export function readExpression(cursor: WordReader, stops: readonly string[] = NONE): Expression {
  const depth = cursor.word?.depth;
  let cases = 0;
  return readUntil(cursor, (word) => {
    const { key } = word;
    if (word.depth !== depth) return word.depth < depth!;
    if (word.kind !== 'name') return key === ',' || key === ';';
    // PostgreSQL takes any keyword for an alias.
    if (cursor.key(-1) === 'as') return false;
    if (key === 'case') cases++;
    else if (key === 'end' && cases > 0) cases--;
    return (cases === 0 && stops.includes(key)) || startsClause(cursor);
  });
}

export const readExpressions = (cursor: WordReader): Expression[] => cursor.list(readExpression);

/** Reads a pair of parentheses with all that is in them. */
export function readParentheses(cursor: WordReader): Expression {
  if (!cursor.sees('(')) cursor.fail('"(" should come here');
  const { closer } = cursor;
  return readUntil(cursor, () => cursor.at > closer);
}

/** Parentheses that hold no query are walked in this one loop, so they may nest to any depth. */
function readUntil(cursor: WordReader, isEnd: (word: Word) => boolean): Expression {
  const { start, at: first } = cursor;
  let subqueries: Query[] | undefined;
  let calls: Word[] | undefined;
  for (let word = cursor.word; word && !isEnd(word); word = cursor.word) {
    const { key } = word;
    if (key === '(') {
      const before = cursor.at > first ? cursor.words[cursor.at - 1] : undefined;
      if (before?.kind === 'name' || before?.kind === 'quotedName') (calls ??= []).push(before);
      if (holdsSubquery(cursor)) {
        (subqueries ??= []).push(cursor.subquery());
        continue;
      }
    } else if ((key === 'select' || key === 'table' || key === 'join') && cursor.key(-1) !== 'as') {
      cursor.fail(`${key.toUpperCase()} stands inside an expression`);
    } else if (key === '\\' || key === ';') {
      cursor.fail(`a "${key}" stands inside an expression`);
    } else if (cursor.sees('{', 'fn')) checkFunctionEscape(cursor);
    cursor.at++;
    if (key === 'in' && cursor.grammar.inTable && cursor.isName()) readInOperand(cursor);
  }
  if (cursor.at === first) cursor.fail('an expression should come here');
  return { start, end: cursor.end, subqueries: subqueries ?? NONE, calls: calls ?? NONE };
}

/** A driver takes the braces of `{fn …}` away, so anything in them but one call would become part of the statement. */
function checkFunctionEscape(cursor: WordReader): void {
  const { at, closer } = cursor;
  cursor.at += 2;
  if (!cursor.isName() || startsClause(cursor)) cursor.fail('a function should come here');
  cursor.at++;
  if (cursor.sees('(')) cursor.at = cursor.closer + 1;
  if (cursor.at !== closer) cursor.fail('"}" should come here');
  cursor.at = at;
}

function holdsSubquery(cursor: WordReader): boolean {
  const verb = cursor.queryVerb();
  if (verb !== 'values' || !cursor.grammar.valuesFunction) return verb !== undefined;
  if (cursor.key(1) === '(') return false;
  // In MySQL's `(values(n) + 1)` it is a function, which takes one column.
  const first = cursor.words[cursor.at + 3];
  return cursor.key(2) !== '(' || !cursor.isName(first) || !/^[).]$/.test(cursor.key(4));
}

/** SQLite reads `x in t` as `x in (select * from t)`. */
function readInOperand(cursor: WordReader): void {
  const { start } = cursor;
  const path = cursor.path();
  const unaliased = { alias: undefined, aliasColumns: undefined, start };
  // With no arguments, `t()` is the table too.
  if (!cursor.take('(', ')') && cursor.sees('(')) {
    const call = { name: path, arguments: cursor.nested(readParentheses), isLateral: false };
    cursor.functions.push({ kind: 'function', ...call, ...unaliased, end: cursor.end });
  } else {
    const name = path.pop()!;
    cursor.scopes.add({ kind: 'table', qualifiers: path, name, hints: [], place: 'in', ...unaliased, end: cursor.end });
  }
}
