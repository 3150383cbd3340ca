import { UnsafeSubstitutionError } from '../../../base/errors';
import { SQL_FUNCTIONS } from '../../../sql/functions';
import { isKeyList, isOperand, NAME, PART, STRING, UNIT } from './column-terms';

// What a wrapper takes as a column without `rawSql`. Such text often comes from a request.

/** Where a column is written: in an assignment or a map, in a condition, in GROUP BY or ORDER BY, or in the select list. */
export type ColumnPosition = 'column' | 'operand' | 'key' | 'select';

const COLUMN = new RegExp(String.raw`^\s*${NAME}\s*$`, 'iu');
const MAX_LENGTH = 10_000;

/** One token of a select list. No comment, placeholder, variable, escape or second statement is made of these. */
const TOKEN = new RegExp(
  String.raw`\s*(?:(?<extract>extract\s*\(\s*(?:${UNIT})\s+from\s)|(?<word>${PART}(?:\.${PART})*(?:\.\*)?)(?<call>\s*\()?|\d+(?:\.\d+)?(?![\p{L}_.])|${STRING}|->>?|\|\||[<>!]=|<>|-(?!-)|\/(?!\*)|\*(?!\/)|[+%<>=,()])\s*`,
  'iuy',
);
/** With these, a select list could reach beyond the rows of its own table. */
const LEAVES_THE_ROW =
  /^(?:select|from|into|union|intersect|except|table|values|with|join|where|for|next|in)$|\.(?:next|curr)val$/i;
/** Keywords that a parenthesis may follow. */
const NOT_CALLS = new Set('distinct case when then else and or not in as over by like between'.split(' '));

const mayCall = (name: string): boolean =>
  NOT_CALLS.has(name) || (SQL_FUNCTIONS.get(name)?.untrusted ?? 'nowhere') !== 'nowhere';

const PLACES: Record<ColumnPosition, readonly [fits: (text: string) => boolean, expected: string]> = {
  column: [isName, 'a name, such as user_id or u.user_id'],
  operand: [isOperand, 'a name, such as user_id or u.user_id, or a common function of names'],
  key: [isKeyList, 'a name, a position, or a common function of names'],
  select: [isSelectList, 'made only of names, literals, operators and common functions'],
};

export function isName(text: string): boolean {
  return text.length <= MAX_LENGTH && COLUMN.test(text);
}

/** Refuses text that would be more than a column in this place. */
export function checkColumn(text: string, place: ColumnPosition): string {
  const [fits, expected] = PLACES[place];
  if (text.length <= MAX_LENGTH && (fits(text) || (place !== 'select' && isName(text)))) return text;
  throw new UnsafeSubstitutionError(`A column here must be ${expected}. For SQL of your own, write rawSql('…').`);
}

function isSelectList(text: string): boolean {
  let depth = 0;
  for (TOKEN.lastIndex = 0; TOKEN.lastIndex < text.length;) {
    const token = TOKEN.exec(text);
    if (!token) return false;
    const { word, call, extract } = token.groups!;
    if (word !== undefined && (call ? !mayCall(word.toLowerCase()) : LEAVES_THE_ROW.test(word))) return false;
    const sign = token[0].trim();
    depth += call || extract || sign === '(' ? 1 : sign === ')' ? -1 : 0;
    if (depth < 0) return false;
  }
  return depth === 0 && text.trim() !== '';
}
