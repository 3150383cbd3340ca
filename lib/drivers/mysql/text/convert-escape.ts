import { MYSQL_SYNTAX } from '../../../sql/dialects/mysql';
import { wordsOf } from '../../../sql/reader/words';
import type { SpellFunction } from '../../function-escapes';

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

/** Spells `{fn convert(value, SQL_TYPE)}`. The server has JDBC's other functions by their names. */
export const spellConvert: SpellFunction = (name, args) => {
  const [type, more] = name === 'convert' && args.length === 2 ? wordsOf(args[1]!, MYSQL_SYNTAX) : [];
  const conversion = type && !more && CONVERSIONS.find(([types]) => types.test(type.key.replace(/^sql_/, '')));
  return conversion ? conversion[1] + args[0]! + conversion[2] : undefined;
};
