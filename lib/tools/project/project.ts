import { resolve } from 'node:path';
import { BatisError, Problems } from '../../base/errors';
import type { Class, Row } from '../../base/support/values';
import { peekRootName } from '../../base/xml';
import { ownDeclarationOf, type MethodDeclaration } from '../../mapping/annotations/declarations';
import { mapperClassOf } from '../../mapping/annotations/mapper-class';
import type { Statement } from '../../mapping/mapper/statement';
import { Configuration } from '../../runtime/config/configuration';
import { checkOptions, type FactoryOptions } from '../../runtime/config/options';
import { isFile, isFolder, resolvePath } from '../../runtime/config/sources/paths';
import { isBootFile } from '../../runtime/config/sources/spring/boot-files';
import { UsageError } from '../terminal';
import type { ProjectFlags } from './flags';
import { isModule, loadOptionsModule, optionsModuleIn } from './options-module';

const USUAL_CONFIGS = ['.', 'config', 'src/main/resources'].map((folder) => `${folder}/mybatis-config.xml`);

/** The paths that were given, or else the usual config file, or else the working folder. */
export function pathsOrDefault(paths: readonly string[]): readonly string[] {
  return paths.length > 0 ? paths : [USUAL_CONFIGS.find(isFile) ?? '.'];
}

function isConfigFile(path: string): boolean {
  if (!isFile(path)) return false;
  return isBootFile(path) || /^(configuration|sqlMapConfig|(.*:)?beans)$/.test(peekRootName(path) ?? '');
}

/** What a command's paths and flags say, as options for a factory. */
export async function readOptions(paths: readonly string[], flags: ProjectFlags): Promise<FactoryOptions> {
  return (await readProject(paths, flags)).options;
}

/** The same, with all that the module which gave the options exports. */
export async function readProject(
  paths: readonly string[],
  flags: ProjectFlags,
): Promise<{ options: FactoryOptions; exports: Row }> {
  const roots: string[] = [];
  const mappers: string[] = [];
  for (const given of pathsOrDefault(paths)) {
    const path = resolvePath(given);
    const root = isFolder(path) ? optionsModuleIn(path) : isModule(path) || isConfigFile(path) ? path : undefined;
    if (root === undefined) mappers.push(given);
    else roots.push(root);
  }
  const [root, second] = new Set(roots);
  if (second !== undefined) throw new UsageError(`Give one config file or folder, not both ${root} and ${second}.`);
  const exports = root !== undefined && isModule(root) ? await loadOptionsModule(root) : undefined;
  const base: FactoryOptions = exports?.options ?? { config: root };
  const problems = new Problems();
  checkOptions(base, problems);
  problems.throwIfAny();
  const options = {
    ...base,
    mappers: [...(base.mappers ?? []), ...mappers],
    classpath: flags.classpath
      ? [...flags.classpath.map((dir) => resolve(dir)), base.classpath ?? []].flat()
      : base.classpath,
    dataSource: flags.database ?? base.dataSource,
    databaseId: flags.databaseId ?? base.databaseId,
    environment: flags.environment ?? base.environment,
    profiles: flags.profile ?? base.profiles,
    properties: { ...base.properties, ...flags.property },
    logger: undefined,
    watch: false,
  };
  return { options, exports: exports ?? {} };
}

function dataSourceOfClass(type: Class): string | undefined {
  if (!type.prototype) return undefined;
  return ownDeclarationOf(type).dataSource ?? dataSourceOfClass(Object.getPrototypeOf(type) as Class);
}

/** Mappers that were loaded to be looked at, however broken they are. */
export class Project {
  readonly problems = new Problems();
  readonly configuration: Configuration;
  /** What the mapper classes declare, by statement id. */
  readonly methods = new Map<string, MethodDeclaration>();
  /** What `@DataSource` names on each mapper class, by namespace. */
  readonly #dataSources = new Map<string, string | undefined>();

  /** `onWarning` gets the warnings of calls. Those of the load are in `problems`. */
  constructor(options: FactoryOptions, onWarning: (message: string) => void = () => undefined) {
    this.configuration = new Configuration({ ...options, onWarning }, this.problems);
    for (const type of this.configuration.mappers.classes) {
      const { namespaces, methods } = mapperClassOf(type);
      for (const [name, method] of methods) this.methods.set(`${namespaces[0]}.${name}`, method);
      this.#dataSources.set(namespaces[0], dataSourceOfClass(type));
    }
  }

  /** The name that `@DataSource` gives for a statement, unless it is that of the main data source. */
  otherDataSourceOf({ id, namespace }: Statement): string | undefined {
    const { configuration } = this;
    const name = this.methods.get(id)?.dataSource ?? this.#dataSources.get(namespace);
    try {
      const isMain = name === undefined || configuration.dataSources.find(name).every((each) => each === configuration);
      return isMain ? undefined : name;
    } catch (error) {
      if (error instanceof BatisError) return name;
      throw error;
    }
  }

  async close(): Promise<void> {
    await this.configuration.dataSource?.close();
    await this.configuration.dataSources.close();
    await this.configuration.caches.close();
  }
}
