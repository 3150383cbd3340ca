import type { Field } from '../model/fields';
import { rowClass, type NamedTable } from '../model/name-tables';
import { commaList, element, inline, type Lines } from './markup';
import { selected } from './sql-text';

export const BASE_MAP = 'BaseResultMap';
export const BLOB_MAP = 'ResultMapWithBLOBs';
export const BASE_COLUMNS = 'Base_Column_List';
export const BLOB_COLUMNS = 'Blob_Column_List';
export const WHERE = 'Example_Where_Clause';
export const UPDATE_WHERE = 'Update_By_Example_Where_Clause';

/** The result maps and `<sql>` fragments, under the ids that hand-written statements expect. */
export function fragmentsOf(table: NamedTable): Lines[] {
  const { keys, plain, blobs, statements, java } = table;
  const mapping = (field: Field): Lines => {
    const { label: column, jdbcType, property, typeHandler } = field;
    return element(keys.includes(field) ? 'id' : 'result', { column, jdbcType, property, typeHandler });
  };
  const typeOf = (withBlobs: boolean): string => java.model + rowClass(table, withBlobs);
  const columnList = (id: string, fields: readonly Field[]): Lines =>
    element('sql', { id }, commaList(fields.map((field) => selected(table, field))));
  const byExample = statements.filter(({ by }) => by === 'example');
  const base = [...keys, ...plain];
  return [
    element('resultMap', { id: BASE_MAP, type: typeOf(false) }, base.map(mapping)),
    blobs.length > 0 &&
      element('resultMap', { id: BLOB_MAP, type: typeOf(true), extends: BASE_MAP }, blobs.map(mapping)),
    byExample.some(({ kind }) => kind !== 'update') && whereClause(WHERE, 'oredCriteria', base),
    byExample.some(({ kind }) => kind === 'update') && whereClause(UPDATE_WHERE, 'example.oredCriteria', base),
    columnList(BASE_COLUMNS, base),
    blobs.length > 0 && columnList(BLOB_COLUMNS, blobs),
  ].filter((lines) => lines !== false);
}

function whereClause(id: string, collection: string, fields: readonly Field[]): Lines {
  const lists = [
    conditions('criteria', ''),
    ...fields.flatMap(({ property, typeHandler }) =>
      typeHandler === undefined ? [] : [conditions(`${property}Criteria`, `,typeHandler=${typeHandler}`)],
    ),
  ];
  const group = element('trim', { prefix: '(', prefixOverrides: 'and', suffix: ')' }, lists);
  const groups = element(
    'foreach',
    { collection, item: 'criteria', separator: 'or' },
    element('if', { test: 'criteria.valid' }, group),
  );
  return element('sql', { id }, element('where', {}, groups));
}

function conditions(list: string, handler: string): Lines {
  const start = 'and ${criterion.condition}';
  const [value, second, item] = ['criterion.value', 'criterion.secondValue', 'listItem'].map(
    (name) => `#{${name}${handler}}`,
  );
  const items = { collection: 'criterion.value', item: 'listItem', open: '(', separator: ',', close: ')' };
  const choice = element(
    'choose',
    {},
    inline('when', { test: 'criterion.noValue' }, ` ${start} `),
    inline('when', { test: 'criterion.singleValue' }, ` ${start} ${value} `),
    inline('when', { test: 'criterion.betweenValue' }, ` ${start} ${value} and ${second} `),
    element('when', { test: 'criterion.listValue' }, start, inline('foreach', items, item!)),
  );
  return element('foreach', { collection: `criteria.${list}`, item: 'criterion' }, choice);
}
