import { SourceFile, stringLiteral, writeInterface, writeMapperClass, writeShape } from '../../codegen';
import { entityTableOf, idOf, idTypeOf } from '../model/entities';
import type { NamedTable } from '../model/name-tables';
import { mapperOf } from './mapper-file';
import { modelPath, propertyOf, shapesOf } from './model-file';

/** The row type, and its shape with a `table`. */
export function entityFile(table: NamedTable): SourceFile {
  const { stem, comment, fields } = table;
  const file = new SourceFile(modelPath(table), [stem]);
  const id = idOf(table);
  // A snowflake id is past 2^53.
  const assigned = id && idTypeOf(table, id) === undefined ? id : undefined;
  const properties = fields.map((each) =>
    propertyOf(each === assigned ? { ...each, typeScript: 'number | bigint' } : each),
  );
  writeInterface(file, { name: stem, comment, properties });
  writeShape(file, shapesOf(table)[0]![1].name, {
    properties: Object.fromEntries(fields.map(({ property, javaType }) => [property, javaType])),
    complete: true,
    table: entityTableOf(table),
  });
  return file;
}

export function baseMapperFile(table: NamedTable): SourceFile {
  const { name, from } = mapperOf(table);
  const file = new SourceFile(from, [name]);
  const row = file.type(table.stem, modelPath(table));
  const base = `${file.value('BaseMapper', 'batisjs/plus')}<${row}>(${stringLiteral(table.java.model)})`;
  writeMapperClass(file, { name, namespace: table.java.mapper, extends: base, methods: [] });
  return file;
}
