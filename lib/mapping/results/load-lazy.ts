import { types } from 'node:util';
import { isArray, isScalar } from '../../base/support/values';
import { callerOf, pendingLoadsOf, type NestedLoad } from './lazy';

/**
 * Loads every lazy property that can be reached from `value`, for code that is about to serialise it.
 *
 * @example
 * const json = JSON.stringify(await loadLazy(user, { depth: 2 }));
 */
export async function loadLazy<T>(value: T, { depth = Infinity }: { depth?: number } = {}): Promise<T> {
  const seen = new Set<unknown>();
  // After its session has closed, each load makes new objects, so a circle ends only if equal loads share a result.
  // Those of two calls don't, since each may have had its own tenant.
  const started = new Map<object | undefined, Map<string, unknown>>();
  const load = async (holder: object, property: string, key: string): Promise<unknown> => {
    const results = started.get(callerOf(holder)) ?? new Map<string, unknown>();
    if (!results.has(key)) started.set(callerOf(holder), results.set(key, Reflect.get(holder, property)));
    const result = await results.get(key);
    if (pendingLoadsOf(holder)?.has(property) && !Object.isFrozen(holder)) Reflect.set(holder, property, result);
    return result;
  };

  let level: unknown[] = [value];
  for (let round = 0; round < depth && level.length > 0; round++) {
    const loads: Promise<unknown>[] = [];
    // The loop also visits what it appends.
    for (const item of level) {
      if (isScalar(item) || seen.has(item)) continue;
      seen.add(item);
      const holder = item as object;
      for (const member of membersOf(holder)) level.push(member);
      for (const [property, pending] of pendingLoadsOf(holder) ?? [])
        loads.push(load(holder, property, keyOf(pending)));
    }
    level = await Promise.all(loads);
  }
  return value;
}

function keyOf(load: NestedLoad): string {
  return JSON.stringify(load, (_, value: unknown) => (typeof value === 'bigint' ? { bigint: String(value) } : value));
}

function membersOf(holder: object): Iterable<unknown> {
  return isArray(holder) || types.isMap(holder) || types.isSet(holder) ? holder.values() : Object.values(holder);
}
