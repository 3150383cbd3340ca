import { named } from '../../java/types';
import { sure, type Value } from '../code';
import { stringValue } from '../convert';
import { knownName, typeOf } from '../known-types';

const MARKS = {
  EMPTY: '',
  SPACE: ' ',
  COMMA: ',',
  DOT: '.',
  COLON: ':',
  SEMICOLON: ';',
  SLASH: '/',
  DASH: '-',
  DASHED: '-',
  UNDERLINE: '_',
  UNDERSCORE: '_',
  PERCENT: '%',
  LF: '\n',
  ZERO: '0',
  ONE: '1',
};

const texts = Object.fromEntries(Object.entries(MARKS).map(([name, text]) => [name, stringValue(text)]));
const constant = (value: number | boolean, type: string): Value => ({
  ...sure(`(${value})`, typeOf(type)),
  constant: value,
});
const decimal = (digits: string): Value => sure(`'${digits}'`, typeOf('BigDecimal'));
const long = (digits: string): Value => ({ ...sure(`(${digits}n)`, typeOf('long')), isWide: true });

/** The static fields of libraries' classes. */
export const CONSTANTS: ReadonlyMap<string, Readonly<Record<string, Value>>> = new Map<string, Record<string, Value>>([
  ['java.lang.Boolean', { TRUE: constant(true, 'Boolean'), FALSE: constant(false, 'Boolean') }],
  ['java.lang.Integer', { MAX_VALUE: constant(2 ** 31 - 1, 'int'), MIN_VALUE: constant(-(2 ** 31), 'int') }],
  ['java.lang.Long', { MAX_VALUE: long('9223372036854775807'), MIN_VALUE: long('-9223372036854775808') }],
  ['java.math.BigDecimal', { ZERO: decimal('0'), ONE: decimal('1'), TEN: decimal('10') }],
  ['java.nio.charset.StandardCharsets', { UTF_8: sure("'utf8'", typeOf('Charset')) }],
  [
    'java.util.Locale',
    Object.fromEntries(['ROOT', 'ENGLISH', 'US'].map((name) => [name, sure("'en'", typeOf('Locale'))])),
  ],
  ...[
    'cn.hutool.core.util.StrUtil',
    'cn.hutool.core.text.StrPool',
    'cn.hutool.core.text.CharSequenceUtil',
    'org.apache.commons.lang3.StringUtils',
    'org.apache.commons.lang.StringUtils',
    'com.baomidou.mybatisplus.core.toolkit.StringPool',
    'com.baomidou.mybatisplus.core.toolkit.Constants',
  ].map((name) => [name, texts] as const),
]);

/** Enums whose constants are only their names. */
const ENUMS = ['DbType', 'RoundingMode'].map(knownName);

export function constantOf(owner: string, name: string): Value | undefined {
  if (ENUMS.includes(owner) && /^[A-Z][A-Z\d_]*$/.test(name)) return sure(`'${name}'`, named(owner));
  const fields = CONSTANTS.get(owner);
  return fields && Object.hasOwn(fields, name) ? fields[name] : undefined;
}
