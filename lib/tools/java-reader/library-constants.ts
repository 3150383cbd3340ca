import type { Typed } from './literals';

const SQL_CONDITION = {
  EQUAL: '%s=#{%s}',
  NOT_EQUAL: '%s&lt;&gt;#{%s}',
  LIKE: "%s LIKE CONCAT('%%',#{%s},'%%')",
  ORACLE_LIKE: "%s LIKE CONCAT(CONCAT('%%',#{%s}),'%%')",
  LIKE_LEFT: "%s LIKE CONCAT('%%',#{%s})",
  LIKE_RIGHT: "%s LIKE CONCAT(#{%s},'%%')",
};

const STRING_POOL = { EMPTY: '', SPACE: ' ', COMMA: ',', DOT: '.', ZERO: '0', ONE: '1', TRUE: 'true', FALSE: 'false' };

/** The constants of MyBatis-Plus that annotations use, by the names of their classes. */
const CONSTANTS: Readonly<Record<string, Readonly<Record<string, string>>>> = {
  'com.baomidou.mybatisplus.annotation.SqlCondition': SQL_CONDITION,
  'com.baomidou.mybatisplus.core.toolkit.StringPool': STRING_POOL,
  'com.baomidou.mybatisplus.core.toolkit.Constants': {
    ...STRING_POOL,
    WRAPPER: 'ew',
    WRAPPER_DOT: 'ew.',
    WRAPPER_ENTITY: 'ew.entity',
    WRAPPER_SQLSEGMENT: 'ew.sqlSegment',
    Q_WRAPPER_SQL_SELECT: 'ew.sqlSelect',
    U_WRAPPER_SQL_SET: 'ew.sqlSet',
    ENTITY: 'et',
    ENTITY_DOT: 'et.',
    COLUMN_MAP: 'cm',
    COLL: 'coll',
    LIST: 'list',
    ARRAY: 'array',
  },
};

const LIMITS = new Map<string, Typed>(
  (
    [
      ['Byte', 'byte', 7n],
      ['Short', 'short', 15n],
      ['Integer', 'int', 31n],
      ['Long', 'long', 63n],
    ] as const
  ).flatMap(([name, type, bits]) => [
    [`java.lang.${name}.MIN_VALUE`, { type, value: -(1n << bits) }],
    [`java.lang.${name}.MAX_VALUE`, { type, value: (1n << bits) - 1n }],
  ]),
);

/** `owner` is a class's full name. */
export function libraryConstant(owner: string, name: string): Typed | undefined {
  const constants = Object.hasOwn(CONSTANTS, owner) ? CONSTANTS[owner]! : {};
  return Object.hasOwn(constants, name) ? { type: 'String', value: constants[name]! } : LIMITS.get(`${owner}.${name}`);
}
