import type { Shape } from '../../jvm/types/java-type';
import type { Export, SourceFile } from '../codegen';
import type { Progress } from '../terminal';
import { findMappers } from './mappers/find';
import { writeMapper, type WrittenMapper } from './mappers/write-mapper';
import type { Migration } from './migration';
import { claimName } from './models/models';
import { writeExample } from './models/write-example';
import { ModelWriter } from './models/write-model';
import { XmlTypes } from './models/xml-types';
import { BaseMappers } from './plus/base-mapper';
import { findHandlers } from './stand-ins/handlers';
import { standInStatics } from './stand-ins/statics';
import { writeTranslatedClass } from './translation/default-methods';
import { translatedHandler, type TranslatedHandler } from './translation/handlers';
import { Translation } from './translation/translation';

/** The TypeScript for a project's mappers, and for the classes that they use. */
export interface DataLayer {
  readonly mappers: readonly WrittenMapper[];
  readonly files: readonly SourceFile[];
  /** The `types` option. */
  readonly types: ReadonlyMap<string, (Export & { readonly shape: Shape }) | string>;
  /** Writes the `statics` option. */
  readonly statics: (file: SourceFile) => Readonly<Record<string, object>>;
  /** The project's type handlers, by Java name. */
  readonly handlers: ReadonlyMap<string, TranslatedHandler>;
  /** The base mappers, wrappers and helpers that were translated. */
  readonly translated: readonly Export[];
}

export function writeDataLayer(migration: Migration, progress: Progress): DataLayer {
  const { models, names } = migration;
  progress.update('Reading mapper interfaces');
  const bases = new BaseMappers(migration);
  const interfaces = findMappers(migration, bases);
  const exported = new Map(
    interfaces.map((each) => {
      const name = claimName(each, names);
      return [each.binaryName, { name, from: `mappers/${name}.ts` }];
    }),
  );
  const translation = new Translation(migration, exported, bases, writeTranslatedClass);
  const translating = { ...migration, translation };
  const mappers = interfaces.map((each, i) => {
    progress.update('Reading mappers', i, interfaces.length);
    return writeMapper(each, exported, bases, translating);
  });
  const statics = standInStatics(translating);
  const handlers = new Map(
    findHandlers(migration).map((each) => [each.binaryName, translatedHandler(each, translation)]),
  );

  const writer = new ModelWriter(translating, new XmlTypes(migration));
  const files = mappers.map(({ file }) => file);
  const types = [];
  // Writing a class adds those that it uses, which this loop then reaches.
  for (const model of models.used.values()) {
    progress.update('Reading domain classes', files.length - mappers.length, models.used.size);
    const written = model.isExample ? { file: writeExample(model, translating), types: [] } : writer.write(model);
    files.push(written.file);
    types.push(...written.types);
  }
  translation.finish();
  files.push(...translation.files.keys());
  const sorted = [...types, ...models.libraryTypes].sort(([a], [b]) => (a < b ? -1 : 1));
  return { mappers, files, types: new Map(sorted), statics, handlers, translated: [...translation.files.values()] };
}
