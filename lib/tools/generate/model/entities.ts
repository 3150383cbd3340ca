import type { Problems } from '../../../base/errors';
import type { IdType, Table as EntityTable, TableField } from '../../../jvm/types/table';
import { quoteName } from '../../../sql/reader/syntax';
import type { Field } from './fields';
import type { FoundTable } from './find-tables';
import type { Table } from './table';

/** The tables that can be entities, each with one row type. One that can't stops the run only if it was named. */
export function forEntities(found: readonly FoundTable[], problems: Problems): FoundTable[] {
  return found.flatMap((table) => {
    const { name, rule } = table;
    const reason = whyUnusable(table);
    if (reason !== undefined) {
      const advice = `${reason} Generate it without --plus.`;
      if (rule.pattern.includes('%'))
        problems.warn('unusable-table', `"${name}" is left out. ${advice}`, rule.location);
      else problems.error('unusable-table', `"${name}" can't be an entity. ${advice}`, rule.location);
      return [];
    }
    if (rule.alias !== undefined || rule.generatedKey || rule.disabled?.length) {
      const message = `For "${name}", alias, generatedKey and the enable… switches have no effect under --plus.`;
      problems.warn('passed-over', message, rule.location);
    }
    return { ...table, rule: { ...rule, modelType: 'flat', alias: undefined, generatedKey: undefined, disabled: [] } };
  });
}

function whyUnusable({ schema, name, columns }: FoundTable): string | undefined {
  const names = columns.map((column) => column.name);
  if ([schema, name, ...names].some((each) => /[#$]\{/.test(each))) return 'A name holds #{ or ${.';
  const isDistinct = new Set(names.map((each) => each.toUpperCase())).size === names.length;
  return isDistinct ? undefined : 'Two columns differ only in letter case.';
}

/** The key, where it is one column. */
export function idOf({ keys }: Table): Field | undefined {
  return keys.length === 1 ? keys[0] : undefined;
}

/** Undefined for a Long that nothing numbers, which follows `dbConfig.idType`. */
export function idTypeOf({ database }: Table, { column, javaType }: Field): IdType | undefined {
  if (column.autoIncrement || (column.hasDefault && database.dialect.returnsDefaultKeys)) return 'AUTO';
  return javaType === 'java.lang.Long' ? undefined : 'INPUT';
}

/** The `table` of the entity's shape. Every name is quoted. */
export function entityTableOf(table: Table): EntityTable {
  const { rule, qualifier, name, fields } = table;
  const quoted = (each: string): string => quoteName(each, table.database.dialect.syntax);
  const schema = rule.ignoreQualifiers ? undefined : (rule.runtimeSchema ?? qualifier);
  const id = idOf(table);
  const isFoundByName = ({ column, property, typeHandler }: Field): boolean =>
    typeHandler === undefined && column.name.replaceAll('_', '').toUpperCase() === property.toUpperCase();
  const fieldOf = (field: Field): TableField => ({
    column: quoted(field.column.name),
    ...(needsJdbcType(field) && { jdbcType: field.jdbcType }),
    ...(field.typeHandler !== undefined && { typeHandler: field.typeHandler }),
    ...(field.readOnly && { insertStrategy: 'NEVER', updateStrategy: 'NEVER' }),
  });
  return {
    name: quoted(rule.runtimeTableName ?? name),
    ...(schema !== undefined && { schema: quoted(schema) }),
    ...(!fields.every(isFoundByName) && { autoResultMap: true }),
    id: id ? { property: id.property, column: quoted(id.column.name), type: idTypeOf(table, id) } : false,
    fields: Object.fromEntries(fields.filter((field) => field !== id).map((field) => [field.property, fieldOf(field)])),
  };
}

/** The Java type alone does not say how its values are sent. */
function needsJdbcType({ javaType, jdbcType, typeHandler }: Field): boolean {
  return typeHandler !== undefined || jdbcType === 'OTHER' || /^java\.(lang\.Object|util\.Date)$/.test(javaType);
}
