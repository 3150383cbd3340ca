import { BindingError } from '../../../base/errors';
import { didYouMean } from '../../../base/support/suggest';
import type { BeanType, JavaType } from '../../../jvm/types/java-type';
import type { FieldStrategy, IdType } from '../../../jvm/types/table';

/** A property that has a column. */
export interface Column {
  readonly property: string;
  /** As SQL writes it, with its quotes. */
  readonly column: string;
  /** As a select list writes it, with its alias. */
  readonly selected: string;
  /** The property's type, as the shape names it. */
  readonly typeName: string;
  readonly type: JavaType;
  /** Its value in an entity as a statement reads it, by the shape's defaults and getters. */
  readonly valueIn: (entity: object) => unknown;
  readonly typeHandler?: string | undefined;
  readonly jdbcType?: string | undefined;
}

export interface Key extends Column {
  readonly idType: IdType;
}

/** A column that is not the key. */
export interface Field extends Column {
  /** Where its value is read from, within the entity. */
  readonly path: string;
  readonly isSelected: boolean;
  readonly condition: string;
  readonly update: string | undefined;
  readonly strategies: Readonly<Record<'insert' | 'update' | 'where', FieldStrategy>>;
  readonly fills: Readonly<Record<'insert' | 'update', boolean>>;
}

export interface LogicDelete {
  readonly field: Field;
  /** The condition that a row is not deleted. */
  readonly isLive: string;
  /** The assignment that deletes a row. */
  readonly markDeleted: string;
}

/** A shape's `table`, with the global configuration and all defaults applied. */
export interface Entity {
  /** Its name in the `types` option. */
  readonly name: string;
  readonly type: BeanType;
  /** As SQL writes it, with its schema. */
  readonly table: string;
  readonly key: Key | undefined;
  readonly fields: readonly Field[];
  /** The key and the fields, by property. */
  readonly columns: ReadonlyMap<string, Column>;
  /** The same, by the column's name in lower case and without quotes. */
  readonly byColumnName: ReadonlyMap<string, Column>;
  readonly logic: LogicDelete | undefined;
  readonly version: Field | undefined;
  readonly hasFills: Readonly<Record<'insert' | 'update', boolean>>;
  /** The sort keys of a select with no order of its own. */
  readonly order: readonly string[];
  /** The id of the application's own result map. */
  readonly resultMap: string | undefined;
  readonly autoResultMap: boolean;
  readonly keySequence: string | undefined;
}

export function columnOf(entity: Entity, property: string): Column {
  const column = entity.columns.get(property);
  if (column) return column;
  // The name may come from outside, so it is shown only where it is plainly a name.
  const shown = /^[\w$]{1,64}$/.test(property) ? `the property "${property}"` : 'such a property';
  throw new BindingError(`${entity.name} has no column for ${shown}.${didYouMean(property, entity.columns.keys())}`);
}

export function keyOf({ name, key }: Entity): Key {
  if (key) return key;
  throw new BindingError(`${name} has no id. Name its property in the table, as in id: { property: 'code' }.`);
}

/** The select list of the key and these fields. */
export function selectList({ key }: Entity, fields: readonly Field[]): string {
  return [...(key ? [key] : []), ...fields].map(({ selected }) => selected).join(',');
}

export function isText({ name }: JavaType): boolean {
  return name === 'java.lang.String';
}

/** Whether a field with this value takes part under a strategy. */
export function takesPart(strategy: FieldStrategy, value: unknown): boolean {
  if (strategy === 'NEVER') return false;
  if (strategy === 'ALWAYS' || strategy === 'IGNORED') return true;
  return strategy === 'NOT_EMPTY' ? !isBlank(value) : value !== null && value !== undefined;
}

/** Null or empty text, which MyBatis-Plus takes for no value. */
export function isBlank(value: unknown): boolean {
  return value === null || value === undefined || value === '';
}
