import { UnsafeSubstitutionError } from '../../errors';

// What a wrapper takes as a column without `rawSql`. Such text often comes from a request.

/** Where a column is written: in a condition or an assignment, in GROUP BY or ORDER BY, or in the select list. */
export type Place = 'column' | 'key' | 'select';

const PART = /(?:[\p{L}_][\p{L}\p{N}_$]*|`[\p{L}\p{N}_$ -]+`|"[\p{L}\p{N}_$ -]+")/u.source;
const NAME = String.raw`(?!(?:true|false|null)(?![\p{L}\p{N}_$]))${PART}(?:\.${PART}){0,3}`;
const KEY = String.raw`\s*(?:${NAME}|\d+|(?:count|sum|avg|min|max)\((?:\*|\d|(?:distinct )?${NAME})\))\s*`;
const COLUMN = new RegExp(String.raw`^\s*${NAME}\s*$`, 'iu');
const KEYS = new RegExp(`^${KEY}(?:,${KEY})*$`, 'iu');

/** One token of a select list. No comment, placeholder, variable, escape or second statement is made of these. */
const TOKEN = new RegExp(
  String.raw`\s*(?:(?<word>${PART}(?:\.${PART})*(?:\.\*)?)(?<call>\s*\()?|\d+(?:\.\d+)?(?![\p{L}_.])|'[^'\\#$?{}\0]*'|\|\||[<>!]=|<>|-(?!-)|\/(?!\*)|\*(?!\/)|[+%<>=,()])\s*`,
  'iuy',
);
/** With these, a select list could reach beyond the rows of its own table. */
const LEAVES_THE_ROW =
  /^(?:select|from|into|union|intersect|except|table|values|with|join|where|for|next|in)$|\.(?:next|curr)val$/i;
/** Functions that only compute, and keywords that a parenthesis may follow. */
const MAY_CALL = new Set(
  `count sum avg min max group_concat string_agg distinct case when then else and or not in as over by like between
  abs ceil ceiling floor round mod truncate greatest least coalesce ifnull nullif if iif cast char decimal numeric varchar
  lower upper length char_length concat concat_ws substr substring left right trim ltrim rtrim replace
  date time year month day hour minute week quarter date_format date_trunc datediff strftime to_char
  row_number rank dense_rank`.split(/\s+/),
);

const EXPECTED: Record<Place, string> = {
  column: 'a name, such as user_id or u.user_id',
  key: 'a name, a position, or an aggregate of a name',
  select: 'made only of names, literals, operators and common functions',
};

/** Refuses text that would be more than a column in this place. */
export function checkColumn(text: string, place: Place): string {
  const fits =
    text.length <= 10_000 && (place === 'select' ? isSelectList(text) : (place === 'key' ? KEYS : COLUMN).test(text));
  if (fits) return text;
  throw new UnsafeSubstitutionError(
    `A column here must be ${EXPECTED[place]}. For SQL of your own, write rawSql('…').`,
  );
}

function isSelectList(text: string): boolean {
  let depth = 0;
  for (TOKEN.lastIndex = 0; TOKEN.lastIndex < text.length;) {
    const token = TOKEN.exec(text);
    if (!token) return false;
    const { word, call } = token.groups!;
    if (word !== undefined && (call ? !MAY_CALL.has(word.toLowerCase()) : LEAVES_THE_ROW.test(word))) return false;
    const sign = token[0].trim();
    depth += call || sign === '(' ? 1 : sign === ')' ? -1 : 0;
    if (depth < 0) return false;
  }
  return depth === 0 && text.trim() !== '';
}
