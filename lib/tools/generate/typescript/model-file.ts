import {
  docComment,
  orNull,
  SourceFile,
  stringLiteral,
  writeInterface,
  writeShape,
  type Export,
  type PropertySpec,
} from '../../codegen';
import type { Field } from '../model/fields';
import { lowerFirst } from '../model/java-names';
import { rowClass, type NamedTable } from '../model/name-tables';
import { isRequired } from '../model/statements';

export const modelPath = ({ stem }: NamedTable): string => `models/${stem}.ts`;

/** The properties' names, as a TypeScript union. */
export function union(fields: readonly Field[]): string {
  return fields.map(({ property }) => stringLiteral(property)).join(' | ');
}

/** A row of which only these properties must be there. */
export function partial(row: string, required: readonly Field[]): string {
  return required.length === 0 ? `Partial<${row}>` : `Pick<${row}, ${union(required)}> & Partial<${row}>`;
}

/** The shapes that the model file exports, by Java name. */
export function shapesOf(table: NamedTable): [string, Export][] {
  return [...table.classes.keys()].map((ending) => [
    table.java.model + ending,
    { name: `${lowerFirst(table.stem)}${ending}Shape`, from: modelPath(table) },
  ]);
}

export function propertyOf({ property, typeScript, column }: Field): PropertySpec {
  return { name: property, type: column.nullable ? orNull(typeScript) : typeScript, comment: column.comment };
}

export function modelFile(table: NamedTable): SourceFile {
  const { stem, classes } = table;
  const names = [...classes.keys()].map((ending) => stem + ending);
  const file = new SourceFile(modelPath(table), names);
  const groups = [...classes.values()];
  groups.forEach((fields, i) => {
    writeInterface(file, {
      name: names[i]!,
      extends: names.slice(0, i).slice(-1),
      comment: table.comment,
      properties: fields.map(propertyOf),
    });
  });

  const insert = table.statements.find(({ kind }) => kind === 'insert');
  if (insert) {
    const required = insert.fields.filter((field) => isRequired(field, table, true));
    const comment = docComment('What an insert needs.');
    file.add(`${comment}export type New${stem} = ${partial(stem + rowClass(table, true), required)};`);
  }

  shapesOf(table).forEach(([, { name }], i) => {
    const fields = groups.slice(0, i + 1).flat();
    const ofSubclasses = groups.slice(i + 1).flat();
    writeShape(file, name, {
      properties: Object.fromEntries(fields.map((each) => [each.property, each.javaType])),
      complete: true,
      subclassProperties: ofSubclasses.length > 0 ? ofSubclasses.map(({ property }) => property) : undefined,
    });
  });
  return file;
}
