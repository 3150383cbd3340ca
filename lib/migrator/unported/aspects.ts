import { placeOf, type ClassEntry } from '../../java/classes';
import { lineAt } from '../../java/outline';
import { lastName } from '../../java/syntax';
import { named } from '../../java/types';
import { bracketed, constantIn } from '../config/beans';
import type { DataLayer } from '../data-layer';
import { elementsIn } from '../mapper-xml';
import type { Migration } from '../migration';
import { decapitalize, propertiesOf } from '../models/properties';

/** Code that runs around a request or a method, and so can set what a statement reads. */
const ADVICE = /@Aspect\b|\bimplements\s[^{]*\b(MethodInterceptor|MethodBeforeAdvice|HandlerInterceptor)\b/;
const POINTCUT = /@(?:Pointcut|Before|Around|After|AfterReturning)\s*\(/g;
const DESIGNATOR = /(?<!!\s*|@)(@?\b(?:execution|within|target|this|bean|annotation))\s*\(\s*([^()]*)/g;

export function reportAspects(tops: readonly ClassEntry[], layer: DataLayer, migration: Migration): void {
  const advices = tops.filter(({ file }) => ADVICE.test(file.outline.code));
  const others = advices.filter((entry) => !reportPasted(entry, migration));
  reportArguments(others, migration);
  reportPointcuts(advices, layer, migration);
}

/** With nothing to fill it, a `${}` that holds a row filter is empty, and the select gives every row. */
function reportPasted(entry: ClassEntry, { sql, xml, report }: Migration): boolean {
  const { code } = entry.file.outline;
  if (!/\.(put|set\w*)\(/.test(code)) return false;
  const elements = [...xml.loaded.values()].flatMap(elementsIn);
  const texts = elements.flatMap(({ children }) =>
    children.flatMap((child) => (child.type === 'text' ? child.text : [])),
  );
  // After the files, `sql` has the SQL of the annotations.
  const pasted = new Set(
    [...texts, ...sql.slice(xml.loaded.size)].flatMap((text) => text.match(/\$\{\s*[\w.]+\s*\}/g) ?? []),
  );
  const filled = [...pasted].filter((path) => {
    const name = /(\w+)\s*\}/.exec(path)![1]!;
    const setter = `.set${name.charAt(0).toUpperCase()}${name.slice(1)}(`;
    return (
      (code.includes(`"${name}"`) && code.includes('.put(')) ||
      (/sql|scope|filter|where|condition|permission/i.test(name) && code.includes(setter))
    );
  });
  if (filled.length === 0) return false;
  report.add(
    'silent',
    placeOf(entry),
    `${entry.binaryName} seems to fill ${filled.map((path) => `\`${path}\``).join(', ')}, which mappers paste into their SQL.`,
    'Set it on the parameter wherever Java’s aspect did. Without it the statement runs unfiltered.',
  );
  return true;
}

/** An aspect on a service may set a property of its argument, which an `<if>` then filters by or an insert stores. */
function reportArguments(advices: readonly ClassEntry[], migration: Migration): void {
  const { sql, models, report } = migration;
  const aspects = advices.filter(({ file }) => /\.getArgs\(|\bargs\(/.test(file.outline.code));
  if (aspects.length === 0) return;
  const expressions = sql.flatMap((text) => text.match(/[#$]\{[^}]*\}|\btest\s*=\s*("[^"]*"|'[^']*')/g) ?? []);
  const columns = [...models.entities].flatMap((entity) => [...propertiesOf(named(entity), models).keys()]);
  const read = new Set([...expressions.flatMap((each) => each.match(/\w+/g) ?? []), ...columns]);
  for (const entry of aspects) {
    const { code } = entry.file.outline;
    // Only an object that is cast can have come from the arguments, which are of the class Object.
    const casts = code.matchAll(/(\w+)\s*=\s*\([\w.<>?, ]+\)\s*[\w(]|\binstanceof\s+[\w.<>?, ]+?\s+(\w+)\s*[)&]/g);
    const cast = new Set(Array.from(casts, ([, first, second]) => first ?? second));
    const bound = [...code.matchAll(/\bargs\(([^)]*)\)/g)].flatMap(([, names]) => names!.match(/\w+/g) ?? []);
    const calls = code.matchAll(
      /(?:(\w+)|\(\([\w.<>?, ]+\)\s*(?:[\w.[\]]|\(\))+\))(?:\.getParams\(\))?\.(?:set(\w+)\(|put\(\s*"(\w+)")/g,
    );
    const names = [...calls]
      .filter(([, receiver]) => receiver === undefined || cast.has(receiver) || bound.includes(receiver))
      .map(([, , property, key]) => key ?? decapitalize(property!))
      .filter((name) => read.has(name));
    if (names.length === 0) continue;
    report.add(
      'silent',
      placeOf(entry),
      `${entry.binaryName} seems to set \`${[...new Set(names)].join('`, `')}\` on the arguments of calls, and statements read that.`,
      'Set it on the parameter wherever Java’s aspect did. Without it a statement may run unfiltered, or store null.',
    );
  }
}

