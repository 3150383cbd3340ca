import { placeOf, type ClassEntry } from '../java/classes';
import { lineAt } from '../java/outline';
import { lastName } from '../java/syntax';
import { count } from '../terminal';
import type { DataLayer } from './data-layer';
import { elementsIn } from './mapper-xml';
import type { Migration } from './migration';
import type { Plan } from './plan';

/** Code that runs around a request or a method, and so can set what a statement reads. */
const ADVICE = /@Aspect\b|\bimplements\s[^{]*\b(MethodInterceptor|MethodBeforeAdvice|HandlerInterceptor)\b/;
const POINTCUT = /@(?:Pointcut|Before|Around|AfterReturning)\s*\([^"]*"([^"]*)"/g;
const WITHOUT_EFFECT = /^(java|javax|lombok|org\.(apache\.ibatis|jetbrains)|io\.swagger|com\.baomidou)\./;

/** Reports the Java code around the mappers that changes what they store or give, and that nothing stands in for. */
export function reportUnported({ layer, standIns }: Plan, migration: Migration): void {
  const tops = migration.classes.entries().filter(({ path }) => path.length === 1);
  const advices = tops.filter(({ file }) => ADVICE.test(file.outline.code));
  reportPasted(advices, migration);
  reportPointcuts(advices, layer, migration);
  reportAnnotations(layer, migration);
  reportSettings(tops, migration);
  if (!standIns.plugins.some(({ name, code }) => /tenant/i.test(name) || code.includes('tenantLine(')))
    reportTenants(tops, migration);
  reportDataSources(tops, layer, migration);
}

/** With nothing to fill it, a `${}` that holds a row filter is empty, and the select gives every row. */
function reportPasted(advices: readonly ClassEntry[], { sql, xml, report }: Migration): void {
  const elements = [...xml.loaded.values()].flatMap(elementsIn);
  const texts = elements.flatMap(({ children }) =>
    children.flatMap((child) => (child.type === 'text' ? child.text : [])),
  );
  // After the files, `sql` has the SQL of the annotations.
  const pasted = new Set(
    [...texts, ...sql.slice(xml.loaded.size)].flatMap((text) => text.match(/\$\{\s*[\w.]+\s*\}/g) ?? []),
  );
  for (const entry of advices) {
    const { code } = entry.file.outline;
    if (!/\.(put|set\w*)\(/.test(code)) continue;
    const sets = (path: string): boolean => {
      const name = /(\w+)\s*\}/.exec(path)![1]!;
      const setter = `.set${name.charAt(0).toUpperCase()}${name.slice(1)}(`;
      return (
        (code.includes(`"${name}"`) && code.includes('.put(')) ||
        (/sql|scope|filter|where|condition|permission/i.test(name) && code.includes(setter))
      );
    };
    const filled = [...pasted].filter(sets);
    if (filled.length === 0) continue;
    report.add(
      'silent',
      placeOf(entry),
      `${entry.binaryName} seems to fill ${filled.map((path) => `\`${path}\``).join(', ')}, which mappers paste into their SQL.`,
      'Set it on the parameter wherever Java’s aspect did. Without it the statement runs unfiltered.',
    );
  }
}

function reportPointcuts(advices: readonly ClassEntry[], { mappers }: DataLayer, { report }: Migration): void {
  const names = new Set(mappers.flatMap(({ java }) => [java.path.at(-1)!, java.file.outline.packageName]));
  for (const entry of advices) {
    const { code } = entry.file.outline;
    for (const { 1: pointcut = '', index } of code.matchAll(POINTCUT)) {
      const words = pointcut.match(/[\w.]+/g)?.map((word) => word.replace(/\.+$/, '')) ?? [];
      const isOnMappers =
        /\.(mapper|dao)s?\.|\*(Mapper|Dao)\b/.test(pointcut) ||
        words.some((word) =>
          word
            .split('.')
            .concat(word)
            .some((each) => names.has(each)),
        );
      if (!isOnMappers || pointcut.startsWith('@annotation')) continue;
      const advice = 'If it changes their arguments, results or data source, do the same in a plugin or in the caller.';
      report.addOnce(
        'silent',
        placeOf(entry, { line: lineAt(code, index) }),
        `${entry.binaryName} runs around the calls of mappers.`,
        advice,
      );
    }
  }
}

/** The project's own annotations and Spring's, such as a data scope or a cache. Each is reported where it is first used. */
function reportAnnotations({ mappers }: DataLayer, { classes, report }: Migration): void {
  const uses = new Map<string, { place: ReturnType<typeof placeOf>; count: number }>();
  for (const { java } of mappers) {
    for (const annotation of [java.syntax, ...java.syntax.methods].flatMap((each) => each.annotations)) {
      const name = classes.resolveName(annotation.name, java);
      const source = classes.entry(name)?.file.outline.code;
      const acts =
        source === undefined
          ? /\.(Cache(able|Evict|Put)|Caching|Transactional)$/.test(name)
          : /\bRUNTIME\b/.test(source) && !/@DS\(/.test(source);
      if (!acts || WITHOUT_EFFECT.test(name)) continue;
      const use = uses.get(name) ?? { place: placeOf(java, annotation), count: 0 };
      uses.set(name, { ...use, count: use.count + 1 });
    }
  }
  for (const [name, use] of uses) {
    const what = `\`@${lastName(name)}\` stands on mappers in ${count(use.count, 'place')}, and nothing acts on it here.`;
    report.add('silent', use.place, what, 'Do what Java does for it in a plugin, or in the caller.');
  }
}

/** A library may bring the interceptor, and the project only its handler or its exceptions. */
function reportTenants(tops: readonly ClassEntry[], { report }: Migration): void {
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

function reportSettings(tops: readonly ClassEntry[], { report }: Migration): void {
  for (const entry of tops.filter(({ header }) => /\bEnvironmentPostProcessor\b/.test(header))) {
    const keys = new Set(entry.file.outline.code.match(/(?<=")mybatis[\w-]*\.[\w.-]+(?=")/g));
    if (keys.size === 0) continue;
    const what = `${entry.binaryName} may set \`${[...keys].join('`, `')}\` as the application starts.`;
    report.add('silent', placeOf(entry), what, 'Give the value that it would choose in the `properties` option.');
  }
}

/** Services are not migrated, but the data source that they choose decides where their mappers' calls go. */
function reportDataSources(tops: readonly ClassEntry[], { mappers }: DataLayer, { report }: Migration): void {
  const migrated = new Set(mappers.map(({ java }) => java.file));
  for (const entry of tops.filter(({ file, kind }) => kind === 'class' && !migrated.has(file))) {
    const { code } = entry.file.outline;
    const found = /@(DS\([^)]*\)|Master\b|Slave\b)/.exec(code);
    const advice = 'When you port it, choose the same one with `@DataSource` or `factory.using`.';
    if (found)
      report.add(
        'silent',
        placeOf(entry, { line: lineAt(code, found.index) }),
        `${entry.path[0]} chooses a data source: \`${found[0]}\`.`,
        advice,
      );
    else if (/\bextends\s+AbstractRoutingDataSource\b/.test(entry.header))
      report.add(
        'silent',
        placeOf(entry),
        `${entry.path[0]} chooses among data sources. Here each call goes to the main one.`,
        advice,
      );
  }
}
