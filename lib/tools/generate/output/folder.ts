import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { Problems } from '../../../base/errors';
import { Code, MODULE_MANIFEST, writeIndex, writeResources, type SourceFile, type Style } from '../../codegen';
import type { NamedTable } from '../model/name-tables';
import { baseMapperFile, entityFile } from '../typescript/entity-files';
import { exampleFile, exampleOf } from '../typescript/example-file';
import { mapperFile, mapperOf } from '../typescript/mapper-file';
import { modelFile, shapesOf } from '../typescript/model-file';
import { mapperXml } from '../xml/mapper-file';
import type { ManifestEntry, Manifest } from './manifest';

const RESOURCES = 'resources/';
const isResource = (path: string): boolean => path.startsWith(RESOURCES);

/** The tables of earlier runs. Deleting a table's files is how it is taken out. */
export function survivors(out: string, { tables }: Manifest): ManifestEntry[] {
  return tables.filter(({ files }) => files.some((path) => existsSync(join(out, path))));
}

/** The text of every file for these tables, and of an index that also covers the `earlier` ones. */
export async function composeFolder(
  out: string,
  tables: readonly NamedTable[],
  earlier: readonly ManifestEntry[],
  asEntities: boolean,
  style: Style,
  problems: Problems,
): Promise<{ files: Map<string, string>; entries: ManifestEntry[] }> {
  const files = new Map<string, string>();
  const fresh: ManifestEntry[] = [];
  for (const table of tables)
    fresh.push(await (asEntities && !table.rule.modelOnly ? addEntity : addTable)(table, files, style));

  const owners = new Set(fresh.map(({ owner }) => owner));
  const names = new Set(fresh.flatMap((entry) => entry.names.map((name) => name.toLowerCase())));
  const others = earlier.filter((entry) => {
    const present = entry.files.filter((path) => existsSync(join(out, path)));
    const isReplaced = owners.has(entry.owner) || entry.names.some((name) => names.has(name.toLowerCase()));
    if (!isReplaced && present.length === entry.files.length) return true;
    for (const path of present.filter((each) => !files.has(each))) {
      problems.warn('stale-file', `${join(out, path)} is no longer generated, and index.ts leaves it out.`);
    }
    return false;
  });
  const entries = [...others, ...fresh].sort((a, b) => (a.files[0]! < b.files[0]! ? -1 : 1));
  const sample = entries.flatMap((entry) => entry.files).find(isResource);
  // Git keeps no empty folder, so with no XML resource.ts would look for one in vain.
  const resources = sample === undefined ? [] : [writeResources(out, sample.slice(RESOURCES.length))];
  for (const source of [indexFile(entries), ...resources]) files.set(source.path, await source.format(style));
  if (style.needsManifest) files.set('package.json', MODULE_MANIFEST);
  return { files, entries };
}

async function addTable(table: NamedTable, files: Map<string, string>, style: Style): Promise<ManifestEntry> {
  const hasMapper = table.statements.length > 0;
  const statements = table.statements
    .filter(({ by }) => by === 'example')
    .map(({ id }) => `${table.java.mapper}.${id}`);
  const hasExample = statements.length > 0;
  const sources = [
    modelFile(table),
    ...(hasExample ? [exampleFile(table)] : []),
    ...(hasMapper ? [mapperFile(table)] : []),
  ];
  const own = new Map<string, string>();
  for (const source of sources) own.set(source.path, await source.format(style));
  if (hasMapper) own.set(RESOURCES + table.xmlPath, mapperXml(table));
  for (const [path, text] of own) files.set(path, text);
  return {
    ...table.reserved,
    files: [...own.keys()],
    shapes: shapesOf(table),
    mapper: hasMapper ? mapperOf(table) : undefined,
    example: hasExample ? { ...exampleOf(table), statements } : undefined,
  };
}

async function addEntity(table: NamedTable, files: Map<string, string>, style: Style): Promise<ManifestEntry> {
  const sources = [entityFile(table), baseMapperFile(table)];
  for (const source of sources) files.set(source.path, await source.format(style));
  return {
    ...table.reserved,
    files: sources.map(({ path }) => path),
    shapes: shapesOf(table),
    mapper: mapperOf(table),
  };
}

function indexFile(entries: readonly ManifestEntry[]): SourceFile {
  const paths = entries.flatMap(({ files }) => files);
  const examples = entries.flatMap(({ example }) => example ?? []);
  const mappers = entries.flatMap(({ mapper }) => mapper ?? []);
  return writeIndex({
    classpath: paths.some(isResource) ? [''] : [],
    mapperFiles: paths.filter(isResource).map((path) => path.slice(RESOURCES.length)),
    mapperClasses: mappers,
    namedExports: [...mappers, ...examples],
    types: new Map(entries.flatMap(({ shapes }) => shapes)),
    exports: paths.filter((path) => path.endsWith('.ts')),
    // So that the examples work under textSubstitution: 'strict', whatever a column is called.
    more: (file) =>
      examples.length === 0
        ? {}
        : {
            allowedSubstitutions: Object.fromEntries(
              examples.flatMap(({ name, from, statements }) =>
                statements.map((id) => [id, new Code(`${file.value(name, from)}.conditions`)]),
              ),
            ),
          },
  });
}
