import type { Condition } from '../../config/sources/spring/conditions';
import { placeOf, type ClassEntry, type JavaClass } from '../../java/classes';
import { evaluate, type Constant } from '../../java/constants';
import type { Place } from '../../java/faults';
import { lineAt } from '../../java/outline';
import { lastName, type Declaration, type Method } from '../../java/syntax';
import { AnnotationReader, listOf } from '../mappers/elements';
import type { Migration } from '../migration';

/** A place where the application makes an object for its factory. */
export interface Bean {
  /** Its class's full name. */
  readonly name: string;
  readonly place: Place;
  /** All must hold for Spring to make it. Those that only Java could test are taken to hold. */
  readonly conditions: readonly Condition[];
  /** The class and the method that construct it, where code does. */
  readonly scope?: JavaClass | undefined;
  readonly method?: Method | undefined;
  /** The source of the constructor's arguments. */
  readonly arguments?: string | undefined;
  /** It is of an anonymous subclass that has methods of its own. */
  readonly isSubclassed?: boolean;
  /** The further places where an object of its class is made. */
  readonly others?: readonly Bean[];
}

const TOKEN = /"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])+'|\d[\w.]*|[\p{L}\p{N}_$]+|\S/gu;

export const isSpringBean = ({ file }: ClassEntry): boolean =>
  /@([\w.]+\.)?(Component|Configuration|Service|Named)\b/.test(file.outline.code);

/** The value of a constant expression in a method's body. */
export function constantIn(source: string, scope: ClassEntry, { classes }: Migration): Constant | undefined {
  return evaluate({ kind: 'expression', tokens: source.match(TOKEN) ?? [] }, scope, classes);
}

/** What stands between the bracket at `offset` and the one that closes it. */
export function bracketed(code: string, offset: number): string {
  let depth = 0;
  for (const { 0: token, index } of code.slice(offset).matchAll(TOKEN)) {
    depth += token === '(' || token === '{' ? 1 : token === ')' || token === '}' ? -1 : 0;
    if (depth === 0) return code.slice(offset + 1, offset + index);
  }
  return code.slice(offset + 1);
}

/**
 * The objects of wanted classes that the application has: those that code constructs, and the components that Spring
 * finds. `nameOf` gives the full name of a class that is wanted, and nothing for another.
 */
export function findBeans(
  mayBeWanted: (simpleName: string) => boolean,
  nameOf: (resolved: string) => string | undefined,
  migration: Migration,
): Bean[] {
  const { classes } = migration;
  const beans: Bean[] = [];
  for (const entry of classes.entries()) {
    const { code } = entry.file.outline;
    if (mayBeWanted(entry.path.at(-1)!) && isSpringBean(entry) && nameOf(entry.binaryName)) {
      const found = classes.get(entry.binaryName);
      if (found && !found.syntax.modifiers.has('abstract'))
        beans.push({
          name: entry.binaryName,
          place: placeOf(entry),
          conditions: conditionsOf(found, undefined, migration),
        });
    }
    for (const match of entry.path.length === 1 ? code.matchAll(/\bnew\s+([\w.]+)\s*(?:<[^()]*>)?\s*\(/g) : []) {
      const name = mayBeWanted(lastName(match[1]!)) ? nameOf(classes.resolveName(match[1]!, entry)) : undefined;
      if (name === undefined) continue;
      const line = lineAt(code, match.index);
      const [scope = classes.get(entry.binaryName), method] = methodAround(entry, line, match[0], migration);
      const conditions = scope ? conditionsOf(scope, method, migration) : [];
      const values = bracketed(code, match.index + match[0].length - 1);
      const isSubclassed = /^\)\s*\{(?!\s*[{}])/.test(code.slice(match.index + match[0].length + values.length));
      beans.push({ name, place: placeOf(entry, { line }), conditions, scope, method, arguments: values, isSubclassed });
    }
  }
  return beans;
}

/** One bean for each class. One that is made in several places under different conditions is taken to be always there. */
export function distinct(beans: readonly Bean[]): Bean[] {
  const byName = new Map<string, Bean>();
  for (const bean of beans) {
    const earlier = byName.get(bean.name);
    const isAlike = JSON.stringify(earlier?.conditions) === JSON.stringify(bean.conditions);
    const others = [...(earlier?.others ?? []), bean];
    byName.set(bean.name, earlier ? { ...earlier, conditions: isAlike ? bean.conditions : [], others } : bean);
  }
  return [...byName.values()];
}

function methodAround(top: ClassEntry, line: number, text: string, { classes }: Migration): [JavaClass?, Method?] {
  const inFile = top.file.outline.classes.flatMap(
    ({ path }) => classes.get([top.file.outline.packageName, ...path].filter(Boolean).join('.')) ?? [],
  );
  const before = inFile
    .flatMap((owner) => owner.syntax.methods.map((method): [JavaClass, Method] => [owner, method]))
    .filter(([, method]) => method.line <= line && method.body?.includes(text));
  return before.sort(([, a], [, b]) => a.line - b.line).at(-1) ?? [];
}

function conditionsOf(scope: JavaClass, method: Method | undefined, migration: Migration): Condition[] {
  const { classes, config } = migration;
  const around = classes.enclosing(scope).flatMap(({ binaryName }) => classes.get(binaryName) ?? []);
  const declarations: (readonly [JavaClass, Declaration])[] = [
    ...around.map((each) => [each, each.syntax] as const),
    ...(method ? [[scope, method] as const] : []),
  ];
  // A property that no file here has may be set where the project can't show it.
  const isKnown = config?.boot !== undefined && !config.boot.readsOutside;
  return declarations.flatMap(([owner, declaration]): Condition[] => {
    const reader = new AnnotationReader(owner, migration);
    const profiles = listOf<unknown>(reader.one(declaration, 'Profile')?.value);
    const properties = reader.all(declaration, 'ConditionalOnProperty').flatMap((elements) => {
      if (Object.values(elements).flat().includes(undefined)) return [];
      const { prefix = '', havingValue = '' } = elements as Record<string, string | undefined>;
      return listOf<string>(elements.name ?? elements.value).map((name) => ({
        property: prefix === '' ? name : `${prefix.replace(/\.$/, '')}.${name}`,
        ...(havingValue !== '' && { havingValue }),
        ...((elements.matchIfMissing === true || !isKnown) && { matchIfMissing: true }),
      }));
    });
    const isRead = profiles.length > 0 && profiles.every((each) => typeof each === 'string');
    return [...(isRead ? [{ profile: profiles.length === 1 ? profiles[0]! : profiles }] : []), ...properties];
  });
}
