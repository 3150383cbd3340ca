import { DEFAULT_SETTINGS } from '../../settings/settings';
import { lineAt } from '../../java/outline';
import type { Migration } from '../migration';
import { constantIn, findBeans } from './beans';

const FACTORY_CODE =
  /\bnew\s+(\w*SqlSessionFactory(Bean|Builder)|GlobalConfig)\s*\(|\b(Configuration|MybatisPlusProperties|SqlSessionFactoryBean)Customizer\s+\w+\s*\(|\bimplements\s[^{]*\bConfigurationCustomizer\b/;

/** Reports the Java code that sets a factory up, and gives the settings that plain setter calls there make. */
export function settingsInJava({ classes, report }: Migration): Record<string, boolean | number> {
  const settings: Record<string, boolean | number> = {};
  for (const { path, outline } of classes.files) {
    const found = FACTORY_CODE.exec(outline.code);
    // MyBatis-Plus's code generator has a GlobalConfig too.
    if (!found || outline.code.includes('mybatisplus.generator') || !/ibatis|mybatis|Customizer/i.test(outline.code))
      continue;
    const own = [...outline.code.matchAll(/\.set([A-Z])(\w+)\(\s*(true|false|\d+)\s*\)/g)]
      .map(([, first, rest, value]) => [first!.toLowerCase() + rest!, JSON.parse(value!) as boolean | number] as const)
      .filter(([name]) => Object.hasOwn(DEFAULT_SETTINGS, name));
    Object.assign(settings, Object.fromEntries(own));
    const taken = own.length === 0 ? '' : ` Only ${own.map(([name]) => name).join(', ')} went into \`settings\`.`;
    report.add(
      'configuration',
      { file: path, line: lineAt(outline.code, found.index) },
      `Java code sets up a session factory here.${taken}`,
      'Add whatever it sets beyond the configuration files to `options` in index.ts.',
    );
  }
  return settings;
}

/** The `databaseIdProvider` option, where Java code makes MyBatis's own provider. */
export function databaseIdsInJava(migration: Migration): Record<string, string> | undefined {
  const isProvider = (name: string): boolean => name.endsWith('VendorDatabaseIdProvider');
  const [bean] = findBeans(isProvider, (name) => (isProvider(name) ? name : undefined), migration);
  if (!bean?.scope) return undefined;
  const entries = propertiesSetIn(bean.method?.body ?? '').map((pair) =>
    pair.map((source) => constantIn(source, bean.scope!, migration)),
  );
  const isRead = entries.flat().every((each) => typeof each === 'string');
  if (isRead && (entries.length > 0 || !bean.method?.body?.includes('setProperties'))) {
    return Object.fromEntries(entries as [string, string][]);
  }
  const advice = 'Set `databaseId` in index.ts. Until then, the statements for one database only are not loaded.';
  migration.report.add('silent', bean.place, 'Java code works out the ids of the databases here.', advice);
  return undefined;
}

/** The sources of each key and value that a method puts into a `Properties`. */
export function propertiesSetIn(body: string): [key: string, value: string][] {
  const calls = body.matchAll(/\.(?:setProperty|put)\(\s*("(?:\\.|[^"\\])*"|[^,;]+),([^;]*)\)\s*;/g);
  return Array.from(calls, ([, key, value]) => [key!, value!]);
}
