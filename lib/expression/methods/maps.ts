import { unbox } from '../../jvm/values/boxes';
import {
  elementsOf,
  entriesOf,
  hasKey,
  isMap,
  MapEntry,
  sizeOf,
  valueAt,
  type Mapping,
} from '../../jvm/values/collections';
import { contains } from '../../jvm/values/comparison';
import { setProperty } from '../../support/properties';
import { methodTable } from './table';

/** Returns what the key held before. */
export function put(mapping: Mapping, key: unknown, value: unknown): unknown {
  const before = hasKey(mapping, key) ? valueAt(mapping, key) : null;
  if (isMap(mapping)) mapping.set(unbox(key), unbox(value));
  else setProperty(mapping, String(unbox(key)), unbox(value));
  return before;
}

/** For Maps and plain objects. */
export const MAP_METHODS = methodTable<Mapping>({
  size: sizeOf,
  isEmpty: (map) => sizeOf(map) === 0,
  get: valueAt,
  getOrDefault: (map, key, otherwise) => (hasKey(map, key) ? valueAt(map, key) : otherwise),
  containsKey: hasKey,
  containsValue: (map, value) => contains(elementsOf(map), value),
  keySet: (map) => new Set(entriesOf(map).map(([key]) => key)),
  values: elementsOf,
  entrySet: (map) => new Set(entriesOf(map).map(([key, value]) => new MapEntry(key, value ?? null))),
  put,
});
