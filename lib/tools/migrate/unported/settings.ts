import { annotationOf, annotationsIn } from '../../java-reader/annotations';
import { placeOf, type ClassEntry, type Classes } from '../../java-reader/classes';
import { evaluate } from '../../java-reader/constants';
import {
  callsIn,
  classesBehind,
  classesWith,
  descendsFrom,
  isCallOn,
  placeOfSite,
  sitesIn,
  sourceOfCall,
} from '../../java-reader/search';
import { lastName, type Method, type Node } from '../../java-reader/syntax';
import { variableOf, type Context } from '../../java-reader/variables';
import type { Migration } from '../migration';

/** Settings that decide what is stored, and which rows a statement touches. */
const SETTER_HINT =
  /set(LogicDeleteField|Logic(Not)?DeleteValue|IdType|TablePrefix|TableUnderline|(Table|Column)Format|(Insert|Update|Where|Select|Field)Strategy|DefaultEnumTypeHandler|SqlParserFilter)/;
const SETTER = new RegExp(`^${SETTER_HINT.source}$`);
/** The classes that have those setters. */
const CONFIGURATION = /(DbConfig|Configuration|SqlSessionFactoryBean|PaginationInterceptor)$/;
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
  for (const entry of classesWith(/mybatis/, classes)) reportEnvironment(entry, migration);
  for (const entry of classesWith(SETTER_HINT, classes)) reportSetters(entry, migration);
  for (const entry of classesWith(/setDefault\s*\(|setProperty/, classes)) reportTimeZone(entry, migration);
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
  const { imports } = owner.file.outline;
  const libraries = imports.map(({ name }) => name).filter((name) => /ibatis|mybatis/.test(name));
  // MyBatis-Plus's code generator has setters of these names too.
  if (libraries.length === 0 || libraries.some((name) => name.includes('mybatisplus.generator'))) return;
  for (const site of callsIn(SETTER, { owner }, classes).filter((each) =>
    mayConfigure(each.node.target, each, classes),
  )) {
    const what = `Java code sets \`${sourceOfCall(site).replace(/\s*\{.*/, '')}\`, and statements run without it.`;
    const advice = 'Give it in `settings` or in `dbConfig` of `plus`. For a filter, use `@InterceptorIgnore`.';
    report.add('silent', placeOfSite(site), what, advice);
  }
}

/** Whether a setter's target may be MyBatis's configuration. Beans have a `setIdType` too. */
function mayConfigure(target: Node | undefined, context: Context, classes: Classes): boolean {
  const isOne = (name: string): boolean => {
    const own = classes.entry(name);
    return own ? descendsFrom(own, CONFIGURATION, classes) : CONFIGURATION.test(name);
  };
  if (!target || target.kind === 'this' || target.kind === 'super') return isOne(context.owner.binaryName);
  if (target.kind === 'call' && CONFIGURATION.test(target.name)) return true;
  // A chained setter gives its own target.
  if (target.kind === 'call' && target.name.startsWith('set')) return mayConfigure(target.target, context, classes);
  const variable = variableOf(target, context, classes);
  const type = 'type' in target ? target.type : variable?.type;
  if (type) return isOne(classes.resolveName(type.name, variable?.context.owner ?? context.owner));
  // What has no declared type, such as a lambda's parameter, is judged by the method and the class around it.
  const { member, owner } = context;
  return (
    (member !== undefined && 'returns' in member && /Customizer$/.test((member as Method).returns.name)) ||
    annotationOf(owner.syntax, 'Configuration', 'AutoConfiguration') !== undefined ||
    classesBehind(target, context, classes).some(isOne) ||
    (variable?.values ?? []).some((value) => value.kind === 'call' && CONFIGURATION.test(value.name))
  );
}

function reportTimeZone(owner: ClassEntry, { classes, report }: Migration): void {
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
