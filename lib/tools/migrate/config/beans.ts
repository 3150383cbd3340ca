import type { Condition } from '../../../runtime/config/sources/spring/condition';
import { placeOf, type ClassEntry, type Classes, type JavaClass } from '../../java-reader/classes';
import type { Place } from '../../java-reader/faults';
import { mayMake, placeOfSite, sitesIn, type Site } from '../../java-reader/search';
import { lastName, type Declaration, type Method, type Node } from '../../java-reader/syntax';
import { AnnotationReader, listOf } from '../mappers/elements';
import type { Migration } from '../migration';

/** A place where the application makes an object for its factory. */
export interface Bean {
  /** Its class's full name. */
  readonly name: string;
  readonly place: Place;
  /** All must hold for Spring to make it. Those that only Java could test are taken to hold. */
  readonly conditions: readonly Condition[];
  /** The `new` that makes it, where code does, and the method around that. */
  readonly site?: Site<'new'> | undefined;
  readonly method?: Method | undefined;
  /** The constructor's arguments, where they are known. */
  readonly arguments?: readonly Node[] | undefined;
  /** The further places where an object of its class is made. */
  readonly others?: readonly Bean[];
}

const COMPONENTS = [
  ...['Component', 'Service', 'Repository'].map((name) => `org.springframework.stereotype.${name}`),
  'org.springframework.context.annotation.Configuration',
  'org.springframework.boot.autoconfigure.AutoConfiguration',
  'javax.inject.Named',
  'jakarta.inject.Named',
];

/** An annotation of the project's own may stand for one of Spring's. */
function isComponent(entry: ClassEntry, classes: Classes, seen: readonly ClassEntry[] = []): boolean {
  return entry.syntax.annotations.some(({ name }) => {
    const own = classes.entry(classes.resolveName(name, entry));
    return own
      ? !seen.includes(own) && isComponent(own, classes, [...seen, own])
      : classes.means(name, entry, ...COMPONENTS);
  });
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
    if (mayBeWanted(entry.path.at(-1)!) && isComponent(entry, classes) && nameOf(entry.binaryName)) {
      const found = classes.get(entry.binaryName);
      if (found && !found.syntax.modifiers.has('abstract'))
        beans.push({
          name: entry.binaryName,
          place: placeOf(entry),
          conditions: conditionsOf(found, undefined, migration),
        });
    }
    for (const site of mayMake(entry.file, mayBeWanted) ? sitesIn('new', { owner: entry }, classes) : []) {
      const { node, member } = site;
      const name = mayBeWanted(lastName(node.type.name))
        ? nameOf(classes.resolveName(node.type.name, entry))
        : undefined;
      if (name === undefined) continue;
      const method = entry.syntax.methods.find((each) => each === member);
      const conditions = conditionsOf(entry, method, migration);
      beans.push({ name, place: placeOfSite(site), conditions, site, method, arguments: node.arguments });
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
