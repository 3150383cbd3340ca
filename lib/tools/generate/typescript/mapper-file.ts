import type { ParamSpec } from '../../../mapping/annotations';
import { SourceFile, writeMapperClass, type Export, type MethodSpec } from '../../codegen';
import { rowClass, type NamedTable } from '../model/name-tables';
import { isRequired, type GeneratedStatement } from '../model/statements';
import { exampleOf } from './example-file';
import { modelPath, partial, union } from './model-file';

type Parameters = MethodSpec['parameters'];

export function mapperOf({ mapperClass }: NamedTable): Export {
  return { name: mapperClass, from: `mappers/${mapperClass}.ts` };
}

export function mapperFile(table: NamedTable): SourceFile {
  const { name, from } = mapperOf(table);
  const file = new SourceFile(from, [name]);
  const methods = table.statements.map((statement) => methodOf(statement, table, file));
  writeMapperClass(file, { name, namespace: table.java.mapper, methods });
  return file;
}

function methodOf(statement: GeneratedStatement, table: NamedTable, file: SourceFile): MethodSpec {
  const { id, kind, by } = statement;
  const parameters = parametersOf(statement, table, file);
  // One value needs no name, unless it could be taken for a holder of properties.
  const isOwnKey = by === 'key' && kind !== 'update' && !table.classes.has('Key');
  const isNamed =
    parameters.length > 1 ||
    (isOwnKey && !/^(?:string|number|number \| bigint|boolean|Date|Buffer)$/.test(parameters[0]!.type));
  const returns =
    kind === 'select' && by === 'example' ? 'many' : kind === 'select' || kind === 'count' ? 'one' : 'count';
  const row = kind === 'select' ? rowType(statement, table, file) : undefined;
  return {
    name: id,
    decorators: [
      { name: 'Returns', arguments: [returns] },
      ...(isNamed ? [{ name: 'Params', arguments: paramsOf(statement, table) }] : []),
    ],
    parameters,
    returns: `Promise<${row === undefined ? 'number' : returns === 'many' ? `${row}[]` : `${row} | null`}>`,
  };
}

/** The XML says `parameterType="map"` of named arguments, so only the method can declare their types. */
function paramsOf({ by, withBlobs }: GeneratedStatement, table: NamedTable): ParamSpec[] {
  if (by === 'example') return [{ name: 'row', type: table.java.model + rowClass(table, withBlobs) }, 'example'];
  return table.keys.map(({ property, javaType }) => ({ name: property, type: javaType }));
}

/** The row as the statement reads or writes it. */
function rowType({ withBlobs }: GeneratedStatement, table: NamedTable, file: SourceFile): string {
  const ending = rowClass(table, withBlobs);
  const row = file.type(table.stem + ending, modelPath(table));
  const holdsBlobs = table.blobs.length > 0 && ending === rowClass(table, true);
  return holdsBlobs && !withBlobs ? `Omit<${row}, ${union(table.blobs)}>` : row;
}

function parametersOf(statement: GeneratedStatement, table: NamedTable, file: SourceFile): Parameters {
  const { kind, by, selective, fields } = statement;
  const model = (name: string): string => file.type(name, modelPath(table));
  const example = (): Parameters => [
    { name: 'example', type: file.type(exampleOf(table).name, exampleOf(table).from) },
  ];
  if (kind === 'insert') {
    // `insert` writes NULL where `insertSelective` leaves the default.
    const more = fields.filter((field) => isRequired(field, table, selective) && !isRequired(field, table, true));
    const picked = more.length === 0 ? '' : ` & Pick<${rowType(statement, table, file)}, ${union(more)}>`;
    return [{ name: 'row', type: model(`New${table.stem}`) + picked }];
  }
  if (kind === 'update') {
    const row = rowType(statement, table, file);
    const type = selective ? partial(row, by === 'key' ? table.keys : []) : row;
    return [{ name: 'row', type }, ...(by === 'example' ? example() : [])];
  }
  if (by === 'example') return example();
  if (table.classes.has('Key')) return [{ name: 'key', type: model(`${table.stem}Key`) }];
  return table.keys.map(({ property, typeScript, javaType }) => ({
    name: property,
    type: typeScript === 'number' && /(long|BigInteger)$/i.test(javaType) ? 'number | bigint' : typeScript,
  }));
}
