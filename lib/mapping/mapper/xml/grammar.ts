import type { ElementRules } from '../../../base/xml';
import { JDBC_TYPES } from '../../types/jdbc-types';

const FLAG = ['true', 'false'];
const STATEMENT_TYPES = ['STATEMENT', 'PREPARED', 'CALLABLE'];
const jdbcType = [...JDBC_TYPES];

const DYNAMIC = ['include', 'trim', 'where', 'set', 'foreach', 'choose', 'if', 'bind'];
const script = { text: true, children: DYNAMIC };

const STATEMENT = ['parameterMap', 'parameterType', 'timeout', 'databaseId', 'lang'];
const statementValues = { flushCache: FLAG, statementType: STATEMENT_TYPES };
const write = {
  required: ['id'],
  optional: [...STATEMENT, 'keyProperty', 'keyColumn'],
  values: { ...statementValues, useGeneratedKeys: FLAG },
  text: true,
  children: [...DYNAMIC, 'selectKey'],
};

const MAPPINGS = ['constructor', 'id', 'result', 'association', 'collection', 'discriminator'];
const COLUMN = ['column', 'javaType', 'typeHandler'];
const NESTED = [...COLUMN, 'select', 'resultMap', 'columnPrefix'];
const result = { optional: ['property', ...COLUMN], values: { jdbcType } };
const argument = { optional: ['name', ...NESTED], values: { jdbcType } };
const association = {
  required: ['property'],
  optional: [...NESTED, 'notNullColumn', 'resultSet', 'foreignColumn'],
  values: { jdbcType, autoMapping: FLAG, fetchType: ['lazy', 'eager'] },
  children: MAPPINGS,
};

export const MAPPER_GRAMMAR: ElementRules = {
  mapper: {
    required: ['namespace'],
    children: ['cache-ref', 'cache', 'resultMap', 'parameterMap', 'sql', 'insert', 'update', 'delete', 'select'],
  },
  'cache-ref': { required: ['namespace'] },
  cache: { optional: ['type', 'eviction', 'flushInterval', 'size', 'readOnly', 'blocking'], children: ['property'] },
  property: { required: ['name', 'value'] },

  parameterMap: { required: ['id', 'type'], children: ['parameter'] },
  parameter: {
    required: ['property'],
    optional: ['javaType', 'resultMap', 'scale', 'typeHandler'],
    values: { jdbcType, mode: ['IN', 'OUT', 'INOUT'] },
  },

  resultMap: { required: ['id', 'type'], optional: ['extends'], values: { autoMapping: FLAG }, children: MAPPINGS },
  constructor: { children: ['idArg', 'arg'] },
  idArg: argument,
  arg: argument,
  id: result,
  result,
  association,
  collection: { ...association, optional: [...association.optional, 'ofType'] },
  discriminator: { required: ['javaType'], optional: COLUMN, values: { jdbcType }, children: ['case'] },
  case: { required: ['value'], optional: ['resultMap', 'resultType'], children: MAPPINGS },

  select: {
    ...script,
    required: ['id'],
    optional: [...STATEMENT, 'resultMap', 'resultType', 'fetchSize', 'resultSets'],
    values: {
      ...statementValues,
      resultSetType: ['FORWARD_ONLY', 'SCROLL_INSENSITIVE', 'SCROLL_SENSITIVE', 'DEFAULT'],
      useCache: FLAG,
      resultOrdered: FLAG,
      affectData: FLAG,
    },
  },
  insert: write,
  update: write,
  delete: { ...script, required: ['id'], optional: STATEMENT, values: statementValues },
  selectKey: {
    ...script,
    optional: ['resultType', 'keyProperty', 'keyColumn', 'databaseId'],
    values: { statementType: STATEMENT_TYPES, order: ['BEFORE', 'AFTER'] },
  },

  sql: { ...script, required: ['id'], optional: ['lang', 'databaseId'] },
  script,
  include: { required: ['refid'], children: ['property'] },
  bind: { required: ['name', 'value'] },
  trim: { ...script, optional: ['prefix', 'prefixOverrides', 'suffix', 'suffixOverrides'] },
  where: script,
  set: script,
  foreach: {
    ...script,
    required: ['collection'],
    optional: ['item', 'index', 'open', 'close', 'separator'],
    values: { nullable: FLAG },
  },
  choose: { children: ['when', 'otherwise'] },
  when: { ...script, required: ['test'] },
  otherwise: script,
  if: { ...script, required: ['test'] },
};
