import { basename, dirname } from 'node:path';
import { chooseDataSource } from '../../config/choose-data-source';
import { readSources, type Sources } from '../../config/sources';
import { Problems } from '../../errors';
import { Aliases } from '../../types/aliases';
import { peekRootName, readBytes } from '../../xml';
import type { Project, Resource } from '../project';
import type { Report } from '../report';
import { BOOT_FILE } from './rewrite';

/** A configuration file, read where it lies. */
export interface FoundConfig {
  readonly resource: Resource;
  readonly sources: Sources;
  /** Why the data source that it declares would fail the load. */
  readonly dataSourceFault: string | undefined;
  /** The database that it is for, where batisjs has no driver for that. */
  readonly foreignDatabase: string | undefined;
}

/** The files that could configure a factory, the best first. */
export async function findConfigs(project: Project, report: Report): Promise<FoundConfig[]> {
  const ranked: [rank: number, config: FoundConfig][] = [];
  for (const resource of project.resources) {
    const problems = new Problems();
    const rank = problems.attempt(() => rankOf(resource, project)) ?? 0;
    if (rank > 0) ranked.push([rank, await read(resource, project, problems)]);
    const fault = problems.errors.find(({ rule }) => /^(malformed|encoding|unreadable)/.test(rule));
    // One that can't be parsed can't be cleared of its passwords either.
    if (rank > 0 && fault?.location?.file === resource.path) {
      ranked.pop();
      const advice = 'It was not copied, so its settings are missing. Mend it and migrate again.';
      report.add('unreadable', project.placeOf(fault.location), fault.message, advice);
    }
  }
  const reach = ({ sources }: FoundConfig): number => sources.mapperFiles.length;
  return ranked.sort(([a, first], [b, second]) => b - a || reach(second) - reach(first)).map(([, config]) => config);
}

/** A resource's own module comes first, as on Java's classpath. */
export function classpathOf(resource: Resource, { resources }: Project): string[] {
  const own = resources.filter(({ folder }) => folder === resource.folder);
  return [...new Set([resource, ...own, ...resources].map(({ root }) => root))];
}

/** The Spring Boot files in a file's folder. */
export function bootFilesBeside({ path }: Resource, { resources }: Project): Resource[] {
  return resources.filter((each) => dirname(each.path) === dirname(path) && BOOT_FILE.test(basename(each.path)));
}

const textOf = ({ path }: Resource): string => readBytes(path).toString('latin1');
const xmlOf = (resource: Resource): string => textOf(resource).replace(/<!--[^]*?-->/g, '');

/** Spring's files lead to a mybatis-config.xml, so they come before it. Zero is for any other file. */
function rankOf(resource: Resource, project: Project): number {
  if (/^application\.(ya?ml|properties)$/.test(basename(resource.path))) {
    const files = bootFilesBeside(resource, project);
    if (files.find(({ path }) => basename(path).startsWith('application.')) !== resource) return 0;
    const text = files.map(textOf).join('\n');
    return /^mybatis(-plus)?[.:]/m.test(text) ? 3 : /^(spring\.|\s+)datasource[.:]/m.test(text) ? 1 : 0;
  }
  const rootName = resource.path.endsWith('.xml') ? peekRootName(resource.path) : undefined;
  if (rootName === 'configuration') {
    return /mybatis\.org|<(settings|typeAliases|typeHandlers|environments|mappers)[\s>]/.test(xmlOf(resource)) ? 2 : 0;
  }
  if (!/^(\w+:)?beans$/.test(rootName ?? '')) return 0;
  // A file that imports the factory's may hold its data source and its placeholders.
  const imports = [...xmlOf(resource).matchAll(/<import\s+resource=["'](?:[^"']*[/:])?([^"']+)/g)].map(
    ([, name]) => name,
  );
  const imported = project.resources.filter(({ path }) => imports.includes(basename(path)));
  const hasFactory = (each: Resource): boolean => xmlOf(each).includes('SqlSessionFactoryBean');
  return imported.some(hasFactory) ? 4 : hasFactory(resource) ? 3 : 0;
}

async function read(resource: Resource, project: Project, problems: Problems): Promise<FoundConfig> {
  const classpath = classpathOf(resource, project);
  const sources = readSources({ config: resource.path, classpath, hasDataSource: false }, problems);
  // This opens no connection.
  const refusals = new Problems();
  const dataSource = chooseDataSource({}, sources, new Aliases(), refusals);
  await dataSource?.close();
  const isSettled = !sources.dataSource?.properties.get('url')?.includes('${');
  const dataSourceFault = isSettled ? refusals.errors[0]?.message : undefined;
  return {
    resource,
    sources,
    dataSourceFault,
    foreignDatabase: isSettled && !dataSource?.dialect ? dataSource?.productName : undefined,
  };
}
