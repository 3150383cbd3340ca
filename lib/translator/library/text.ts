import { Unsupported } from '../../java/body/tokens';
import { demanded, mark, runtime, sure, type Value } from '../code';
import { areEqual, stringValue, textOf } from '../convert';
import { concatenation } from '../operators';
import type { Scope } from '../scope';
import { fill, type Library, type LibraryCall, type Methods } from './table';

const checked = (value: Value): Value => ({ ...value, code: demanded(value), absent: undefined, isSure: true });

/** `String.format`. A pattern of only `%s` and `%d` becomes a template literal. */
function format(call: LibraryCall, scope: Scope): string | Value {
  const { constant } = call.values[0]!;
  const { rest } = call;
  const isWhole = rest?.every((value) => /^(int|long|string)$/.test(scope.kind(value)));
  if (typeof constant !== 'string' || !rest) {
    if (isWhole) return fill('@format($1, ...$2)', call, scope);
    throw new Unsupported('String.format with a pattern that is not a constant');
  }
  const pieces = constant.split(/(%[^a-zA-Z%]*[a-zA-Z%])/);
  const marks = pieces.filter((piece, i) => i % 2 === 1 && piece !== '%%');
  if (marks.length === rest.length && marks.every((each) => /^%[sd]$/.test(each))) {
    const given = [...rest];
    return concatenation(
      pieces.map((piece, i) => (i % 2 === 0 ? stringValue(piece) : piece === '%%' ? stringValue('%') : given.shift()!)),
      scope,
    );
  }
  if (!isWhole || !marks.every((each) => /^%(-?\d*s|[-0]?\d*d|n)$/.test(each)))
    throw new Unsupported(`the format ${marks.join(' ')}`);
  return fill('@format($1, ...$2)', call, scope);
}

const SQL_METHODS: Methods = {
  'new(): S': () => `new ${mark('value', 'SQL', 'batisjs')}()`,
  'SELECT SELECT_DISTINCT FROM JOIN INNER_JOIN OUTER_JOIN LEFT_OUTER_JOIN RIGHT_OUTER_JOIN(String...): S':
    '$0.$name(...$1)',
  'WHERE HAVING GROUP_BY ORDER_BY INTO_COLUMNS INTO_VALUES SET(String...): S': '$0.$name(...$1)',
  'AND OR ADD_ROW(): S': '$0.$name()',
  'INSERT_INTO UPDATE DELETE_FROM LIMIT OFFSET FETCH_FIRST_ROWS_ONLY OFFSET_ROWS(String): S': '$0.$name($1!)',
  'LIMIT OFFSET FETCH_FIRST_ROWS_ONLY OFFSET_ROWS(long): S': '$0.$name($1|text)',
  'VALUES(String, String): S': '$0.VALUES($1!, $2!)',
  'toString(): String': '$0.toString()',
};

