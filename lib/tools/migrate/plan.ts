import { readFileSync } from 'node:fs';
import { count, type Progress } from '../terminal';
import { Code, MODULE_MANIFEST, SourceFile, writeIndex, writeResources, type Style } from '../codegen';
import { copyConfigs, type ConfigCopies } from './config/copy';
import type { FoundConfig } from './config/find';
import type { DataLayer } from './data-layer';
import type { Migration } from './migration';
import type { Resource } from './project';
import { SET_ASIDE } from './set-aside';
import { notPorted, writeNotPorted } from './stand-ins/not-ported';
import { standIns, type StandIns } from './stand-ins/stand-ins';

const DATABASE_URL = 'process.env.DATABASE_URL ? { url: process.env.DATABASE_URL, inherit: true } : undefined';

/** All that goes into the output folder, but for the report. */
export class MigrationPlan {
  readonly resources: readonly Resource[];
  /** What the resources folder holds, by its path from there. */
  readonly resourceFiles: Map<string, Buffer>;
  /** The options that name files, as paths from the resources folder. */
  readonly paths: { config?: string; propertySources: string[]; classpath: string[]; mapperFiles: string[] };
  readonly standIns: StandIns;
  readonly #copies: ConfigCopies;
  readonly #index = new SourceFile('index.ts', ['options']);
  /** The mapper files that are not loaded, or not whole. */
  readonly #notLoaded: Set<Resource>;

  /** The first of `configs` is the one in use. */
  constructor(
    readonly layer: DataLayer,
    configs: readonly FoundConfig[],
    private readonly migration: Migration,
  ) {
    const { project, report, xml, config } = migration;
    this.standIns = standIns(this.#index, layer, migration);
    const keys = Object.values(this.standIns.conditions).flatMap((list) =>
      list.flatMap(({ property }) => property ?? []),
    );
    const { files } = (this.#copies = copyConfigs(configs, keys, project, report));
    this.resources = [...files.keys(), ...xml.loaded.keys()];
    const filtered = (each: Resource): Buffer =>
      Buffer.from(project.filtered(readFileSync(each.path, 'latin1'), each), 'latin1');
    this.resourceFiles = new Map(this.resources.map((each) => [each.target, files.get(each) ?? filtered(each)]));
    this.#notLoaded = new Set(xml.setAside);
    const hasConfig = config !== undefined && files.has(config.resource);
    const propertySources = (hasConfig && config.boot?.propertySources) || [];
    this.paths = {
      config: hasConfig ? config.resource.target : undefined,
      propertySources: propertySources.filter((each) => files.has(each)).map(({ target }) => target),
      classpath: [...new Set(this.resources.map(({ folder }) => folder))],
      mapperFiles: xml.loaded.size > 0 ? [''] : [],
    };
  }

  /** Keeps a file as it was, since a part of its copy was set aside. */
  markSetAside(resource: Resource): void {
    this.#notLoaded.add(resource);
    const failure = { [SET_ASIDE.method]: notPorted('This statement, which was set aside,', this.#index) };
    this.standIns.options.statics = { ...(this.standIns.options.statics as object), [SET_ASIDE.owner]: failure };
  }

  /** By their paths from `out`. */
  async files(out: string, style: Style, progress: Progress): Promise<Map<string, Buffer | string>> {
    const files = new Map<string, Buffer | string>();
    const [sample] = this.resourceFiles.keys();
    const sources = [
      ...this.layer.files,
      this.standIns.file ?? [],
      this.#writeIndex(),
      writeResources(out, sample),
    ].flat();
    for (const [i, file] of sources.entries()) {
      progress.update('Formatting', i, sources.length);
      files.set(file.path, await file.format(style));
    }
    if ([...files.values()].some((text) => text.includes(`/not-ported${style.ending}'`))) {
      const helper = writeNotPorted();
      files.set(helper.path, await helper.format(style));
    }
    if (style.needsManifest) files.set('package.json', MODULE_MANIFEST);
    for (const [path, bytes] of this.resourceFiles) files.set(`resources/${path}`, bytes);
    for (const each of this.#notLoaded) files.set(`not-loaded/${each.target}`, readFileSync(each.path));
    // resource.ts looks for the folder, and Git keeps no empty one.
    if (this.resources.length === 0) files.set('resources/.gitkeep', '');
    return files;
  }

  summary(): string {
    const { layer, paths, migration } = this;
    const { variables } = this.#copies;
    const examples = [...migration.models.used.values()].filter(({ isExample }) => isExample).length;
    const written = [
      count(migration.xml.loaded.size, 'mapper file'),
      count(layer.mappers.length, 'mapper class', 'mapper classes'),
      count(migration.models.used.size - examples, 'domain type'),
      ...(examples > 0 ? [count(examples, 'Example class', 'Example classes')] : []),
    ];
    return [
      `Wrote ${written.join(', ')}.`,
      paths.config ? `The configuration is resources/${paths.config}.` : 'No configuration file was found.',
      'The environment variable DATABASE_URL chooses another database.',
      ...(variables.length > 0 ? [`Passwords were left to ${variables.join(', ')}.`] : []),
    ].join('\n');
  }

  #writeIndex(): SourceFile {
    const { layer, paths, migration } = this;
    const models = [...migration.models.used.values()];
    const spec = {
      ...paths,
      mapperClasses: layer.mappers,
      types: layer.types,
      namedExports: [...models.filter(({ isExample }) => isExample), ...layer.mappers, ...layer.translated],
      exports: models
        .filter(({ isExample }) => !isExample)
        .map(({ from }) => from)
        .sort(),
      more: () => ({ dataSource: new Code(DATABASE_URL), ...this.standIns.options }),
    };
    return writeIndex(spec, this.#index);
  }
}
