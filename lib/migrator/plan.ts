import { readFileSync } from 'node:fs';
import { count, type Progress } from '../terminal';
import { Code, writeIndex, writeResources, type SourceFile } from '../codegen';
import type { ConfigCopies } from './config/copy';
import { settingsInJava } from './config/java-config';
import type { DataLayer } from './data-layer';
import type { Migration } from './migration';
import { PLUS, usesPlus } from './plus/library';
import type { Resource } from './project';
import { standInHandlers } from './stand-ins/handlers';
import { writeNotPorted } from './stand-ins/not-ported';
import { standInPlugins } from './stand-ins/plugins';

/** All that goes into the output folder, but for the report. */
export class Plan {
  readonly resources: readonly Resource[];
  /** The options that name files, as paths from the resources folder. */
  readonly paths: { readonly config?: string; readonly classpath: string[]; readonly mapperFiles: string[] };
  /** The options that take the place of Java code. */
  standIns: Readonly<Record<string, object>> = {};
  readonly #index: SourceFile;

  constructor(
    readonly layer: DataLayer,
    config: Resource | undefined,
    private readonly copies: ConfigCopies,
    private readonly migration: Migration,
  ) {
    this.resources = [...copies.files.keys(), ...migration.xml.loaded.keys()];
    this.paths = {
      config: config && copies.files.has(config) ? config.target : undefined,
      classpath: [...new Set(this.resources.map(({ folder }) => folder))],
      mapperFiles: migration.xml.loaded.size > 0 ? [''] : [],
    };
    const models = [...migration.models.used.values()];
    this.#index = writeIndex({
      ...this.paths,
      mapperClasses: layer.mappers,
      types: layer.types,
      namedExports: [...models.filter(({ isExample }) => isExample), ...layer.mappers],
      exports: models
        .filter(({ isExample }) => !isExample)
        .map(({ from }) => from)
        .sort(),
      more: (file) => {
        this.standIns = this.#standInsFor(file);
        return { dataSource: new Code('process.env.DATABASE_URL || undefined'), ...this.standIns };
      },
    });
  }

  /** By their paths from `out`. */
  async files(out: string, progress: Progress): Promise<Map<string, Buffer | string>> {
    const files = new Map<string, Buffer | string>();
    const sources = [...this.layer.files, this.#index, writeResources(out)];
    for (const [i, file] of sources.entries()) {
      progress.update('Formatting', i, sources.length);
      files.set(file.path, await file.format());
    }
    if ([...files.values()].some((text) => text.includes('/not-ported.js'))) {
      const helper = writeNotPorted();
      files.set(helper.path, await helper.format());
    }
    for (const each of this.resources) {
      files.set(`resources/${each.target}`, this.copies.files.get(each) ?? readFileSync(each.path));
    }
    for (const each of this.migration.xml.setAside) files.set(`not-loaded/${each.target}`, readFileSync(each.path));
    // resource.ts looks for the folder, and Git keeps no empty one.
    if (this.resources.length === 0) files.set('resources/.gitkeep', '');
    return files;
  }

  summary(): string {
    const { layer, paths, copies, migration } = this;
    const methods = layer.mappers.reduce((sum, { spec }) => sum + spec.methods.length, 0);
    const examples = [...migration.models.used.values()].filter(({ isExample }) => isExample).length;
    const written = [
      count(migration.xml.loaded.size, 'mapper file'),
      `${count(layer.mappers.length, 'mapper class', 'mapper classes')} with ${count(methods, 'method')}`,
      count(migration.models.used.size - examples, 'domain type'),
      ...(examples > 0 ? [count(examples, 'Example class', 'Example classes')] : []),
    ];
    return [
      `Wrote ${written.join(', ')}.`,
      paths.config ? `The configuration is resources/${paths.config}.` : 'No configuration file was found.',
      'The environment variable DATABASE_URL chooses the database.',
      ...(copies.variables.length > 0 ? [`Passwords were left to ${copies.variables.join(', ')}.`] : []),
    ].join('\n');
  }

  #standInsFor(file: SourceFile): Record<string, object> {
    const { migration } = this;
    const { classes, report } = migration;
    const all = {
      settings: settingsInJava(classes.files, report),
      typeHandlers: standInHandlers(file, migration),
      statics: this.layer.statics,
      plugins: standInPlugins(file, migration),
    };
    const options = Object.fromEntries(Object.entries(all).filter(([, each]) => Object.keys(each).length > 0));
    if (!usesPlus(migration)) return options;
    file.load(PLUS);
    return { ...options, plus: {} };
  }
}
