import { randomUUID } from 'node:crypto';
import { nullArgument } from '../faults';
import { sizeOf } from '../values/collections';
import { javaEquals } from '../values/comparison';
import { toText } from '../values/text';
import { CharSequence } from './builders';
import { generic, javaClass, method, type Maybe } from './java-class';

/** Whether it is null, or a text, collection or map with nothing in it. */
export function isEmpty(value: unknown): boolean {
  if (value instanceof CharSequence) return value.length === 0;
  return value === null || value === undefined || value === '' || sizeOf(value) === 0;
}

function present<T>(value: Maybe<T>): T {
  if (value === null || value === undefined) throw nullArgument();
  return value;
}

export const objects = javaClass('java.util.Objects', {
  isNull: method('static (Object): boolean', (value: unknown) => value === null, '$1 == null'),
  nonNull: method('static (Object): boolean', (value: unknown) => value !== null, '$1 != null'),
  equals: method('static equals deepEquals(Item, Item): boolean', (a: unknown, b: unknown) => javaEquals(a, b)),
  text: method('static toString(Text): String', (text: string) => text, '$1|text'),
  textOr: method('static toString(Formatted, String?): String?', (value: unknown, otherwise: string | null) =>
    value === null ? otherwise : toText(value),
  ),
  requireNonNull: generic('static (T): T', present, '@required($1)'),
  requireNonNullWith: generic('static requireNonNull(T, String?): T', present, '@required($1, $2)'),
  requireNonNullElse: generic('static (T, T): T', <T>(value: Maybe<T>, otherwise: Maybe<T>) =>
    present(value ?? otherwise),
  ),
});

/** A UUID is its text. */
export const uuid = javaClass('java.util.UUID', {
  randomUUID: method('static (): UUID', (): string => randomUUID()),
  text: method('toString(): String', (id: string) => id, '$0|sure'),
});
