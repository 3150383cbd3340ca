import { nameOf, type WordReader } from './word-reader';
import { readExpression } from './expressions';
import type { Item, Name } from './tree';
import type { Word } from './words';

const keys = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

/** An operand follows these, so the word after one is no alias. */
const OPERATORS = keys(`and or xor not is in like ilike rlike regexp glob match between escape collate div mod over
  binary interval from to of for case when then else uescape`);
/** Values that look like a column. */
const CONSTANTS = keys(`null true false default current_date current_time current_timestamp current_user localtime
  localtimestamp`);
const POSTFIXES = keys('null isnull notnull');
/** The last two words of a type's name or an operator. */
const PHRASES = /^(?:double precision|(?:character|char|bit) varying|time zone|at local)$/;
const UNITS = /^(?:microsecond|second|minute|hour|day|week|month|quarter|year)(?:_[a-z]+)?$/;
/** Before a string, these make it a literal of another kind. */
const STRING_PREFIXES = /^(?:date|time|timestamp|_\w+)$/;
/** So do these, but only with no space between. */
const STRING_LETTERS = /^[nxb]$/;

/** The words of `database.schema.table.column`. */
const MAX_PATH = 7;

/** Reads an item of a select list or of RETURNING. */
export function readItem(cursor: WordReader): Item {
  const first = cursor.at;
  const whole = readExpression(cursor);
  const aliasLength = countAliasWords(cursor, first);
  const length = cursor.at - first - aliasLength;
  const path = length <= MAX_PATH ? cursor.words.slice(first, first + length) : [];
  const isStar = path.at(-1)?.key === '*';
  const names = namesIn(cursor, isStar ? path.slice(0, -1) : path);
  const isColumn = !isStar && length % 2 === 1 && path.length > 0 && !CONSTANTS.has(path[0]!.key);
  return {
    start: whole.start,
    end: whole.end,
    expression: { ...whole, end: cursor.words[first + length - 1]!.end },
    alias: aliasLength > 0 ? nameOf(cursor.words[cursor.at - 1]!) : undefined,
    column: isColumn && path.at(-1)!.kind !== 'string' ? names : undefined,
    star: isStar && length % 2 === 1 ? names : undefined,
  };
}

/** The names, if these words are names with a dot after each but the last. */
function namesIn(cursor: WordReader, words: readonly Word[]): Name[] | undefined {
  const isPath = words.every((word, at) => (at % 2 === 0 ? cursor.isName(word) : word.key === '.'));
  return isPath ? words.filter((_, at) => at % 2 === 0).map(nameOf) : undefined;
}

/** How many of the words that were just read are the alias and its AS. */
function countAliasWords(cursor: WordReader, first: number): number {
  const [before, last] = [cursor.words[cursor.at - 2]!, cursor.words[cursor.at - 1]!];
  const isString = last.kind === 'string' && cursor.grammar.stringAliases;
  if (cursor.at - first < 2 || !(isString || cursor.isName(last))) return 0;
  if (before.key === 'as') return cursor.at - first > 2 ? 2 : 0;
  if (before.kind === 'symbol' ? !/^[)\]}]$/.test(before.key) : OPERATORS.has(before.key)) return 0;
  if (isString && STRING_LETTERS.test(before.key))
    return before.end === last.start && last.text.startsWith("'") ? 0 : 1;
  if (isString) return before.kind === 'string' || STRING_PREFIXES.test(before.key) ? 0 : 1;
  if (POSTFIXES.has(last.key) || PHRASES.test(`${before.key} ${last.key}`)) return 0;
  if (before.key === 'zone' && cursor.key(-3) === 'time' && cursor.key(-4) === 'at') return 0;
  if (last.key !== 'end' && !UNITS.test(last.key)) return 1;
  // These two are an alias unless a CASE or an INTERVAL is still waiting for them.
  const own = cursor.words.slice(first, cursor.at - 1).filter(({ depth }) => depth === last.depth);
  const count = (key: string): number => own.filter((word) => word.key === key).length;
  const isAwaited =
    last.key === 'end' ? count('case') > count('end') : count('interval') > 0 && !UNITS.test(before.key);
  return isAwaited ? 0 : 1;
}
