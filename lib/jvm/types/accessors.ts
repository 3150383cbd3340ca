import { types } from 'node:util';
import { BindingError } from '../../base/errors';
import { getProperty } from '../../base/support/properties';
import { isObject, type Row } from '../../base/support/values';

/** What a Java class's own code does to its properties. These keys are part of a shape. */
export interface Accessors {
  /**
   * What a property holds where a parameter lacks it, or a row gives it no value: a field's initializer, or a
   * primitive's 0 or false. A function is called once for each object.
   */
  readonly defaults?: Readonly<Record<string, unknown>>;
  /** Properties that are worked out when a statement reads them. An enum's are given the constant's name. */
  readonly getters?: Readonly<Record<string, (holder: never) => unknown>>;
  /** Functions that put a column's value into a result, in place of a plain assignment. */
  readonly setters?: Readonly<Record<string, (holder: never, value: never) => unknown>>;
  /** Properties whose text is trimmed, in results and in parameters, as by MyBatis Generator's `trimStrings`. */
  readonly trimmed?: readonly string[];
}

export const ACCESSOR_KEYS = ['defaults', 'getters', 'setters', 'trimmed'];

/** Gives a property of a parameter, by the property's name. */
export type PropertyReaders = ReadonlyMap<string, (holder: unknown) => unknown>;

/** Java's `trim`, which takes off control characters and the ASCII space only. Other values pass. */
export function trimValue(value: unknown): unknown {
  if (typeof value !== 'string') return value;
  let [start, end] = [0, value.length];
  while (start < end && value.charCodeAt(start) <= 32) start++;
  while (end > start && value.charCodeAt(end - 1) <= 32) end--;
  return value.slice(start, end);
}

export function defaultValue(given: unknown): unknown {
  return typeof given === 'function' ? (given as () => unknown)() : given;
}

/** The readers of the properties that are more than plain data. `constants` are an enum's. */
export function readersOf(accessors: Accessors, constants?: readonly string[]): PropertyReaders | undefined {
  const { defaults = {}, getters = {}, trimmed = [] } = accessors;
  const readers = new Map<string, (holder: unknown) => unknown>();
  for (const name of [...Object.keys(defaults), ...trimmed]) {
    const read = Object.hasOwn(defaults, name) ? withDefault(name, defaults[name]) : stored(name);
    readers.set(name, trimmed.includes(name) ? (holder) => trimValue(read(holder)) : read);
  }
  for (const [name, get] of Object.entries(getters)) {
    readers.set(name, (holder) => {
      if (constants ? constants.includes(holder as string) : isBean(holder)) return get(holder as never) ?? null;
      return stored(name)(holder);
    });
  }
  return readers.size > 0 ? readers : undefined;
}

const isBean = (holder: unknown): holder is Row => isObject(holder) && !types.isMap(holder);

const stored = (name: string) => (holder: unknown) => {
  if (isObject(holder)) return getProperty(holder, name);
  throw new BindingError(`Can't read "${name}" of a value that is not of its declared type`);
};

function withDefault(name: string, given: unknown): (holder: unknown) => unknown {
  const read = stored(name);
  // A time or an id has to be the same wherever a statement reads it.
  const made = new WeakMap<object, unknown>();
  return (holder) => {
    if (!isBean(holder) || holder[name] !== undefined) return read(holder);
    if (typeof given !== 'function') return given;
    if (!made.has(holder)) made.set(holder, defaultValue(given) ?? null);
    return made.get(holder);
  };
}
