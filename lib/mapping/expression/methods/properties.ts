import { heldValue, isInheritedName, setProperty } from '../../../base/support/properties';
import type { Row } from '../../../base/support/values';
import { Fault } from '../../../jvm/faults';
import { itemAt } from '../../../jvm/library/collections';
import { put, type Dictionary } from '../../../jvm/library/maps';
import { unbox } from '../../../jvm/values/boxes';
import { checkedIndex, dataProperty, itemsOf, valueAt, type Mapping } from '../../../jvm/values/collections';
import { describe, isMapping, kindOf, type Kind } from '../../../jvm/values/kinds';
import { toInt } from '../../../jvm/values/numbers';
import { callJavaMethod, callOwnMethod, hint } from './call';

/** After a dot, these names mean a map's method rather than its entry. */
const MAP_PROPERTIES = new Map([
  ['size', 'size'],
  ['isEmpty', 'isEmpty'],
  ['keys', 'keySet'],
  ['keySet', 'keySet'],
  ['values', 'values'],
]);

/** Marks such a name where it is compared with null. No parsed name starts so. */
const PRESENCE = '?';

/**
 * A map's size is never null, so `row.size != null` asks about a property. Taking a plain object for a map there
 * would make a selective update clear the column.
 */
export function asPresenceTest(name: string): string {
  return MAP_PROPERTIES.has(name) ? PRESENCE + name : name;
}

export function withoutPresenceMark(name: string): string {
  return name.startsWith(PRESENCE) ? name.slice(1) : name;
}

const capitalize = (name: string): string => name.charAt(0).toUpperCase() + name.slice(1);

type Getters = readonly [get: string, is: string];
const gettersOf = (name: string): Getters => [`get${capitalize(name)}`, `is${capitalize(name)}`];

export const isMapProperty = (name: string): boolean => MAP_PROPERTIES.has(name);

/**
 * `target.name`, or `undefined` where an object holds no value under that name. A caller that reads one name often has
 * its getters' names at hand.
 */
export function readProperty(target: unknown, name: string, getters?: Getters): unknown {
  const kind = kindOf(target);
  if (kind === 'null') return null;
  if (name.startsWith(PRESENCE))
    return kind === 'record' ? heldValue(target as Row, name.slice(1)) : readProperty(target, name.slice(1));
  if (kind === 'bean') return readBean(target as object, name, getters);
  if (isMapping(kind)) {
    const method = MAP_PROPERTIES.get(name);
    // A plain object may be a bean with a `size` of its own, as a page is.
    const isEntry = method === undefined || (kind === 'record' && Object.hasOwn(target as Row, name));
    if (!isEntry) return callJavaMethod(target, kind, method, []);
    return kind === 'record' ? heldValue(target as Row, name) : valueAt(target as Mapping, name);
  }
  const value = readBuiltIn(target, kind, name);
  if (value === undefined) throw new Fault(`${describe(target)} has no property "${name}".${hint(target, name)}`);
  return value;
}

/** `readProperty` for one name, with a short way for plain objects. */
export function propertyReader(name: string): (target: unknown) => unknown {
  if (isInheritedName(name) || MAP_PROPERTIES.has(name) || name.startsWith(PRESENCE))
    return (target) => readProperty(target, name);
  const getters = gettersOf(name);
  return (target) => {
    if (typeof target !== 'object' || target === null || Object.getPrototypeOf(target) !== Object.prototype) {
      return readProperty(target, name, getters);
    }
    const value = (target as Row)[name];
    return typeof value === 'function' ? undefined : value;
  };
}

function readBean(target: object, name: string, getters: Getters | undefined): unknown {
  if (name in target) return heldValue(target, name);
  const [get, is] = getters ?? gettersOf(name);
  const value = callOwnMethod(target, get, []);
  return value === undefined ? callOwnMethod(target, is, []) : value;
}

/** OGNL reads `text.length`, `list.empty` and `date.time` through the method of a like name. */
function readBuiltIn(target: unknown, kind: Kind, name: string): unknown {
  const value = callJavaMethod(target, kind, name, []);
  if (value !== undefined) return value;
  for (const getter of gettersOf(name)) {
    const got = callJavaMethod(target, kind, getter, []);
    if (got !== undefined) return got;
  }
  return undefined;
}

/** `target[index]`. The index may be a parameter, so no message shows it and it calls none of the user's methods. */
export function readIndex(target: unknown, index: unknown): unknown {
  const kind = kindOf(target);
  if (isMapping(kind)) return valueAt(target as Mapping, index);
  if ((kind === 'list' || kind === 'bytes') && kindOf(index) === 'number')
    return itemAt(target as unknown[], toInt(index));
  const name = unbox(index);
  if (typeof name === 'string') {
    const value = kind === 'bean' ? dataProperty(target as object, name) : readBuiltIn(target, kind, name);
    if (value !== undefined) return value;
  }
  throw new Fault(`${describe(target)} has nothing at this index, which is ${describe(index)}.`);
}

/** `list[^]`, `list[|]`, `list[$]` and `list[*]`: the first, middle and last item, and a copy. */
export function readSubscript(target: unknown, which: string): unknown {
  if (!Array.isArray(target)) throw new Fault(`[${which}] needs an array, found ${describe(target)}.`);
  const items = itemsOf(target);
  if (which === '*') return [...items];
  return items[which === '^' ? 0 : which === '$' ? items.length - 1 : items.length >> 1] ?? null;
}

/** `target.key = value` and `target[key] = value`. */
export function writeMember(target: unknown, key: unknown, value: unknown): void {
  const kind = kindOf(target);
  const name = unbox(key);
  if (isMapping(kind)) put(target as Dictionary<unknown>, key, value);
  else if (kind === 'bean' && typeof name === 'string') setProperty(target as object, name, unbox(value));
  else if (Array.isArray(target)) target[checkedIndex(toInt(key), target.length)] = unbox(value);
  else throw new Fault(`nothing can be assigned inside ${describe(target)}. To compare, write ==.`);
}