/** Objects, strings and what builds them. */
export const TEXT: Library = {
  Object: {
    'equals(Object): boolean': ({ self, values }, scope) => areEqual(checked(self), values[0]!, scope),
    'toString(): String': ({ self }, scope) => textOf(checked(self), scope),
  },
  'java.util.Objects': {
    'static equals(Object, Object): boolean': ({ values: [a, b] }, scope) => areEqual(a!, b!, scope),
    'static isNull(Object): boolean': '$1 == null',
    'static nonNull(Object): boolean': '$1 != null',
    'static requireNonNull(T): T': '@required($1)',
    'static requireNonNull(T, String): T': '@required($1, $2)',
    'static requireNonNullElse(T, T): T': '$1 ?? $2|sure',
    'static toString(Object): String': '$1|text',
  },
  Boolean: {
    'booleanValue(): boolean': '$0|sure',
    'static valueOf(boolean): Boolean': '$1',
    'static parseBoolean valueOf(String): boolean': "@equalsIgnoreCase($1, 'true')",
  },
  Character: { 'charValue(): char': '$0|sure' },
  String: {
    'new(String): String': '$1|sure',
    'new(byte[]): String': '$1.toString()',
    'new(byte[], Charset): String': '$1.toString()',
    'static valueOf(Object): String': ({ values }, scope) => textOf(values[0]!, scope),
    'static format(String, Object...): String': format,
    'static join(CharSequence, CharSequence...): String': '@join($2, $1|text)',
    'static join(CharSequence, Iterable<CharSequence>): String': '@join($2, $1|text)',
    'getBytes(): byte[]': 'Buffer.from($0!)',
    'getBytes(Charset): byte[]': 'Buffer.from($0!)',
    'length(): int': '$0.length',
    'isEmpty(): boolean': '$0.length === 0',
    'isBlank(): boolean': '@isBlank($0|sure)',
    'trim(): String': '@trim($0)',
    'strip(): String': '@strip($0)',
    'toUpperCase toLowerCase(): String': '$0.$name()',
    'toUpperCase toLowerCase(Locale): String': '$0.$name()',
    'startsWith endsWith(String): boolean': '$0.$name($1|sure)',
    'contains(String): boolean': '$0.includes($1|sure)',
    'indexOf lastIndexOf(String): int': '$0.$name($1|sure)',
    'indexOf lastIndexOf(char): int': '$0.$name($1)',
    'indexOf(String, int): int': '$0.indexOf($1|sure, $2)',
    'charAt(int): char': '@charAt($0, $1)',
    'substring(int): String': '@substring($0, $1)',
    'substring(int, int): String': '@substring($0, $1, $2)',
    'concat(String): String': '$0.concat($1|sure)',
    'repeat(int): String': '$0.repeat($1)',
    'replace(String, String): String': '@replace($0, $1, $2)',
    'replace(char, char): String': '@replace($0, $1, $2)',
    'replaceAll(String, String): String': '@replaceAll($0, $1, $2)',
    'replaceFirst(String, String): String': '@replaceAll($0, $1, $2, 1)',
    'matches(String): boolean': '@matches($0, $1)',
    'split(String): String[]': '@split($0, $1)',
    'split(String, int): String[]': '@split($0, $1, $2)',
    'equalsIgnoreCase(String): boolean': '@equalsIgnoreCase($0|sure, $1)',
    'compareTo(String): int': '@compareText($0, $1)',
  },
  Pattern: {
    'static compile(String): Pattern': ({ values, returns }) => ({ ...checked(values[0]!), type: returns }),
    'static matches(String, String): boolean': '@matches($2, $1)',
    'matcher(String): Matcher': '@matches($1, $0)',
  },
  Matcher: { 'matches(): boolean': '$0 as boolean' },
  'StringBuilder StringBuffer': {
    'new(): S': 'new @StringBuilder()',
    'new(int): S': 'new @StringBuilder()',
    'new(String): S': 'new @StringBuilder($1|sure)',
  },
  StringBuilder: {
    'append(Object): S': '$0.append($1|text)',
    'insert(int, Object): S': '$0.insert($1, $2|text)',
    'deleteCharAt(int): S': '$0.deleteCharAt($1)',
    'delete(int, int): S': "$0.replace($1, $2, '')",
    'replace(int, int, String): S': '$0.replace($1, $2, $3|sure)',
    'setLength(int): void': '$0.setLength($1)',
    'length(): int': '$0.length',
    'isEmpty(): boolean': '$0.length === 0',
    'substring(int): String': '@substring($0.toString(), $1)',
    'substring(int, int): String': '@substring($0.toString(), $1, $2)',
    'toString(): String': '$0.toString()',
  },
  StringJoiner: {
    'new(String): S': 'new @StringJoiner($1|sure)',
    'new(String, String, String): S': 'new @StringJoiner($1|sure, $2|sure, $3|sure)',
    'add(String): S': '$0.add($1)',
    'toString(): String': '$0.toString()',
  },
  SQL: SQL_METHODS,
  'org.apache.ibatis.jdbc.SqlBuilder': {
    'static BEGIN RESET(): void': '@sqlBuilder.reset()',
    'static SQL(): String': '@sqlBuilder.finish()',
    'static AND OR(): void': '@sqlBuilder.current.$name()',
    'static VALUES(String, String): void': '@sqlBuilder.current.VALUES($1!, $2!)',
    'static SELECT SELECT_DISTINCT FROM JOIN INNER_JOIN OUTER_JOIN LEFT_OUTER_JOIN RIGHT_OUTER_JOIN(String): void':
      '@sqlBuilder.current.$name($1!)',
    'static WHERE HAVING GROUP_BY ORDER_BY SET INSERT_INTO UPDATE DELETE_FROM(String): void':
      '@sqlBuilder.current.$name($1!)',
  },
  'com.alibaba.fastjson.JSONValidator JSONValidator': {
    'static from(String): JSONValidator': '@isJson($1|sure)',
    'validate(): boolean': '$0',
  },
  'DbType RoundingMode': {
    'name(): String': ({ self, returns }) => sure(`${runtime('required')}(${self.code})`, returns),
  },
};
