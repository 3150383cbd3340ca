import { types } from 'node:util';
import { BindingError } from '../../../base/errors';
import { didYouMean } from '../../../base/support/suggest';
import { describeValue, isCollection, isPlainObject, isScalar } from '../../../base/support/values';
import type { Entity } from '../entities/entity';

// An example is the entity given to a wrapper, whose properties become conditions. A misspelt property would add none.

export function checkIsExample(example: unknown, isWrapper: boolean): void {
  if (isWrapper || isScalar(example) || isCollection(example) || types.isMap(example) || types.isPromise(example))
    throw new BindingError(
      `A wrapper's entity must be an object, not ${isWrapper ? 'a wrapper' : describeValue(example)}.`,
    );
}

/**
 * A select ignores names that the entity lacks, as Java does a subclass's. A write refuses them, since it would reach
 * more rows.
 */
export function checkExample(example: object, entity: Entity, writes: boolean): void {
  const properties = entity.type.shape!.properties!;
  const isStrict = writes && isPlainObject(example);
  for (const [name, value] of Object.entries(example)) {
    const isKnown = Object.hasOwn(properties, name);
    const column = isKnown ? undefined : entity.byColumnName.get(name.toLowerCase());
    if (column) throw new BindingError(`A wrapper's entity has the column "${name}". Write "${column.property}".`);
    if (!isStrict) continue;
    if (value === undefined && entity.columns.has(name))
      throw new BindingError(
        `"${name}" is undefined in a wrapper's entity, so this write would reach more rows. Leave it out, or make it null.`,
      );
    if (!isKnown && value !== null && value !== undefined && entity.type.shape!.table!.fields?.[name]?.exist !== false)
      throw new BindingError(
        `A wrapper's entity has "${name}", which is no property of ${entity.name}, so this write would reach more rows.` +
          didYouMean(name, entity.columns.keys()),
      );
  }
}
