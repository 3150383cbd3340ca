import { OPTION_TYPES } from '../../../runtime/plugins/paging/options';
import { PAGE_HELPER } from '../../../runtime/plugins/paging/page-helper';
import { literal } from '../../codegen';
import { annotationOf } from '../../java-reader/annotations';
import { placeOf, type ClassEntry, type Classes } from '../../java-reader/classes';
import { evaluate } from '../../java-reader/constants';
import { callsIn, classesBehind, classesWith, sitesIn, type Site } from '../../java-reader/search';
import { lastName, type ElementValue } from '../../java-reader/syntax';
import { variableOf } from '../../java-reader/variables';
import { distinct, findBeans, type Bean } from '../config/beans';
import { propertiesSetFor } from '../config/java-config';
import type { Migration } from '../migration';
import { innerInterceptor, inOrderOfAdding } from '../plus/inner-interceptors';
import { PLUS } from '../plus/library';
import { notPorted } from './not-ported';
import { onlyLogs } from './only-logs';
import { describeConditions, javaBeside, PLUGINS_FILE, type PluginContext, type PluginEntry } from './plugin-entry';

const INTERCEPTOR =
  /^(org\.apache\.ibatis\.plugin\.Interceptor|(com\.baomidou\..*)?InnerInterceptor|com\.baomidou\..*Interceptor)$/;
const LIBRARY = /^(com\.baomidou\.mybatisplus|com\.github\.pagehelper|tk\.mybatis)\./;
const LIBRARY_NAME =
  /(?<!MybatisPlus)Interceptor$|^PageHelper$|^(Tenant|BlockAttack)SqlParser$|^DynamicTableNameParser$/;
/** They only watch, or serve a library's own methods. */
const WITHOUT_EFFECT = /\.(Performance|Mapper|SqlExplain|IllegalSQL(Inner)?|DataChangeRecorderInner)Interceptor$/;
const INNER_PACKAGE = 'com.baomidou.mybatisplus.extension.plugins.inner';

/** The `plugins` option: something for each interceptor that the Java application runs with. */
export function standInPlugins(context: PluginContext): PluginEntry[] {
  const { migration, file } = context;
  const { classes, project, report, models } = migration;
  const own = classes.entries().filter((entry) => isInterceptor(entry, migration));
  const declared = declaredPlugins(migration);
  const starter = project.findInBuild(/pagehelper-spring-boot-starter/);
  const beans = distinct([
    ...declared,
    ...inOrderOfAdding(madeInJava(own, migration), migration),
    ...(starter ? [{ name: 'com.github.pagehelper.PageInterceptor', place: starter, conditions: [] }] : []),
  ]);

  for (const entry of own.filter(({ binaryName }) => !beans.some(({ name }) => name === binaryName))) {
    const found = classes.get(entry.binaryName);
    if (found && (found.syntax.modifiers.has('abstract') || onlyLogs(found, classes))) continue;
    const advice = 'If the application does run with it, write a plugin and add it to the `plugins` option.';
    report.add(
      'silent',
      placeOf(entry),
      `${entry.binaryName} is an interceptor that nothing was seen to register.`,
      advice,
    );
  }

  let hasPaging = declared.some(({ name }) => PAGE_HELPER.test(name));
  const entries = beans.flatMap((bean): PluginEntry[] => {
    const { name, conditions } = bean;
    if (!PAGE_HELPER.test(name)) return [{ name, conditions, ...pluginFor(bean, context) }];
    const advice =
      'Where Java starts a page, wrap the select: `await paginate({ pageNum, pageSize }, () => mapper.select(…))`.';
    report.add('note', bean.place, `The paging plugin takes the place of ${name}.`, advice);
    if (hasPaging) return [];
    hasPaging = true;
    return [{ name, conditions, code: `${file.value('paging')}(${pagingOptions(bean, migration)})` }];
  });
  // The interceptor that pages may be a subclass, or come with a library.
  const hasPagination = beans.some(({ name }) => /^com\.baomidou\..*\.Pagination(Inner)?Interceptor$/.test(name));
  if (hasPagination || models.entities.size === 0) return entries;
  return [...entries, { name: 'pagination', code: `${file.value('pagination', PLUS)}()` }];
}

