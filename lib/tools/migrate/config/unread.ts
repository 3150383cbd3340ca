import { basename } from 'node:path';
import { Problems } from '../../../base/errors';
import type { Migration } from '../migration';
import { readDocuments } from './rewrite';

const MYBATIS_KEY = /^(mybatis|mybatis-plus)\./;
const SPRING_FILE = /^(application|bootstrap)(-.+)?\.(ya?ml|properties)$/;

/** The parameters of a JDBC URL that a DATABASE_URL must repeat where it has no data source to inherit them from. */
export function vitalParameters(url: string): string | undefined {
  return url.match(/\b(\w*time_?zone|allowMultiQueries)=[^&}\s]*/gi)?.join('&');
}

/** Reports the settings in the main application's files that the configuration in use does not lead to. */
export function reportUnread({ project, config, report }: Migration): void {
  const { resources, build } = project;
  const module = config?.resource.module;
  const reach = module === undefined ? undefined : build.reachOf(module);
  // The configuration may lie in a module that the application depends on.
  const isNear = (other: string): boolean => !reach || reach.has(other) || build.reachOf(other).has(module!);
  const files = resources.filter((each) => each.isBuilt && !each.path.endsWith('.xml') && isNear(each.module));
  const read = config?.boot?.files ?? [];
  for (const resource of files) {
    const name = basename(resource.path);
    const properties = new Problems().attempt(() => readDocuments(resource.path).flat()) ?? [];
    // Spring takes a name from the nearest module that has it.
    const isFound =
      (module ?? resource.module) === resource.module ||
      (name.includes('-') && reach!.has(resource.module) && !read.some(({ path }) => basename(path) === name));
    const unread = SPRING_FILE.test(name) && isFound && !read.includes(resource) ? properties : [];
    const keys = unread.filter((each) => MYBATIS_KEY.test(each.name));
    if (keys[0]) {
      const what = `Spring may read this file, and \`options\` does not. It has \`${keys.map((each) => each.name).join('`, `')}\`.`;
      report.add('silent', project.placeOf(keys[0].location), what, 'Give its keys in the `properties` option.');
    }
    if (!config?.boot && name.startsWith('bootstrap.')) reportOutside(resource.path, { project, report });

    for (const { value, location } of config?.sources.dataSource ? [] : properties) {
      const url = project.filtered(value, resource);
      const kept = url.includes('jdbc:') ? vitalParameters(url) : undefined;
      if (kept === undefined) continue;
      const what = `This URL has \`${kept}\`, and \`options\` has no data source to inherit that from.`;
      report.addOnce(
        'silent',
        project.placeOf(location),
        what,
        'If Java runs with this URL, put that into DATABASE_URL.',
      );
    }
  }
}

/** For an application that has a configuration server, or a file of the machine's. */
export function reportOutside(file: string, { project, report }: Pick<Migration, 'project' | 'report'>): void {
  const what = 'The application may also read settings that are not in the project, from a server or its machine.';
  const advice =
    'Give any `mybatis`, `mybatis-plus` or `spring.datasource` keys from there in the `properties` option.';
  report.addOnce('configuration', project.placeOf({ file, line: 1 }), what, advice);
}
