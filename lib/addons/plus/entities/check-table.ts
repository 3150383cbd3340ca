import {
  check,
  flag,
  objectWith,
  oneOf,
  orElse,
  recordOf,
  text,
  textOrNumber,
  texts,
  wholeNumber,
} from '../../../base/support/option-checks';
import { didYouMean } from '../../../base/support/suggest';
import { isArray } from '../../../base/support/values';
import type { Shape } from '../../../jvm/types/java-type';
import type { Table, TableField, TableId } from '../../../jvm/types/table';
import { JDBC_TYPES } from '../../../mapping/types/jdbc-types';
import { idType, strategy } from '../config/checks';

const FIELD = objectWith<TableField>({
  column: text,
  exist: flag,
  select: flag,
  condition: text,
  update: text,
  insertStrategy: strategy,
  updateStrategy: strategy,
  whereStrategy: strategy,
  fill: oneOf('DEFAULT', 'INSERT', 'UPDATE', 'INSERT_UPDATE'),
  keepGlobalFormat: flag,
  property: text,
  jdbcType: check('a JDBC type, such as VARCHAR', (value) => JDBC_TYPES.has(value as string)),
  typeHandler: check("a handler's name", (value) => typeof value === 'string' && /^[^\s,=}]+$/.test(value)),
  javaType: flag,
  numericScale: textOrNumber,
  logic: orElse('boolean', objectWith({ value: textOrNumber, delval: textOrNumber })),
  version: flag,
  orderBy: orElse('boolean', objectWith({ asc: flag, sort: wholeNumber })),
});

const ID = objectWith<TableId>({ property: text, column: text, type: idType });

const TABLE = objectWith<Table>({
  name: text,
  schema: text,
  keepGlobalPrefix: flag,
  resultMap: text,
  autoResultMap: flag,
  excludeProperty: texts,
  keySequence: text,
  id: (value, path) => (value === false ? [] : ID(value, path)),
  fields: recordOf(FIELD),
});

/** What is wrong with a shape's `table` and `values`. */
export function faultsOfShape(name: string, shape: Shape): string[] {
  const path = `types["${name}"]`;
  return [
    ...faultsOfValues(path, shape),
    ...(shape.table === undefined ? [] : faultsOfTable(path, shape.table, shape)),
  ];
}

function faultsOfValues(path: string, { enum: constants, values }: Shape): string[] {
  if (values === undefined) return [];
  const isCode = (value: unknown): boolean => ['string', 'number', 'boolean'].includes(typeof value);
  const fits = isArray(values) && values.length === constants?.length && values.every(isCode);
  return fits ? [] : [`${path}.values takes one string, number or boolean for each constant of its "enum".`];
}

function faultsOfTable(path: string, table: Table, { properties }: Shape): string[] {
  const faults = TABLE(table, `${path}.table`);
  if (faults.length > 0) return faults;
  if (!properties) return [`${path} has a table, so it needs "properties": they are its columns.`];
  const fields = Object.entries(table.fields ?? {});
  const names = Object.keys(properties);
  const named = [
    ...fields.flatMap(([name, field]) => (field.exist === false ? [] : name)),
    ...(table.id ? [String(table.id.property)] : []),
  ];
  for (const name of named.filter((each) => !names.includes(each)))
    faults.push(`${path}.table names the property "${name}", which the shape lacks.${didYouMean(name, names)}`);
  for (const mark of ['logic', 'version'] as const) {
    if (fields.filter(([, field]) => field[mark]).length > 1)
      faults.push(`${path}.table takes "${mark}" on one field only.`);
  }
  return faults;
}