function pluginFor(bean: Bean, context: PluginContext): Pick<PluginEntry, 'code' | 'blocks'> {
  const { name, place, conditions } = bean;
  const { classes, report } = context.migration;
  const found = classes.get(name);
  const known = innerInterceptor(bean, context);
  if (known) return known;
  if (name.endsWith('.MybatisPlusInterceptor') && bean.arguments?.length === 0 && !bean.site?.node.declared)
    return { code: '{}' };
  if (found ? onlyLogs(found, classes) : LIBRARY.test(name) && WITHOUT_EFFECT.test(name)) {
    const advice = `To log statements, give the \`logger\` option. For more, replace its \`{}\` in ${PLUGINS_FILE} with a plugin.`;
    report.add(
      'note',
      found ? placeOf(found) : place,
      `Statements run without ${name}, which changes no data.`,
      advice,
    );
    return { code: '{}' };
  }
  const hook = hookOf(found, classes);
  const blocks = ({ query: 'selects', update: 'writes', prepare: 'all statements' } as const)[hook];
  const what = `${name} may carry a rule such as a tenant filter, so ${blocks} fail until you decide.${describeConditions(conditions)}`;
  const advice = `In ${PLUGINS_FILE}, write its \`${hook}\` hook, or put \`{}\` to run without it.`;
  report.add('plugin', found ? placeOf(found) : place, what, advice);
  // The work may be done in `plugin`, or in a helper.
  const methods = (found ?? { syntax: bean.site?.node.declared }).syntax?.methods;
  const source = javaBeside(methods?.map((method) => method.source).join('\n'));
  return { code: `{${source}${hook}: ${notPorted(`The interceptor ${name}`, context.file).text} }`, blocks };
}

/** Those of the configuration's XML. MyBatis-Plus's own names the ones that it holds in properties such as `@page`. */
function declaredPlugins({ sources, project }: Migration): Bean[] {
  return (sources?.plugins ?? []).flatMap(({ name, properties, location }) => {
    const aliased = sources!.typeAliases.find(
      ({ alias, type }) => (alias ?? lastName(type)).toLowerCase() === name.toLowerCase(),
    );
    const bean = { name: aliased?.type ?? name, place: project.placeOf(location), conditions: [] };
    const inner = [...properties].filter(([key]) => key.startsWith('@')).map(([, type]) => ({ ...bean, name: type }));
    const isAllKnown =
      inner.length > 0 && [...properties.keys()].every((key) => key.startsWith('@') || key.endsWith(':dbType'));
    return [{ ...bean, arguments: isAllKnown ? [] : undefined }, ...inner];
  });
}

function isInterceptor(entry: ClassEntry, { classes }: Migration): boolean {
  if (entry.kind !== 'class') return false;
  const isAnnotated = entry.syntax.annotations.some(({ name }) =>
    classes.means(name, entry, 'org.apache.ibatis.plugin.Intercepts'),
  );
  return (
    isAnnotated ||
    [...classes.ancestorNames(entry)].some((name) => INTERCEPTOR.test(name) && !name.includes('.dynamic.'))
  );
}

/** Interceptors that are components, or that Java code constructs. MyBatis-Plus's own only holds others. */
function madeInJava(own: readonly ClassEntry[], migration: Migration): Bean[] {
  const simpleNames = new Set(own.map(({ path }) => path.at(-1)));
  const foreign = ofOtherLibraries(migration);
  const made = findBeans(
    (name) => simpleNames.has(name) || LIBRARY_NAME.test(name),
    (resolved) => {
      // A `.*` import leaves the name simple.
      const isBare = /^(\w+Inner|DataPermission)Interceptor$/.test(resolved);
      const name = isBare ? `${INNER_PACKAGE}.${resolved}` : resolved;
      const entry = migration.classes.entry(name);
      const isOfLibrary =
        LIBRARY.test(name) || /batis.*\.|InnerInterceptor$/.test(name) || foreign.some((each) => each.name === name);
      return (entry ? own.includes(entry) : isOfLibrary) ? name : undefined;
    },
    migration,
  );
  return [...made, ...foreign.filter(({ name }) => !made.some((each) => lastName(each.name) === lastName(name)))];
}

