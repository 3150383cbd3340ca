import { unquoted, type Word } from '../../../sql/reader/words';

/** Deeper parentheses than this are not looked into. */
const MAX_DEPTH = 50;
const OPERATOR = /^[<>=!]$/;
const TESTS: Readonly<Record<string, (order: number) => boolean>> = {
  '=': (order) => order === 0,
  '==': (order) => order === 0,
  '<=>': (order) => order === 0,
  '<>': (order) => order !== 0,
  '!=': (order) => order !== 0,
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

/**
 * Whether a condition is plainly true of every row, as `1 = 1` and `id = id` are. A test of one of the `ignored`
 * columns counts as true.
 */
export function isTrueOfAll(words: readonly Word[], ignored: readonly string[], depth = 0): boolean {
  const holds = (part: readonly Word[]): boolean => isTrueOfAll(part, ignored, depth + 1);
  if (words.length === 0 || depth > MAX_DEPTH) return false;
  const choices = split(words, 'or');
  if (choices.length > 1) return choices.some(holds);
  const parts = split(words, 'and');
  if (parts.length > 1) return parts.every(holds);
  const [first, ...rest] = words as [Word, ...Word[]];
  if (first.key === '(' && rest.slice(0, -1).every((word) => word.depth > first.depth)) return holds(rest.slice(0, -1));
  if (rest.length === 0) return first.key === 'true' || (first.kind === 'number' && Number(first.text) !== 0);
  return testsIgnored(words, ignored) || comparesTruly(words);
}

/** Cuts at a keyword that is outside parentheses, CASE and BETWEEN. */
function split(words: readonly Word[], keyword: 'and' | 'or'): Word[][] {
  const parts: Word[][] = [[]];
  let [cases, isInBetween] = [0, false];
  for (const word of words) {
    const key = word.depth === words[0]!.depth ? word.key : '';
    if (key === 'case') cases++;
    else if (key === 'end' && cases > 0) cases--;
    if (key === keyword && cases === 0 && !isInBetween) parts.push([]);
    else parts.at(-1)!.push(word);
    if (key === 'between' || key === 'and') isInBetween = key === 'between';
  }
  return parts;
}

/** `gone = 0`, `t.gone = ?` or `gone is null`. */
function testsIgnored(words: readonly Word[], ignored: readonly string[]): boolean {
  const [column, operator, , more] = words[1]!.key === '.' ? words.slice(2) : words;
  const isTest = !more && (operator?.key === '=' || operator?.key === 'is');
  return isTest && ignored.includes(unquoted(column!).toLowerCase());
}

function comparesTruly(words: readonly Word[]): boolean {
  const start = words.findIndex(({ key }) => OPERATOR.test(key));
  const end = words.findIndex(({ key }, at) => at > start && !OPERATOR.test(key));
  const test = start > 0 && end > 0 ? TESTS[spelling(words.slice(start, end))] : undefined;
  const [left, right] = [words.slice(0, start), words.slice(end)];
  if (!test || words.some(({ kind, key }) => kind === 'placeholder' || key === 'null')) return false;
  if (spelling(left) === spelling(right)) return test(0);
  if (words.length !== 2 + end - start) return false;
  const [a, b] = [left[0]!, right[0]!];
  if (a.kind === 'number' && b.kind === 'number') return test(Number(a.text) - Number(b.text));
  // Only the database knows how two strings sort, so the test must hold either way.
  return a.kind === 'string' && b.kind === 'string' && test(1) && test(-1);
}

const spelling = (words: readonly Word[]): string => words.map(({ key, text }) => key || text).join('');
