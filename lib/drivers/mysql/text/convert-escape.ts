import { tokenize } from '../../../sql/reader/lexer';
import type { SqlSyntax } from '../../../sql/reader/syntax';

/** JDBC's types, and what Connector/J puts before and after a value to convert it to them. */
const CONVERSIONS: readonly (readonly [types: RegExp, before: string, after: string])[] = [
  [/^(?:bigint|integer|bit)$/, '(0 + (', '))'],
  [/^(?:decimal|double|float|real)$/, '(0.0 + (', '))'],
  [/^(?:(?:long)?varchar|smallint|tinyint)$/, 'concat(', ')'],
  [/^(?:(?:long)?var)?binary$/, 'cast(', ' as binary)'],
  [/^char$/, 'cast(', ' as char)'],
  [/^date$/, 'cast(', ' as date)'],
  [/^time$/, 'cast(', ' as time)'],
  [/^timestamp$/, 'cast(', ' as datetime)'],
];

/** Rewrites the call in each `{fn convert(value, SQL_TYPE)}`. The server has JDBC's other functions by their names. */
export function translateConverts(sql: string, syntax: SqlSyntax): string {
  if (!/\{\s*fn\b/i.test(sql)) return sql;
  const tokens = tokenize(sql, syntax);
  const texts = tokens.map(({ start, end }) => sql.slice(start, end));
  const places = tokens.flatMap(({ kind }, at) => (kind === 'space' || kind === 'comment' ? [] : [at]));
  const words = places.map((at) => texts[at]!.toLowerCase());
  const opened: number[] = [];
  words.forEach((word, close) => {
    if (word === '(') opened.push(close);
    const open = word === ')' ? (opened.pop() ?? 0) : 0;
    if (open < 3 || words.slice(open - 3, open).join(' ') !== '{ fn convert' || words[close - 2] !== ',') return;
    const conversion = CONVERSIONS.find(([types]) => types.test(words[close - 1]!.replace(/^sql_/, '')));
    if (!conversion) return;
    for (const at of [open - 1, close - 2, close - 1]) texts[places[at]!] = '';
    [, texts[places[open]!], texts[places[close]!]] = conversion;
  });
  return texts.join('');
}
