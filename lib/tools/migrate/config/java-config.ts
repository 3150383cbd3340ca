import { DEFAULT_SETTINGS } from '../../../base/settings/settings';
import { placeOf, type ClassEntry, type Classes } from '../../java-reader/classes';
import { evaluate, type Constant } from '../../java-reader/constants';
import { callsIn, classesWith, descendsFrom, sitesIn } from '../../java-reader/search';
import { lastName } from '../../java-reader/syntax';
import type { Migration } from '../migration';
import { decapitalize } from '../models/properties';
import { findBeans, type Bean } from './beans';

const MYBATIS = /ibatis|mybatis/i;
const FACTORY = /^(\w*SqlSessionFactory(Bean|Builder)|GlobalConfig)$/;
const CUSTOMIZER = /^(Configuration|MybatisPlusProperties|SqlSessionFactoryBean)Customizer$/;

/** The first line where a class makes a factory, or something that changes one. */
function factoryLineIn(owner: ClassEntry, classes: Classes): number | undefined {
  const isOne = (pattern: RegExp, written: string): boolean => {
    const name = classes.resolveName(written, owner);
    // MyBatis-Plus's code generator has a GlobalConfig too.
    if (!pattern.test(lastName(written)) || name.includes('.generator.')) return false;
    const own = classes.entry(name);
    if (own) return lastName(written) !== 'GlobalConfig';
    if (name.includes('.')) return MYBATIS.test(name);
    // A `.*` import leaves the name simple, and many libraries have a GlobalConfig.
    return name !== 'GlobalConfig' || owner.file.outline.imports.some((each) => MYBATIS.test(each.name));
  };
  if (descendsFrom(owner, /^ConfigurationCustomizer$/, classes)) return owner.line;
  const lines = [
    ...sitesIn('new', { owner }, classes).flatMap(({ node }) =>
      isOne(FACTORY, node.type.name) ? node.span!.line : [],
    ),
    ...owner.syntax.methods.flatMap(({ returns, line }) => (isOne(CUSTOMIZER, returns.name) ? line : [])),
  ];
  return lines.length > 0 ? Math.min(...lines) : undefined;
}

/** Reports the Java code that sets a factory up, and gives the settings that plain setter calls there make. */
export function settingsInJava({ classes, report }: Migration): Record<string, boolean | number> {
  const settings: Record<string, boolean | number> = {};
  for (const owner of classesWith(/SqlSessionFactory|GlobalConfig|(Configuration|Properties)Customizer/, classes)) {
    if (owner.file.outline.imports.some(({ name }) => name.includes('mybatisplus.generator'))) continue;
    const line = factoryLineIn(owner, classes);
    if (line === undefined) continue;
    const own = callsIn(/^set[A-Z]/, { owner }, classes).flatMap((site) => {
      const name = decapitalize(site.node.name.slice(3));
      const value = Object.hasOwn(DEFAULT_SETTINGS, name) ? evaluate(site.node.arguments[0], site, classes) : undefined;
      return value === undefined || typeof value === 'string' ? [] : [[name, value] as const];
    });
    Object.assign(settings, Object.fromEntries(own));
    const taken = own.length === 0 ? '' : ` Only ${own.map(([name]) => name).join(', ')} went into \`settings\`.`;
    report.add(
      'configuration',
      placeOf(owner, { line }),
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
  if (!bean?.site) return undefined;
  const entries = propertiesSetFor(bean, migration.classes);
  const isRead = entries.flat().every((each) => typeof each === 'string');
  if (isRead && (entries.length > 0 || callsIn(/^setProperties$/, bean.site, migration.classes).length === 0)) {
    return Object.fromEntries(entries as [string, string][]);
  }
  const advice = 'Set `databaseId` in index.ts. Until then, the statements for one database only are not loaded.';
  migration.report.add('silent', bean.place, 'Java code works out the ids of the databases here.', advice);
  return undefined;
}

/** Each key and value that the code around a bean puts into a `Properties`. One that is no constant is undefined. */
export function propertiesSetFor({ site }: Bean, classes: Classes): (Constant | undefined)[][] {
  const calls = site ? callsIn(/^(setProperty|put)$/, site, classes) : [];
  return calls.map((call) => call.node.arguments.map((each) => evaluate(each, call, classes)));
}
