import { placeOf, type ClassEntry } from '../../java/classes';
import { lineAt } from '../../java/outline';
import type { Migration } from '../migration';

/** Settings that decide what is stored, and which rows a statement touches. */
const SETTER =
  /\.set(LogicDeleteField|Logic(Not)?DeleteValue|IdType|TablePrefix|TableUnderline|(Table|Column)Format|(Insert|Update|Where|Select|Field)Strategy|DefaultEnumTypeHandler|SqlParserFilter)\s*\([^;{\n)]*\)?/g;
const JVM_ZONE = /\bTimeZone\.setDefault\([^;]*\)|\bSystem\.setProperty\(\s*"user\.timezone"[^;]*\)/;
/** Libraries that work on statements with no code in the project, and what each may do. */
const LIBRARIES = [
  [/shardingsphere|sharding-jdbc/, 'ShardingSphere, which may split tables and encrypt columns'],
  [/mybatis-mate/, 'mybatis-mate, which may filter rows, encrypt columns and choose databases'],
] as const;

/** A library may bring the interceptor, and the project only its handler or its exceptions. */
export function reportTenants(tops: readonly ClassEntry[], { report }: Migration): void {
  for (const entry of tops) {
    const { code } = entry.file.outline;
    const at = code.search(/\btenantLine\s*=\s*"|\b(implements|new)\s+TenantLineHandler\b/);
    if (at < 0) continue;
    const what =
      'The project speaks of a tenant filter, but nothing was seen to register one, so statements run with none.';
    report.addOnce(
      'silent',
      placeOf(entry, { line: lineAt(code, at) }),
      what,
      'If a library brings it, add `tenantLine` to the plugins.',
    );
  }
}

/** Reports settings that the configuration files do not show. */
export function reportSettings(tops: readonly ClassEntry[], migration: Migration): void {
  const { project, report } = migration;
  for (const entry of tops) {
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

function reportEnvironment(entry: ClassEntry, { report }: Migration): void {
  if (!/\bEnvironmentPostProcessor\b/.test(entry.header)) return;
  const keys = new Set(entry.file.outline.code.match(/(?<=")mybatis[\w-]*\.[\w.-]+(?=")/g));
  if (keys.size === 0) return;
  const what = `${entry.binaryName} may set \`${[...keys].join('`, `')}\` as the application starts.`;
  report.add('silent', placeOf(entry), what, 'Give the value that it would choose in the `properties` option.');
}

function reportSetters(entry: ClassEntry, { report }: Migration): void {
  const { code } = entry.file.outline;
  // MyBatis-Plus's code generator has setters of these names too.
  if (!/\bimport\s.*(ibatis|mybatis)/.test(code) || code.includes('mybatisplus.generator')) return;
  if (!/DbConfig|Configuration\w*\s+\w|SqlSessionFactoryBean|SqlParserFilter/.test(code)) return;
  for (const { 0: call, index } of code.matchAll(SETTER)) {
    const what = `Java code sets \`${call.slice(1)}\`, and statements run without it.`;
    const advice = 'Give it in `settings` or in `dbConfig` of `plus`. For a filter, use `@InterceptorIgnore`.';
    report.add('silent', placeOf(entry, { line: lineAt(code, index) }), what, advice);
  }
}

function reportTimeZone(entry: ClassEntry, { report }: Migration): void {
  const { code } = entry.file.outline;
  const found = JVM_ZONE.exec(code);
  if (!found) return;
  const what = `Java code sets the application's time zone: \`${found[0].replace(/\s+/g, ' ')}\`.`;
  const advice = 'Run Node with the same zone in the variable TZ, or stored times may shift.';
  report.add('silent', placeOf(entry, { line: lineAt(code, found.index) }), what, advice);
}