/** Interceptors with no source here, which are known by being handed to the factory or returned as its beans. */
function ofOtherLibraries({ classes, report }: Migration): Bean[] {
  return classesWith(
    /\b(org\.(apache\.ibatis|mybatis)|com\.baomidou\.mybatis)[^]*(Interceptor|setPlugins)/,
    classes,
  ).flatMap((owner) => {
    const handed = callsIn(/^(add(Inner)?Interceptor|setPlugins)$/, { owner }, classes)
      .filter((site) => site.node.name !== 'addInterceptor' || isOnConfiguration(site, classes))
      .flatMap((site) => site.node.arguments.flatMap((each) => classesBehind(each, site, classes)));
    const returned = owner.syntax.methods
      .filter(({ returns }) =>
        classes.means(returns.name, owner, 'org.apache.ibatis.plugin.Interceptor', `${INNER_PACKAGE}.InnerInterceptor`),
      )
      .flatMap((member) => sitesIn('return', { owner, member }, classes))
      .flatMap((site) => (site.node.value ? classesBehind(site.node.value, site, classes) : []));
    const foreign = [...handed, ...returned].filter((name) => !classes.entry(name) && !LIBRARY.test(name));
    // An engine such as Flowable gives its plugins to a factory of its own.
    for (const name of foreign.filter((each) => /\wPlugin$/.test(each))) {
      const what = `Java code gives ${name} to a session factory, and statements run without it.`;
      report.add('silent', placeOf(owner), what, 'If that is the factory of your mappers, write a plugin.');
    }
    return foreign
      .filter((name) => /\w(?<!MybatisPlus|\bInner)Interceptor$/.test(name))
      .map((name) => ({ name, place: placeOf(owner), conditions: [] }));
  });
}

/** Spring MVC's registry has an `addInterceptor` too. A lambda's parameter shows no type, so its name must do. */
function isOnConfiguration(site: Site<'call'>, classes: Classes): boolean {
  const { target } = site.node;
  if (target?.kind === 'call') return target.name === 'getConfiguration';
  const type = target && variableOf(target, site, classes)?.type;
  return type ? type.name.endsWith('Configuration') : target?.kind === 'name' && !/registry/i.test(target.name);
}

/** The constant properties that Java code gives PageHelper. */
function pagingOptions(bean: Bean, { classes, report }: Migration): string {
  const entries = propertiesSetFor(bean, classes).flatMap(([name, value]) => {
    if (name === undefined || (value === undefined && Object.hasOwn(OPTION_TYPES, String(name)))) {
      const what = `Pages are made without ${name === undefined ? 'a property' : `\`${name}\``}, which Java code works out.`;
      report.add('silent', bean.place, what, `In ${PLUGINS_FILE}, give it to \`paging\`.`);
    }
    if (!Object.hasOwn(OPTION_TYPES, String(name)) || name === 'params' || value === undefined) return [];
    return [[name, OPTION_TYPES[String(name)] === 'boolean' ? String(value) === 'true' : value]];
  });
  return entries.length > 0 ? literal(Object.fromEntries(entries)) : '';
}

/** The narrowest hook that covers the methods of its `@Signature`s. */
function hookOf(owner: ClassEntry | undefined, classes: Classes): 'query' | 'update' | 'prepare' {
  const methodsIn = (value: ElementValue | undefined): unknown[] => {
    if (value?.kind === 'array') return value.items.flatMap(methodsIn);
    if (value?.kind === 'annotation') return methodsIn(value.elements.get('method') ?? value.elements.get('value'));
    return [owner && evaluate(value?.value, { owner }, classes)];
  };
  const methods = new Set(methodsIn(owner && annotationOf(owner.syntax, 'Intercepts')));
  return methods.size > 1 ? 'prepare' : methods.has('update') ? 'update' : methods.has('query') ? 'query' : 'prepare';
}
