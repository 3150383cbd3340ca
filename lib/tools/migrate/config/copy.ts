import { dirname } from 'node:path';
import { Problems } from '../../../base/errors';
import { peekRootName } from '../../../base/xml';
import { Classpath } from '../../../runtime/config/sources/classpath';
import { count } from '../../terminal';
import type { Project, Resource } from '../project';
import type { Report } from '../report';
import { classpathOf, type FoundConfig } from './find';
import { dataLayerKeys, rewrite } from './rewrite';
import { Secrets } from './secrets';
import { reportOutside, vitalParameters } from './unread';

export interface ConfigCopies {
  readonly files: ReadonlyMap<Resource, Buffer>;
  /** The environment variables that stand where passwords were. */
  readonly variables: readonly string[];
}

const FILE_NAME = /(?:\$\{[^}]*\}|[\w./*-])+\.(?:xml|properties|ya?ml)\b/g;

/**
 * Copies each configuration with the files that it leads to. The first is the one that is used. `keys` are the Spring
 * properties to keep beside the data layer's own.
 */
export function copyConfigs(
  configs: readonly FoundConfig[],
  keys: readonly string[],
  project: Project,
  report: Report,
): ConfigCopies {
  const files = new Map<Resource, Buffer>();
  const secrets = new Secrets();
  const problems = new Problems();
  let variables: string[] | undefined;
  for (const config of configs) {
    const { resource: start, boot } = config;
    const pending = new Set([start, ...(boot?.files ?? [])]);
    const isLedTo = files.has(start);
    const isWanted = dataLayerKeys(boot?.properties ?? [], keys);
    secrets.follow(boot?.properties ?? []);
    for (const resource of pending) {
      if (files.has(resource)) continue;
      const bytes = problems.attempt(() =>
        rewrite(resource.path, {
          secrets,
          keepsDataSource: config.dataSourceFault === undefined,
          isWanted: boot?.files.includes(resource) ? isWanted : () => true,
          filter: (text) => project.filtered(text, resource),
        }),
      );
      if (!bytes) continue;
      files.set(resource, bytes);
      for (const next of namedIn(bytes, resource, project)) pending.add(next);
    }
    variables ??= [...secrets.variables].sort();
    if (!isLedTo) explain(config, configs[0]!, project, report);
  }
  for (const { message, location } of problems.errors) {
    const place = location ? project.placeOf(location) : { file: '.', line: 1 };
    report.add('unreadable', place, message, 'It was not copied. Mend it and migrate again.');
  }
  return { files, variables: variables ?? [] };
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
  const start = project.placeOf({ file: resource.path, line: 1 });
  if (config !== used) {
    const own = [...config.mappers].filter((path) => !used.mappers.has(path)).length;
    const copy = `Its copy is \`resources/${resource.target}\`.`;
    const advice = `The configuration in use is ${project.nameOf(used.resource.path)}. For another, make a factory with its copy as \`config\`, and its folder first in \`classpath\`.`;
    if (own === 0) return report.add('note', start, `This is another configuration. ${copy}`, advice);
    const what = `This application has ${count(own, 'mapper file')} of its own, which \`options\` runs on the main one’s database. ${copy}`;
    report.add('configuration', start, what, advice);
  } else if (dataSourceFault !== undefined && sources.dataSource) {
    const what = `The copy is without this data source. ${dataSourceFault}`;
    const kept = vitalParameters(sources.dataSource.properties.get('url') ?? '');
    const advice = `Set DATABASE_URL${kept ? `, with \`${kept}\` as Java has it` : ''}.`;
    report.add('configuration', project.placeOf(sources.dataSource.location), what, advice);
  } else if (foreignDatabase !== undefined && sources.dataSource) {
    const what = `The data source is for ${foreignDatabase}, which batisjs can't connect to.`;
    const usable = [...config.byProfile()].filter(([, { dataSource }]) =>
      /:(mysql|mariadb|postgresql|sqlite):/.test(dataSource?.properties.get('url') ?? ''),
    );
    const advice =
      usable.length > 0
        ? `Choose one of the profiles ${usable.map(([name]) => name).join(', ')}, with SPRING_PROFILES_ACTIVE or the \`profiles\` option.`
        : 'Move the schema and data to MySQL, MariaDB, PostgreSQL or SQLite, and set DATABASE_URL.';
    report.add('configuration', project.placeOf(sources.dataSource.location), what, advice);
  }
  if (config === used && config.boot?.readsOutside) reportOutside(resource.path, { project, report });
}
