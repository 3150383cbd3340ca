import { quoteName } from '../../../sql/reader/syntax';
import type { Field } from '../model/fields';
import type { Table } from '../model/table';
import { escapeText } from './markup';

/** OGNL's own words, and those that mean a method after a map's dot. */
const NOT_PROPERTIES = new Set(
  `and or not eq neq lt lte gt gte in instanceof new null true false shl shr ushr band bor xor
   size isEmpty keys keySet values`.split(/\s+/),
);

/** A quoted name in which MyBatis finds no `#{}`. */
function quoted({ database }: Table, name: string): string {
  return quoteName(name, database.dialect.syntax).replaceAll('#{', '\\#{');
}

/**
 * A name in a statement's text. A backslash does not protect `${`, since loading the file uses the backslash up.
 * So the `$`, with the backslashes before it, is pasted in at the call.
 */
export function sqlName(table: Table, name: string): string {
  const text = quoted(table, name).replace(/\\*\$(?=\{)/g, (start) => `\${${JSON.stringify(start)}}`);
  return escapeText(text);
}

export function tableName(table: Table): string {
  const { rule, qualifier, name } = table;
  const schema = rule.ignoreQualifiers ? undefined : (rule.runtimeSchema ?? qualifier);
  return [...(schema === undefined ? [] : [schema]), rule.runtimeTableName ?? name]
    .map((part) => sqlName(table, part))
    .join('.');
}

export function aliasedTableName(table: Table): string {
  return table.rule.alias === undefined ? tableName(table) : `${tableName(table)} as ${table.rule.alias}`;
}

const aliasDot = ({ rule }: Table): string => (rule.alias === undefined ? '' : `${rule.alias}.`);

/** A column in a select's list. */
export function selected(table: Table, { column, label }: Field): string {
  const name = aliasDot(table) + sqlName(table, column.name);
  return label === column.name ? name : `${name} as ${sqlName(table, label)}`;
}

/** A column as the Example pastes it. This is not XML. */
export function conditionColumn(table: Table, { column }: Field): string {
  return aliasDot(table) + quoted(table, column.name);
}

export function placeholder({ property, jdbcType, typeHandler }: Field, holder?: string): string {
  const handler = typeHandler === undefined ? '' : `,typeHandler=${typeHandler}`;
  return `#{${holder === undefined ? '' : `${holder}.`}${property},jdbcType=${jdbcType}${handler}}`;
}

/** The OGNL that reads a property. Java's OGNL knows only some of the letters that a name may have. */
export function propertyExpression({ property }: Field, holder?: string): string {
  const isPlain = /^[\w$\u4e00-\u9fff]+$/.test(property) && !NOT_PROPERTIES.has(property) && property !== '$';
  if (!isPlain) return `${holder ?? '_parameter'}["${property}"]`;
  return holder === undefined ? property : `${holder}.${property}`;
}
