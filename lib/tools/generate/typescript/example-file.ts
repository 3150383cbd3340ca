import type { ExampleColumn } from '../../../mapping/by-example';
import { literal, SourceFile, type Export } from '../../codegen';
import type { Field } from '../model/fields';
import { rowClass, type NamedTable } from '../model/name-tables';
import { conditionColumn } from '../xml/sql-text';
import { modelPath } from './model-file';

export function exampleOf({ stem }: NamedTable): Export {
  return { name: `${stem}Example`, from: `models/${stem}Example.ts` };
}

export function exampleFile(table: NamedTable): SourceFile {
  const { name, from } = exampleOf(table);
  const file = new SourceFile(from, [name]);
  const row = file.type(table.stem + rowClass(table, false), modelPath(table));
  const columns = [...table.keys, ...table.plain].map((field) => [field.property, columnOf(field, table)] as const);
  const base = `${file.value('defineExample')}<${row}>()(${literal(Object.fromEntries(columns))})`;
  file.add(`export class ${name} extends ${base} {\nstatic readonly complete = true;\n}`);
  return file;
}

function columnOf(field: Field, table: NamedTable): ExampleColumn {
  const { jdbcType, typeHandler, typeScript } = field;
  const column = conditionColumn(table, field);
  if (typeHandler !== undefined) return { column, typeHandler };
  return typeScript === 'Date' && (jdbcType === 'DATE' || jdbcType === 'TIME') ? { column, jdbcType } : column;
}
