import { PAGE_HELPER } from '../../plugins/paging/page-helper';
import { Code, type SourceFile } from '../../codegen';
import { placeOf, type ClassEntry } from '../../java/classes';
import { lineAt } from '../../java/outline';
import { annotationOf, lastName } from '../../java/syntax';
import type { Migration } from '../migration';
import type { Place } from '../../java/faults';
import { notPorted } from './not-ported';

const INTERCEPTOR = /^(org\.apache\.ibatis\.plugin\.Interceptor|com\.baomidou\..*\.InnerInterceptor)$/;
const LIBRARY = /^(com\.baomidou|com\.github\.pagehelper|tk\.mybatis)\./;
const PAGING = /\.Pag(e|ination(Inner)?)Interceptor$/;
/** They only watch, or serve a library's own methods. */
const WITHOUT_EFFECT =
  /\.(Performance|Mapper|SqlExplain|(BlockAttack|IllegalSQL|OptimisticLocker)(Inner)?)Interceptor$/;

export const isSpringBean = ({ file }: ClassEntry): boolean =>
  /@(Component|Configuration|Service|Named)\b/.test(file.outline.code);

/** The `plugins` option: something for each interceptor that the Java application runs with. */
export function standInPlugins(file: SourceFile, migration: Migration): Record<string, unknown> {
  const { sources, classes, project, report } = migration;
  const declared = new Map(
    sources?.plugins.map(({ name, location }) => {
      const aliased = sources.typeAliases.find(
        ({ alias, type }) => (alias ?? lastName(type)).toLowerCase() === name.toLowerCase(),
      );
      return [aliased?.type ?? name, project.placeOf(location)];
    }),
  );
  const active = new Map([...madeInJava(migration), ...declared]);
  const starter = project.findInBuild(/pagehelper-spring-boot-starter/);
  if (starter) active.set('com.github.pagehelper.PageInterceptor', starter);

  for (const entry of classes.entries().filter((each) => isInterceptor(each, migration))) {
    if (isSpringBean(entry)) active.set(entry.binaryName, placeOf(entry));
    if (active.has(entry.binaryName) || classes.get(entry.binaryName)?.syntax.modifiers.has('abstract')) continue;
    const advice = 'If the application does run with it, write a plugin and add it to `plugins` in index.ts.';
    report.add(
      'plugin',
      placeOf(entry),
      `${entry.binaryName} is an interceptor that nothing was seen to register.`,
      advice,
    );
  }

  const plugins: Record<string, unknown> = {};
  let hasPaging = [...declared.keys()].some((name) => PAGE_HELPER.test(name));
  for (const [name, place] of active) {
    const entry = classes.entry(name);
    if (/^com\.baomidou\..*\.Pagination(Inner)?Interceptor$/.test(name)) {
      plugins[name] = new Code(`${file.value('pagination', 'batisjs/plus')}()`);
    } else if (PAGE_HELPER.test(name) || (LIBRARY.test(name) && PAGING.test(name))) {
      if (!hasPaging) plugins[name] = new Code(`${file.value('paging')}()`);
      else if (declared.has(name) && !PAGE_HELPER.test(name)) plugins[name] = {};
      hasPaging = true;
      const advice =
        'Where Java starts a page, wrap the select: `await paginate({ pageNum, pageSize }, () => mapper.select(…))`.';
      report.add('plugin', place, `The paging plugin takes the place of ${name}.`, advice);
    } else if (LIBRARY.test(name) && WITHOUT_EFFECT.test(name)) {
      plugins[name] = {};
      report.add(
        'plugin',
        place,
        `Statements run without ${name}.`,
        'If you rely on it, replace its `{}` in index.ts with a plugin.',
      );
    } else {
      const hook = hookOf(entry);
      plugins[name] = { [hook]: notPorted(`The interceptor ${name}`, file) };
      const what = `${name} may carry a rule such as a tenant filter, so ${{ query: 'selects', update: 'writes', prepare: 'all statements' }[hook]} fail until you decide.`;
      const advice = `Under \`plugins\` in index.ts, write its \`${hook}\` hook, or put \`{}\` to run without it.`;
      report.add('plugin', entry ? placeOf(entry) : place, what, advice);
    }
  }
  return plugins;
}

function isInterceptor(entry: ClassEntry, { classes }: Migration): boolean {
  if (entry.kind !== 'class') return false;
  const found = entry.file.outline.code.includes('@Intercepts') ? classes.get(entry.binaryName) : undefined;
  const isAnnotated = found !== undefined && annotationOf(found.syntax, 'Intercepts') !== undefined;
  return isAnnotated || [...classes.ancestorNames(entry)].some((name) => INTERCEPTOR.test(name));
}

/** Interceptors that Java code constructs, as a `@Bean` method does. MyBatis-Plus's own only holds others. */
function madeInJava(migration: Migration): Map<string, Place> {
  const { classes } = migration;
  const own = new Set(
    classes
      .entries()
      .filter((entry) => isInterceptor(entry, migration))
      .map(({ path }) => path.at(-1)),
  );
  const made = new Map<string, Place>();
  for (const scope of classes.entries().filter(({ path }) => path.length === 1)) {
    const { code } = scope.file.outline;
    for (const { 1: written = '', index } of code.matchAll(/\bnew\s+([\w.]+)\s*\(/g)) {
      if (!own.has(lastName(written)) && !/(?<!MybatisPlus)Interceptor$|PageHelper$/.test(written)) continue;
      const resolved = classes.resolveName(written, scope);
      // A `.*` import leaves the name simple.
      const name = /^\w+InnerInterceptor$/.test(resolved)
        ? `com.baomidou.mybatisplus.extension.plugins.inner.${resolved}`
        : resolved;
      const entry = classes.entry(name);
      if (entry ? isInterceptor(entry, migration) : LIBRARY.test(name))
        made.set(name, placeOf(scope, { line: lineAt(code, index) }));
    }
  }
  return made;
}

/** The narrowest hook that covers the methods of its `@Signature`s. */
function hookOf(entry: ClassEntry | undefined): 'query' | 'update' | 'prepare' {
  const methods = [...(entry?.file.outline.code.matchAll(/\bmethod\s*=\s*("\w+"|\w)/g) ?? [])].map(([, name]) => name);
  const [only, second] = new Set(methods);
  return second !== undefined ? 'prepare' : only === '"update"' ? 'update' : only === '"query"' ? 'query' : 'prepare';
}
