import { annotationOf, annotationsIn } from '../../java-reader/annotations';
import { placeOf, type ClassEntry, type Classes } from '../../java-reader/classes';
import { evaluate } from '../../java-reader/constants';
import { callsIn, descendsFrom, sitesIn, type Site } from '../../java-reader/search';
import { lastName, type Node } from '../../java-reader/syntax';
import { named } from '../../java-reader/types';
import { variableOf } from '../../java-reader/variables';
import type { DataLayer } from '../data-layer';
import { elementsIn } from '../mapper-xml';
import type { Migration } from '../migration';
import { decapitalize, propertiesOf } from '../models/properties';

/** Code that runs around a request or a method, and so can set what a statement reads. */
const ADVICE = /^(MethodInterceptor|MethodBeforeAdvice|HandlerInterceptor)$/;
const POINTCUT = /^(Pointcut|Before|Around|After|AfterReturning)$/;
const DESIGNATOR = /(?<!!\s*|@)(@?\b(?:execution|within|target|this|bean|annotation))\s*\(\s*([^()]*)/g;

export function reportAspects(layer: DataLayer, migration: Migration): void {
  const { classes } = migration;
  const advices = classes
    .entries()
    .filter((entry) => annotationOf(entry.syntax, 'Aspect') ?? descendsFrom(entry, ADVICE, classes));
  const others = advices.filter((entry) => !reportPasted(entry, migration));
  reportArguments(others, migration);
  reportPointcuts(advices, layer, migration);
}

/** With nothing to fill it, a `${}` that holds a row filter is empty, and the select gives every row. */
function reportPasted(entry: ClassEntry, { classes, sql, xml, report }: Migration): boolean {
  const calls = callsIn(/^(put|set\w*)$/, { owner: entry }, classes);
  if (calls.length === 0) return false;
  const keys = calls
    .filter(({ node }) => node.name === 'put')
    .map((site) => evaluate(site.node.arguments[0], site, classes));
  // A key that is worked out may be any text of the class.
  if (keys.includes(undefined))
    keys.push(...sitesIn('literal', { owner: entry }, classes).map((site) => evaluate(site.node, site, classes)));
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
    const setter = `set${name.charAt(0).toUpperCase()}${name.slice(1)}`;
    return (
      keys.includes(name) ||
      (/sql|scope|filter|where|condition|permission/i.test(name) && calls.some(({ node }) => node.name === setter))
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
  const { classes, sql, models, report } = migration;
  const aspects = advices.filter(
    (owner) => boundIn(owner, classes).length > 0 || callsIn(/^getArgs$/, { owner }, classes).length > 0,
  );
  if (aspects.length === 0) return;
  const expressions = sql.flatMap((text) => text.match(/[#$]\{[^}]*\}|\btest\s*=\s*("[^"]*"|'[^']*')/g) ?? []);
  const columns = [...models.entities].flatMap((entity) => [...propertiesOf(named(entity), models).keys()]);
  const read = new Set([...expressions.flatMap((each) => each.match(/\w+/g) ?? []), ...columns]);
  for (const entry of aspects) {
    const names = callsIn(/^(set.+|put)$/, { owner: entry }, classes)
      .filter((site) => mayBeArgument(site.node.target, site, classes))
      .map((site) =>
        site.node.name === 'put'
          ? String(evaluate(site.node.arguments[0], site, classes))
          : decapitalize(site.node.name.slice(3)),
      )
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

/** Only an object that is cast can have come from the arguments, which are of the class Object. */
function mayBeArgument(node: Node | undefined, site: Site<'call'>, classes: Classes): boolean {
  if (node?.kind === 'call') return node.name === 'getParams' && mayBeArgument(node.target, site, classes);
  if (node?.kind !== 'name') return node?.kind === 'cast';
  return (
    variableOf(node, site, classes)?.values.some(({ kind }) => kind === 'cast') ||
    sitesIn('instanceof', site, classes).some((each) => each.node.name === node.name) ||
    boundIn(site.owner, classes).includes(node.name)
  );
}

function pointcutsIn(owner: ClassEntry, classes: Classes): { line: number; text: string }[] {
  return annotationsIn(owner.syntax).flatMap(({ name, elements, line }) => {
    const value = elements.get('pointcut') ?? elements.get('value');
    if (!POINTCUT.test(lastName(name)) || value?.kind !== 'expression') return [];
    return { line, text: String(evaluate(value.value, { owner }, classes) ?? value.code) };
  });
}

/** The parameters to which the pointcuts' `args(…)` give arguments. */
function boundIn(owner: ClassEntry, classes: Classes): string[] {
  const lists = pointcutsIn(owner, classes).flatMap(({ text }) => [...text.matchAll(/\bargs\(([^)]*)\)/g)]);
  return lists.flatMap(([, names]) => names!.match(/\w+/g) ?? []);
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
    const found = pointcutsIn(entry, classes).find(({ text }) => isOnMappers(text));
    if (!found) continue;
    report.add(
      'silent',
      placeOf(entry, found),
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
