import { groupBy } from '../../../base/support/group-by';
import type { Shape } from '../../../jvm/types/java-type';
import { annotationOf } from '../../java-reader/annotations';
import type { ClassEntry, Classes, JavaClass } from '../../java-reader/classes';
import { named } from '../../java-reader/types';
import { isActiveRecord } from '../plus/library';
import type { Models } from './models';
import { propertiesOf } from './properties';

/** Library types that give a class no property. */
const BARE = /^(?:java\.(?:lang|io)\.)?(?:Object|Record|Serializable|Cloneable|Comparable)$/;

const descendants = new WeakMap<Classes, ReadonlyMap<string, readonly { readonly entry: ClassEntry }[]>>();

export function subclassesOf({ binaryName }: ClassEntry, classes: Classes): ClassEntry[] {
  let byAncestor = descendants.get(classes);
  if (!byAncestor) {
    const pairs = classes
      .entries()
      .flatMap((entry) => [...classes.ancestorNames(entry)].map((name) => ({ name, entry })));
    descendants.set(classes, (byAncestor = groupBy(pairs, ({ name }) => name)));
  }
  return byAncestor.get(binaryName)?.map(({ entry }) => entry) ?? [];
}

/**
 * Java reads a name from the object that it is handed, which may be of any subclass. So a shape is complete only where
 * the source of all those classes, and of all that they extend, has been read.
 */
export function completenessOf(found: JavaClass, models: Models): Pick<Shape, 'complete' | 'subclassProperties'> {
  const { classes } = models;
  const subclasses = subclassesOf(found, classes);
  const isRead = ({ binaryName }: ClassEntry): boolean =>
    classes
      .lineage(named(binaryName))
      .every(({ type, class: own }) =>
        own
          ? ![...own.syntax.fields, ...own.syntax.methods].some((each) => annotationOf(each, 'Delegate'))
          : BARE.test(type.name) || isActiveRecord(type),
      );
  // A lambda or a proxy may implement an interface.
  if (found.kind === 'interface' || ![found, ...subclasses].every(isRead)) return {};
  const namesOf = ({ binaryName }: ClassEntry): string[] => [...propertiesOf(named(binaryName), models).keys()];
  const own = new Set(namesOf(found));
  const added = [...new Set(subclasses.flatMap(namesOf))].filter((name) => !own.has(name)).sort();
  return { complete: true, subclassProperties: added.length > 0 ? added : undefined };
}
