import type { Table, TableField, TableId } from '../../../jvm/types/table';
import { placeOf, type JavaClass } from '../../java-reader/classes';
import type { Declaration } from '../../java-reader/syntax';
import { named } from '../../java-reader/types';
import { AnnotationReader, listOf, type Elements } from '../mappers/elements';
import type { Migration } from '../migration';
import type { Property } from '../models/properties';

/** No database takes this for a name, so a statement that needs the unknown value fails. */
const UNKNOWN = '<not ported>';

const TABLE_ELEMENTS = 'schema keepGlobalPrefix resultMap autoResultMap excludeProperty'.split(' ');
const FIELD_ELEMENTS = `exist select condition update insertStrategy updateStrategy whereStrategy fill keepGlobalFormat
  property jdbcType typeHandler javaType numericScale`.split(/\s+/);
const OLDER_ID_TYPES: Elements = { ID_WORKER: 'ASSIGN_ID', ID_WORKER_STR: 'ASSIGN_ID', UUID: 'ASSIGN_UUID' };

/** What MyBatis-Plus's annotations say of an entity, as its shape's `table`. */
export function tableOf(entity: JavaClass, properties: readonly Property[], migration: Migration): Table {
  const { classes } = migration;
  const line = classes.lineage(named(entity.binaryName)).flatMap((each) => each.class ?? []);
  const read = (owner: JavaClass, declaration: Declaration, name: string): Elements | undefined => {
    const elements = new AnnotationReader(owner, migration).one(declaration, name);
    return elements && Object.fromEntries(Object.entries(elements).map(([key, value]) => [key, value ?? UNKNOWN]));
  };
  const [name, sequence] = ['TableName', 'KeySequence'].map((annotation) => {
    return line.map((owner) => read(owner, owner.syntax, annotation)).find(Boolean);
  });

  let id: TableId | undefined;
  const fields: Record<string, TableField> = {};
  const stored = new Set<Declaration>();
  for (const { name: property, declaration } of properties) {
    const owner = line.find(({ syntax }) => syntax.fields.some((field) => field === declaration));
    // Only a field has a column, and it has one however many properties lead to it.
    if (!owner || declaration.modifiers.has('transient') || stored.has(declaration)) {
      fields[property] = { exist: false };
      continue;
    }
    stored.add(declaration);
    const [key, column, logic, version, order] = ['TableId', 'TableField', 'TableLogic', 'Version', 'OrderBy'].map(
      (annotation) => (isPlus(annotation, owner, migration) ? read(owner, declaration, annotation) : undefined),
    );
    if (key && column?.exist !== false) {
      id = { property, column: key.value || undefined, type: OLDER_ID_TYPES[String(key.type)] ?? key.type } as TableId;
      continue;
    }
    if (column?.el !== undefined) {
      const what = `${owner.path.join('.')}.${property} has \`el\`, which later releases of MyBatis-Plus dropped.`;
      const advice = 'In its shape, give it `jdbcType`, `typeHandler` or `property`, and put its column back.';
      migration.report.add('left-out', placeOf(owner, declaration), what, advice);
    }
    const field = {
      ...(column && fieldOf(column)),
      ...(logic && { logic: Object.keys(logic).length === 0 || logic }),
      ...(version && { version: true }),
      ...(order && { orderBy: orderOf(order) }),
    };
    if (Object.keys(field).length > 0) fields[property] = field;
  }
  return {
    name: (name?.value as string | undefined) || undefined,
    ...only(name ?? {}, TABLE_ELEMENTS),
    ...(name?.excludeProperty !== undefined && { excludeProperty: listOf<string>(name.excludeProperty) }),
    keySequence: sequence && ((sequence.value as string | undefined) ?? ''),
    id,
    fields: Object.keys(fields).length > 0 ? fields : undefined,
  };
}

/** JPA has a `@Version` and an `@OrderBy` too. */
function isPlus(annotation: string, owner: JavaClass, { classes }: Migration): boolean {
  const name = classes.resolveName(annotation, owner);
  if (name !== annotation) return name.startsWith('com.baomidou.');
  const starred = owner.file.outline.imports.map((each) => each.name).filter((each) => each.endsWith('.*'));
  const isJpa = /^(Version|OrderBy)$/.test(name) && starred.some((each) => each.endsWith('.persistence.*'));
  return !isJpa;
}

function only(elements: Elements, names: readonly string[]): Elements {
  return Object.fromEntries(Object.entries(elements).filter(([name, value]) => names.includes(name) && value !== ''));
}

function fieldOf(elements: Elements): TableField {
  const { value, strategy, el } = elements;
  const field = {
    ...((value || el) !== undefined && value !== '' && { column: el === undefined ? value : UNKNOWN }),
    // Before 3.1.2, one strategy served all three.
    ...(strategy !== undefined && { insertStrategy: strategy, updateStrategy: strategy, whereStrategy: strategy }),
    ...only(elements, FIELD_ELEMENTS),
  };
  // The annotation alone keeps `columnFormat` off the column.
  return (Object.keys(field).length > 0 ? field : { exist: true }) as TableField;
}

function orderOf({ asc, isDesc, sort }: Elements): TableField['orderBy'] {
  const order = { asc: asc === true || isDesc === false || undefined, sort: sort as number | undefined };
  return (order.asc ?? order.sort) === undefined || order;
}
