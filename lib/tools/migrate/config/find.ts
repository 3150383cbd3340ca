import { basename } from 'node:path';
import { Problems } from '../../../base/errors';
import { peekRootName, readBytes } from '../../../base/xml';
import { Aliases } from '../../../mapping/types/aliases';
import { chooseDataSource } from '../../../runtime/config/choose-data-source';
import { readSources, type Sources } from '../../../runtime/config/sources';
import type { JavaFile } from '../../java-reader/java-file';
import type { Project, Resource } from '../project';
import type { Report } from '../report';
import { bootFilesOf, propertySourcesIn, resourceAt, type BootFiles } from './boot-files';

/** A configuration file, read where it lies. */
export interface FoundConfig {
  readonly resource: Resource;
  /** For a Spring Boot file, the files that go with it. */
  readonly boot: BootFiles | undefined;
  readonly sources: Sources;
  /** What it says under each profile that its files name. */
  readonly byProfile: () => ReadonlyMap<string, Sources>;
  /** The files of the mappers that its module has or depends on, from the project's root. */
  readonly mappers: ReadonlySet<string>;
  /** Why the data source that it declares would fail the load. */
  readonly dataSourceFault: string | undefined;
  /** The database that it is for, where batisjs has no driver for that. */
  readonly foreignDatabase: string | undefined;
}

/** Spring's files lead to a mybatis-config.xml, so they come before it. */
const RANKS = { none: 0, dataSource: 1, myBatis: 2, spring: 3, importer: 4 };
function declaresMapper({ outline: { classes, imports } }: JavaFile): boolean {
  const names = classes.filter(({ kind }) => kind === 'interface').flatMap((each) => [each, ...each.interfaces]);
  return (
    names.some(({ name }) => name.includes('Mapper')) ||
    imports.some(({ name }) => name.startsWith('org.apache.ibatis.annotations.'))
  );
}

/** The files that could configure a factory. That of the main application, which has the most mappers, is first. */
export async function findConfigs(project: Project, java: readonly JavaFile[], report: Report): Promise<FoundConfig[]> {
  const mapperFiles = [
    ...java.filter(declaresMapper).map(({ path }) => path),
    ...project.resources.filter(({ path }) => rootNameOf(path) === 'mapper').map(({ path }) => project.nameOf(path)),
  ];
  const ranks = new Map<FoundConfig, number>();
  const consider = async (resource: Resource, boot?: BootFiles): Promise<void> => {
    const problems = new Problems();
    const rank = boot ? rankOfBoot(boot) : (problems.attempt(() => rankOfXml(resource, project)) ?? RANKS.none);
    if (rank === RANKS.none) return;
    const reach = project.build.reachOf(resource.module);
    const mappers = new Set(mapperFiles.filter((path) => reach.has(project.build.moduleOf(path))));
    const config = { ...(await read(resource, boot, project, problems)), resource, boot, mappers };
    const fault = problems.errors.find(({ rule }) => /^(malformed|encoding|unreadable)/.test(rule));
    // One that can't be parsed can't be cleared of its passwords either.
    if (fault?.location?.file !== resource.path) return void ranks.set(config, rank);
    const advice = 'It was not copied, so its settings are missing. Mend it and migrate again.';
    report.add('unreadable', project.placeOf(fault.location), fault.message, advice);
  };

  const taken = new Set<Resource>();
  const modules = new Set(project.resources.map(({ module }) => module));
  const applications = project.resources.filter(({ path }) => /^application\.(ya?ml|properties)$/.test(basename(path)));
  const named = propertySourcesIn(java).flatMap((location) => resourceAt(location, modules, project) ?? []);
  for (const resource of [...applications, ...named.filter((each) => rankOfBoot({ files: [each] }) > RANKS.none)]) {
    if (taken.has(resource)) continue;
    const boot = bootFilesOf(resource, java, project);
    for (const file of boot.files) taken.add(file);
    await consider(resource, boot);
  }
  for (const resource of project.resources) await consider(resource);
  return inOrder(ranks, project);
}

/** A resource's own module comes first, as on Java's classpath, and then those that it depends on. */
export function classpathOf(resource: Resource, { resources, build }: Project): string[] {
  const own = resources.filter(({ folder }) => folder === resource.folder);
  const reached = [...build.reachOf(resource.module)].flatMap((each) =>
    resources.filter(({ module }) => module === each),
  );
  return [...new Set([resource, ...own, ...reached, ...resources].map(({ root }) => root))];
}

