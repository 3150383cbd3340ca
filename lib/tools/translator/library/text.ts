import { demanded, mark, runtime, sure, type Value } from '../code';
import { areEqual, textOf } from '../convert';
import { format } from './format';
import { fill, type Library, type Methods, type CallTemplate } from './table';

const checked = (value: Value): Value => ({ ...value, code: demanded(value), absent: undefined, isSure: true });

/** A Double stops at the greatest value, where the other classes wrap around. */
const wholePart =
  (type: string): CallTemplate =>
  (call, scope) =>
    fill(
      call.self.holds?.name === 'java.lang.Double' ? `@${type}.ofDouble(Number($0|sure))` : `@${type}.of($0)`,
      call,
      scope,
    );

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

/** What depends on a value's Java type, and what builds SQL. */
export const TEXT: Library = {
  Object: {
    'equals(Object): boolean': ({ self, values }, scope) => areEqual(checked(self), values[0]!, scope),
    'toString(): String': ({ self }, scope) => textOf(checked(self), scope),
  },
  'java.util.Objects': {
    'static equals(Object, Object): boolean': ({ values: [a, b] }, scope) => areEqual(a!, b!, scope),
  },
  Number: {
    'intValue(): int': wholePart('int'),
    'longValue(): long': wholePart('long'),
    'doubleValue(): double': 'Number($0|sure)',
  },
  String: {
    'static format(String, Object...): String': (call, scope) => format(call.values[0]!, call, scope),
    'static valueOf copyValueOf(char[]): String': "$1.join('')",
    'formatted(Object...): String': (call, scope) => format(call.self, call, scope),
  },
  'java.lang.Math': {
    'static round(float): int': '@int.ofDouble(Math.round(Math.fround($1)))',
    'static max min(float, float): float': 'Math.$name($1, $2)',
    'static abs(float): float': 'Math.abs($1)',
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
