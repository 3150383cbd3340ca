import { UnsafeSubstitutionError } from '../../errors';
import { isKeyList, isOperand, NAME, PART, PLAIN_FUNCTIONS, STRING, UNIT } from './column-terms';

// What a wrapper takes as a column without `rawSql`. Such text often comes from a request.

/** Where a column is written: in an assignment or a map, in a condition, in GROUP BY or ORDER BY, or in the select list. */
export type Place = 'column' | 'operand' | 'key' | 'select';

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
/** Functions that only compute, and keywords that a parenthesis may follow. */
const MAY_CALL = new Set([
  ...PLAIN_FUNCTIONS,
  ...`group_concat string_agg any_value distinct case when then else and or not in as over by like between
  mod greatest least nullif if iif cast convert char decimal numeric varchar substr substring substring_index right replace
  timestampdiff date_add date_sub last_day stddev row_number rank dense_rank`.split(/\s+/),
]);

const PLACES: Record<Place, readonly [fits: (text: string) => boolean, expected: string]> = {
  column: [isName, 'a name, such as user_id or u.user_id'],
  operand: [isOperand, 'a name, such as user_id or u.user_id, or a common function of names'],
  key: [isKeyList, 'a name, a position, or a common function of names'],
  select: [isSelectList, 'made only of names, literals, operators and common functions'],
};

export function isName(text: string): boolean {
  return text.length <= MAX_LENGTH && COLUMN.test(text);
}

/** Refuses text that would be more than a column in this place. */
export function checkColumn(text: string, place: Place): string {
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
    if (word !== undefined && (call ? !MAY_CALL.has(word.toLowerCase()) : LEAVES_THE_ROW.test(word))) return false;
    const sign = token[0].trim();
    depth += call || extract || sign === '(' ? 1 : sign === ')' ? -1 : 0;
    if (depth < 0) return false;
  }
  return depth === 0 && text.trim() !== '';
}
