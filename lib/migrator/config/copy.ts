import { basename, dirname } from 'node:path';
import { Classpath } from '../../config/sources/classpath';
import { Problems } from '../../errors';
import { peekRootName } from '../../xml';
import type { Project, Resource } from '../project';
import type { Report } from '../report';
import { bootFilesBeside, classpathOf, type FoundConfig } from './find';
import { BOOT_FILE, readDocuments, rewrite } from './rewrite';
import { Secrets } from './secrets';

export interface ConfigCopies {
  readonly files: ReadonlyMap<Resource, Buffer>;
  /** The environment variables that stand where passwords were. */
  readonly variables: readonly string[];
}

const FILE_NAME = /(?:\$\{[^}]*\}|[\w./*-])+\.(?:xml|properties|ya?ml)\b/g;

/** Copies each configuration with the files that it leads to. The first is the one that is used. */
export function copyConfigs(configs: readonly FoundConfig[], project: Project, report: Report): ConfigCopies {
  const files = new Map<Resource, Buffer>();
  const secrets = new Secrets();
  const problems = new Problems();
  for (const config of configs) {
    const pending = new Set([config.resource]);
    const isLedTo = files.has(config.resource);
    for (const resource of pending) {
      if (files.has(resource)) continue;
      const beside = BOOT_FILE.test(basename(resource.path)) ? bootFilesBeside(resource, project) : [];
      const neighbours = beside.flatMap(({ path }) => problems.attempt(() => readDocuments(path).flat()) ?? []);
      const rewriting = { secrets, neighbours, keepsDataSource: config.dataSourceFault === undefined };
      const bytes = problems.attempt(() => rewrite(resource.path, rewriting));
      if (!bytes) continue;
      files.set(resource, bytes);
      for (const next of [...beside, ...namedIn(bytes, resource, project)]) pending.add(next);
    }
    if (!isLedTo) explain(config, configs[0]!, project, report);
  }
  for (const { message, location } of problems.errors) {
    const place = location ? project.placeOf(location) : { file: '.', line: 1 };
    report.add('unreadable', place, message, 'It was not copied. Mend it and migrate again.');
  }
  return { files, variables: [...secrets.variables].sort() };
}

function namedIn(bytes: Buffer, resource: Resource, project: Project): Resource[] {
  const classpath = new Classpath([dirname(resource.path), ...classpathOf(resource, project)]);
  const names =
    bytes
      .toString('latin1')
      .replace(/<!--[^]*?-->/g, '')
      .match(FILE_NAME) ?? [];
  const paths = new Set(names.flatMap((name) => classpath.findAll(name.replace(/\$\{[^}]*\}/g, '*'))));
  const isConfig = (path: string): boolean =>
    !path.endsWith('.xml') || /(beans|configuration)$/.test(peekRootName(path) ?? '');
  return project.resources.filter(({ path }) => paths.has(path) && isConfig(path));
}

function explain(config: FoundConfig, used: FoundConfig, project: Project, report: Report): void {
  const { resource, sources, dataSourceFault, foreignDatabase } = config;
  if (config !== used) {
    const what = `This is another configuration. The one in use is ${project.nameOf(used.resource.path)}.`;
    const advice = `To use this one, set \`config\` in index.ts to \`resource('${resource.target}')\`, and put its folder first in \`classpath\`.`;
    report.add('configuration', project.placeOf({ file: resource.path, line: 1 }), what, advice);
  } else if (dataSourceFault !== undefined && sources.dataSource) {
    const what = `The copy is without this data source. ${dataSourceFault}`;
    report.add('configuration', project.placeOf(sources.dataSource.location), what, 'Set DATABASE_URL.');
  } else if (foreignDatabase !== undefined && sources.dataSource) {
    const what = `The data source is for ${foreignDatabase}, which batisjs can't connect to.`;
    const advice = 'Move the schema and data to MySQL, MariaDB, PostgreSQL or SQLite, and set DATABASE_URL.';
    report.add('configuration', project.placeOf(sources.dataSource.location), what, advice);
  }
}
