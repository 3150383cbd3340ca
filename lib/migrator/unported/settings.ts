import { placeOf, type ClassEntry } from '../../java/classes';
import { evaluate } from '../../java/constants';
import {
  annotationsIn,
  callsIn,
  classesWith,
  descendsFrom,
  isCallOn,
  placeOfSite,
  sitesIn,
  sourceOfCall,
} from '../../java/search';
import { lastName } from '../../java/syntax';
import type { Migration } from '../migration';

/** Settings that decide what is stored, and which rows a statement touches. */
const SETTER =
  /^set(LogicDeleteField|Logic(Not)?DeleteValue|IdType|TablePrefix|TableUnderline|(Table|Column)Format|(Insert|Update|Where|Select|Field)Strategy|DefaultEnumTypeHandler|SqlParserFilter)$/;
/** Libraries that work on statements with no code in the project, and what each may do. */
const LIBRARIES = [
  [/shardingsphere|sharding-jdbc/, 'ShardingSphere, which may split tables and encrypt columns'],
  [/mybatis-mate/, 'mybatis-mate, which may filter rows, encrypt columns and choose databases'],
] as const;

/** A library may bring the interceptor, and the project only its handler or its exceptions. */
export function reportTenants({ classes, report }: Migration): void {
  for (const entry of classesWith(/[tT]enantLine/, classes)) {
    const line = descendsFrom(entry, /^TenantLineHandler$/, classes)
      ? entry.line
      : (annotationsIn(entry.syntax).find(({ elements }) => elements.has('tenantLine'))?.line ??
        sitesIn('new', { owner: entry }, classes).find(({ node }) => lastName(node.type.name) === 'TenantLineHandler')
          ?.node.span?.line);
    if (line === undefined) continue;
    const what =
      'The project speaks of a tenant filter, but nothing was seen to register one, so statements run with none.';
    report.addOnce(
      'silent',
      placeOf(entry, { line }),
      what,
      'If a library brings it, add `tenantLine` to the plugins.',
    );
  }
}

/** Reports settings that the configuration files do not show. */
export function reportSettings(migration: Migration): void {
  const { classes, project, report } = migration;
  for (const entry of classesWith(/ibatis|mybatis|TimeZone|user\.timezone/, classes)) {
    reportEnvironment(entry, migration);
    reportSetters(entry, migration);
    reportTimeZone(entry, migration);
  }
  for (const [pattern, library] of LIBRARIES) {
    const place = project.findInBuild(pattern);
    const advice = 'Statements go to the database as they are written. If it has rules for them, write a plugin.';
    if (place) report.add('silent', place, `The build names ${library}.`, advice);
  }
}

function reportEnvironment(entry: ClassEntry, { classes, report }: Migration): void {
  if (!descendsFrom(entry, /^EnvironmentPostProcessor$/, classes)) return;
  const texts = sitesIn('literal', { owner: entry }, classes).map((site) => String(evaluate(site.node, site, classes)));
  const keys = new Set(texts.filter((text) => /^mybatis[\w-]*\.[\w.-]+$/.test(text)));
  if (keys.size === 0) return;
  const what = `${entry.binaryName} may set \`${[...keys].join('`, `')}\` as the application starts.`;
  report.add('silent', placeOf(entry), what, 'Give the value that it would choose in the `properties` option.');
}

function reportSetters(owner: ClassEntry, { classes, report }: Migration): void {
  const { code, imports } = owner.file.outline;
  const libraries = imports.map(({ name }) => name).filter((name) => /ibatis|mybatis/.test(name));
  // MyBatis-Plus's code generator has setters of these names too.
  if (libraries.length === 0 || libraries.some((name) => name.includes('mybatisplus.generator'))) return;
  if (!/DbConfig|Configuration\w*\s+\w|SqlSessionFactoryBean|SqlParserFilter/.test(code)) return;
  for (const site of callsIn(SETTER, { owner }, classes)) {
    const what = `Java code sets \`${sourceOfCall(site).replace(/\s*\{.*/, '')}\`, and statements run without it.`;
    const advice = 'Give it in `settings` or in `dbConfig` of `plus`. For a filter, use `@InterceptorIgnore`.';
    report.add('silent', placeOfSite(site), what, advice);
  }
}

function reportTimeZone(owner: ClassEntry, { classes, report }: Migration): void {
  if (!/setDefault|user\.timezone/.test(owner.file.outline.code)) return;
  const found = callsIn(/^set(Default|Property)$/, { owner }, classes).find((site) =>
    site.node.name === 'setDefault'
      ? isCallOn(site, classes, 'java.util.TimeZone')
      : isCallOn(site, classes, 'java.lang.System') &&
        evaluate(site.node.arguments[0], site, classes) === 'user.timezone',
  );
  if (!found) return;
  const call = `${found.node.name === 'setDefault' ? 'TimeZone' : 'System'}.${sourceOfCall(found)}`;
  const what = `Java code sets the application's time zone: \`${call}\`.`;
  const advice = 'Run Node with the same zone in the variable TZ, or stored times may shift.';
  report.add('silent', placeOfSite(found), what, advice);
}