function reportPointcuts(advices: readonly ClassEntry[], { mappers }: DataLayer, migration: Migration): void {
  const { classes, report } = migration;
  const line = mappers.flatMap(({ java }) => classes.lineage(named(java.binaryName)));
  const targets = new Set(
    line.flatMap(({ type: { name }, class: own }) => [
      name,
      ...(own?.syntax.methods.map((method) => `${name}.${method.name}`) ?? []),
    ]),
  );
  const declarations = line.flatMap(({ class: own }) => (own ? [own.syntax, ...own.syntax.methods] : []));
  const marks = new Set(declarations.flatMap(({ annotations }) => annotations.map(({ name }) => lastName(name))));
  const isOnMappers = (pointcut: string): boolean => {
    const parts = conjunctsOf(pointcut).map((part) => [...part.matchAll(DESIGNATOR)]);
    const takesIn = ([, kind, pattern]: RegExpExecArray): boolean => covers(kind!, pattern!, [...targets]);
    // An annotation may be given as the name of a parameter.
    const mayHold = ([, kind, pattern]: RegExpExecArray): boolean =>
      kind!.startsWith('@') && (marks.has(lastName(pattern!.trim())) || /^[a-z]\w*$/.test(pattern!.trim()));
    return (
      parts.flat().some(takesIn) && parts.every((part) => part.length === 0 || part.some(takesIn) || part.some(mayHold))
    );
  };
  for (const entry of advices) {
    const { code } = entry.file.outline;
    const found = [...code.matchAll(POINTCUT)].find(({ 0: head, index }) => {
      const elements = bracketed(code, index + head.length - 1);
      const source = /(?:^\s*(?!\w+\s*=)|\b(?:value|pointcut)\s*=)((?:"[^"]*"|[^,])*)/.exec(elements)?.[1] ?? '';
      return isOnMappers(String(constantIn(source, entry, migration) ?? elements));
    });
    if (!found) continue;
    report.add(
      'silent',
      placeOf(entry, { line: lineAt(code, found.index) }),
      `${entry.binaryName} runs around the calls of mappers.`,
      'If it changes their arguments, results or data source, do the same in a plugin or in the caller.',
    );
  }
}

/** The parts of a pointcut that must all hold. */
function conjunctsOf(pointcut: string): string[] {
  const parts = [''];
  let depth = 0;
  for (const token of pointcut.split(/(&&|\|\||[()])/)) {
    depth += token === '(' ? 1 : token === ')' ? -1 : 0;
    if (depth === 0 && token === '||') return [pointcut];
    if (depth === 0 && token === '&&') parts.push('');
    else parts[parts.length - 1] += token;
  }
  return parts;
}

/** Whether one part of a pointcut, such as `within(shop..*)`, takes in one of these types or methods. */
function covers(designator: string, pattern: string, targets: readonly string[]): boolean {
  // The project's own annotations are reported where they stand.
  if (designator.startsWith('@')) return /^org\.apache\.ibatis\./.test(pattern);
  const written = pattern
    .trim()
    .split(/\s+/)
    .at(-1)!
    .replace(/[^\w.*]/g, '');
  const matches = (name: string): boolean => {
    const steps = name.replace(/\.\.|\.|\*/g, (mark) => ({ '..': '\\.(\\w+\\.)*', '.': '\\.', '*': '\\w*' })[mark]!);
    const whole = new RegExp(`${name.includes('.') ? '^' : '\\.'}${steps}$`, designator === 'bean' ? 'i' : '');
    return targets.some((each) => whole.test(each));
  };
  if (designator !== 'execution') return matches(written);
  // A library's mapper has methods that the project does not show.
  const owner = written.replace(/\.[\w*]+$/, '');
  return written.includes('.') && (matches(written) || (/Mapper$/.test(owner) && matches(owner)));
}
