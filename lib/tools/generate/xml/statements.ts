import type { Field } from '../model/fields';
import { rowClass, type NamedTable } from '../model/name-tables';
import { isRequired, type GeneratedStatement } from '../model/statements';
import { BASE_COLUMNS, BASE_MAP, BLOB_COLUMNS, BLOB_MAP, UPDATE_WHERE, WHERE } from './fragments';
import { commaList, element, escapeText, indent, inline, type Lines } from './markup';
import { aliasedTableName, placeholder, propertyExpression, sqlName, tableName } from './sql-text';

const include = (refid: string): Lines => element('include', { refid });

export function statementXml(statement: GeneratedStatement, table: NamedTable): Lines {
  const { id, kind, by, withBlobs } = statement;
  const attributes = { id, parameterType: parameterTypeOf(statement, table) };
  const from = by === 'example' || kind === 'select' ? aliasedTableName(table) : tableName(table);
  const where = whereOf(statement, table);
  switch (kind) {
    case 'select':
      return element(
        'select',
        { ...attributes, resultMap: withBlobs ? BLOB_MAP : BASE_MAP },
        'select',
        by === 'example' ? inline('if', { test: 'distinct' }, 'distinct') : [],
        include(BASE_COLUMNS),
        withBlobs ? [',', include(BLOB_COLUMNS)] : [],
        `from ${from}`,
        where,
        by === 'example' ? inline('if', { test: 'orderByClause != null' }, 'order by ${orderByClause}') : [],
      );
    case 'count':
      return element('select', { ...attributes, resultType: 'java.lang.Long' }, `select count(*) from ${from}`, where);
    case 'delete': {
      const alias = by === 'example' && table.database.flavour.deletesByAlias ? table.rule.alias : undefined;
      return element('delete', attributes, `delete ${alias === undefined ? '' : `${alias} `}from ${from}`, where);
    }
    case 'update':
      return element('update', attributes, `update ${from}`, assignments(statement, table), where);
    case 'insert':
      return insert(statement, table, attributes);
  }
}

function parameterTypeOf({ kind, by, withBlobs }: GeneratedStatement, table: NamedTable): string {
  const { java, keys, classes } = table;
  if (by === 'example') return kind === 'update' ? 'map' : java.example;
  if (kind === 'insert' || kind === 'update') return java.model + rowClass(table, withBlobs);
  if (classes.has('Key')) return `${java.model}Key`;
  return keys.length > 1 ? 'map' : classOf(keys[0]!);
}

/** To MyBatis, `byte[]` is an array of boxes. */
function classOf({ javaType }: Field): string {
  return javaType === 'byte[]' ? '_byte[]' : javaType.replace(/<.*/s, '');
}

function whereOf({ kind, by }: GeneratedStatement, table: NamedTable): Lines {
  if (by === 'key') {
    return table.keys.map(
      (key, i) => `${i === 0 ? 'where' : '  and'} ${sqlName(table, key.column.name)} = ${placeholder(key)}`,
    );
  }
  return kind === 'update' ? include(UPDATE_WHERE) : element('if', { test: '_parameter != null' }, include(WHERE));
}

function ifPresent(field: Field, text: string, holder?: string): string {
  return inline('if', { test: `${propertyExpression(field, holder)} != null` }, `${text},`);
}

function assignments({ fields, selective, by }: GeneratedStatement, table: NamedTable): Lines {
  const holder = by === 'example' ? 'row' : undefined;
  const assign = (field: Field): string => `${sqlName(table, field.column.name)} = ${placeholder(field, holder)}`;
  if (selective) return element('set', {}, ...fields.map((field) => ifPresent(field, assign(field), holder)));
  return fields.map((field, i) => `${i === 0 ? 'set' : '   '} ${assign(field)}${i < fields.length - 1 ? ',' : ''}`);
}

function insert(statement: GeneratedStatement, table: NamedTable, attributes: Record<string, string>): Lines {
  const { field, query, before } = table.keyMaker ?? {};
  const body = [`insert into ${tableName(table)}`, insertedValues(statement, table)];
  if (!field) return element('insert', attributes, body);
  const keyProperty = field.property;
  if (query === undefined) {
    const keys = { useGeneratedKeys: 'true', keyProperty, keyColumn: field.column.name };
    return element('insert', { ...attributes, ...keys }, body);
  }
  const key = { keyProperty, order: before ? 'BEFORE' : 'AFTER', resultType: classOf(field) };
  return element('insert', attributes, element('selectKey', key, escapeText(query)), body);
}

function insertedValues({ fields, selective }: GeneratedStatement, table: NamedTable): Lines {
  const { defaultRow } = table.database.flavour;
  if (fields.length === 0) return defaultRow;
  const nameOf = ({ column }: Field): string => sqlName(table, column.name);
  const valueOf = (field: Field): string => placeholder(field);
  if (!selective) {
    return ['(', indent(commaList(fields.map(nameOf))), ') values (', indent(commaList(fields.map(valueOf))), ')'];
  }
  // A key that is among the fields comes from <selectKey>, so it is always there.
  const key = table.keyMaker?.field;
  const list = (prefix: string, textOf: (field: Field) => string): Lines =>
    element(
      'trim',
      { prefix, suffix: ')', suffixOverrides: ',' },
      fields.map((field) => (field === key ? `${textOf(field)},` : ifPresent(field, textOf(field)))),
    );
  const lists = [list('(', nameOf), list('values (', valueOf)];
  if (fields.some((field) => field === key || isRequired(field, table, true))) return lists;
  return [lists, inline('if', { test: allNull(fields) }, defaultRow)];
}

/** In groups, since an expression may nest only so deep. */
function allNull(fields: readonly Field[]): string {
  if (fields.length <= 32) return fields.map((field) => `${propertyExpression(field)} == null`).join(' and ');
  const half = fields.length >> 1;
  return `(${allNull(fields.slice(0, half))}) and (${allNull(fields.slice(half))})`;
}