function inOrder(ranks: ReadonlyMap<FoundConfig, number>, { build }: Project): FoundConfig[] {
  const merits = (config: FoundConfig): number[] => [
    Number(config.resource.isBuilt),
    config.mappers.size,
    ranks.get(config)!,
    config.sources.mapperFiles.length,
    Number(config.sources.dataSource !== undefined && !config.dataSourceFault && !config.foreignDatabase),
  ];
  const sorted = [...ranks.keys()].sort(
    (a, b) =>
      merits(b)
        .map((n, i) => n - merits(a)[i]!)
        .find(Boolean) ?? 0,
  );
  const [main] = sorted;
  if (!main || ranks.get(main) !== RANKS.dataSource) return sorted;
  // The application's own file says nothing of MyBatis, so its Java code loads one from a module that it depends on.
  const reach = build.reachOf(main.resource.module);
  const better = sorted.find((each) => ranks.get(each)! > RANKS.dataSource && reach.has(each.resource.module));
  return [...new Set([better ?? main, ...sorted])];
}

const textOf = ({ path }: Resource): string => readBytes(path).toString('latin1');
const xmlOf = (resource: Resource): string => textOf(resource).replace(/<!--[^]*?-->/g, '');
const rootNameOf = (path: string): string | undefined =>
  path.endsWith('.xml') ? new Problems().attempt(() => peekRootName(path)) : undefined;

/** By its text, so that a file that can't be parsed is still found, and reported. */
function rankOfBoot({ files }: Pick<BootFiles, 'files'>): number {
  const text = files.map((file) => new Problems().attempt(() => textOf(file)) ?? '').join('\n');
  if (/^mybatis(-plus)?[.:]/m.test(text)) return RANKS.spring;
  return /^(spring\.|\s+)datasource[.:]/m.test(text) ? RANKS.dataSource : RANKS.none;
}

function rankOfXml(resource: Resource, project: Project): number {
  const rootName = rootNameOf(resource.path);
  if (rootName === 'configuration') {
    const isMyBatis = /mybatis\.org|<(settings|typeAliases|typeHandlers|environments|mappers)[\s>]/.test(
      xmlOf(resource),
    );
    return isMyBatis ? RANKS.myBatis : RANKS.none;
  }
  if (!/^(\w+:)?beans$/.test(rootName ?? '')) return RANKS.none;
  // A file that imports the factory's may hold its data source and its placeholders.
  const imports = [...xmlOf(resource).matchAll(/<import\s+resource=["'](?:[^"']*[/:])?([^"']+)/g)].map(
    ([, name]) => name,
  );
  const imported = project.resources.filter(({ path }) => imports.includes(basename(path)));
  const hasFactory = (each: Resource): boolean => xmlOf(each).includes('SqlSessionFactoryBean');
  return imported.some(hasFactory) ? RANKS.importer : hasFactory(resource) ? RANKS.spring : RANKS.none;
}

async function read(
  resource: Resource,
  boot: BootFiles | undefined,
  project: Project,
  problems: Problems,
): Promise<Omit<FoundConfig, 'resource' | 'boot' | 'mappers'>> {
  const text = (boot?.files ?? [resource]).map((file) => new Problems().attempt(() => textOf(file))).join();
  const ofMaven = [...project.build.propertiesOf(resource.module)];
  const options = {
    config: resource.path,
    classpath: classpathOf(resource, project),
    propertySources: boot?.propertySources.map(({ path }) => path),
    properties: Object.fromEntries(
      ofMaven.filter(([name]) => text.includes(`@${name}@`) || (resource.isFiltered && text.includes(`\${${name}}`))),
    ),
    hasDataSource: false,
    ignoresWorkingFolder: true,
  };
  const sources = readSources(options, problems);
  const declared = sources.dataSource;
  const properties = [...(declared?.properties ?? [])].map(
    ([name, value]) => [name, project.filtered(value, resource)] as const,
  );
  sources.dataSource = declared && { ...declared, properties: new Map(properties) };

  // This opens no connection.
  const refusals = new Problems();
  const dataSource = chooseDataSource({}, sources, new Aliases(), refusals);
  await dataSource?.close();
  const isSettled = !sources.dataSource?.properties.get('url')?.includes('${');
  let byProfile: Map<string, Sources> | undefined;
  return {
    sources,
    byProfile: () =>
      (byProfile ??= new Map(
        profilesOf(boot).map((profile) => [profile, readSources({ ...options, profiles: [profile] }, new Problems())]),
      )),
    dataSourceFault: isSettled ? refusals.errors[0]?.message : undefined,
    foreignDatabase: isSettled && !dataSource?.dialect ? dataSource?.productName : undefined,
  };
}

function profilesOf(boot: BootFiles | undefined): string[] {
  const ofFiles = boot?.files.flatMap(({ path }) => /^application-(.+)\.\w+$/.exec(basename(path))?.[1] ?? []) ?? [];
  const conditions = boot?.properties.filter(({ name }) =>
    /^spring\.(profiles|config\.activate\.on-profile)$/.test(name),
  );
  return [...new Set([...ofFiles, ...(conditions ?? []).flatMap(({ value }) => value.match(/[\w.-]+/g) ?? [])])];
}
