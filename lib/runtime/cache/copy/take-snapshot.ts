import { types } from 'node:util';
import { isArray, isObject, isPlainObject, isScalar } from '../../../base/support/values';
import { pendingLoadsOf } from '../../../mapping/results/lazy';
import { cannotCopy, constructorDefines, traitsOf } from './class-traits';
import {
  createLayout,
  NodeReference,
  type ObjectLayout,
  type SnapshotNode,
  type PropertySlot,
  type Snapshot,
} from './snapshot';

/** How many of the latest layouts an object is compared with before it gets its own. */
const RECENT_LAYOUTS = 16;

/** Reads no lazy property. Throws a CacheError for an object that a copy would not be true to. */
export function takeSnapshot(rows: readonly unknown[]): Snapshot {
  const references = new Map<object, NodeReference>();
  const refer = (value: unknown): unknown => {
    if (!isObject(value)) return value;
    let reference = references.get(value);
    if (!reference) references.set(value, (reference = new NodeReference(references.size)));
    return reference;
  };
  refer(rows);
  const nodes: SnapshotNode[] = [];
  const layouts: ObjectLayout[] = [];
  // The loop also visits what `refer` adds.
  for (const source of references.keys()) nodes.push(builtInNode(source, refer) ?? objectNode(source, refer, layouts));
  return { nodes };
}

export function hasPendingLoads(rows: readonly unknown[]): boolean {
  const holders = new Set<object>([rows]);
  for (const holder of holders) {
    if (pendingLoadsOf(holder)?.size) return true;
    const members: Iterable<unknown> =
      types.isMap(holder) || types.isSet(holder) ? holder.values() : Object.values(holder);
    for (const member of members) if (!isScalar(member)) holders.add(member as object);
  }
  return false;
}

type Refer = (value: unknown) => unknown;

/** A subclass of a built-in is not one of these: it goes on to `objectNode`, which refuses it. */
function builtInNode(source: object, refer: Refer): SnapshotNode | undefined {
  if (Buffer.isBuffer(source)) return { kind: 'buffer', bytes: new Uint8Array(source) };
  if (types.isUint8Array(source)) return { kind: 'bytes', bytes: new Uint8Array(source) };
  if (!isPlainObject(Reflect.getPrototypeOf(source))) return undefined;
  if (isArray(source)) return { kind: 'array', values: Array.from(source, refer) };
  if (types.isDate(source)) return { kind: 'date', time: source.getTime() };
  if (types.isSet(source)) return { kind: 'set', values: Array.from(source, refer) };
  if (types.isMap(source)) return { kind: 'map', values: [...source].flat().map(refer) };
  return undefined;
}

function objectNode(source: object, refer: Refer, layouts: ObjectLayout[]): SnapshotNode {
  const prototype = Reflect.getPrototypeOf(source);
  const ofClass = isPlainObject(source) ? null : prototype;
  const traits = ofClass && traitsOf(ofClass);
  const pending = pendingLoadsOf(source);
  const slots: PropertySlot[] = [];
  const values: unknown[] = [];
  let construct = traits?.construct ?? false;

  for (const name of traits?.accessors ?? []) {
    if (Object.hasOwn(source, name)) continue;
    slots.push({ role: 'accessor', name });
    values.push(refer(Reflect.get(source, name)));
  }
  for (const name of Reflect.ownKeys(source)) {
    const load = typeof name === 'string' ? pending?.get(name) : undefined;
    if (load) {
      slots.push({ role: 'lazy', name: String(name), statement: load.statement, into: load.into });
      values.push(refer(load.parameter));
      continue;
    }
    const property = Reflect.getOwnPropertyDescriptor(source, name)!;
    // A function in a field may be bound to the original. decimal.js and its kin keep their class in one.
    const bound = ofClass !== null && typeof property.value === 'function' && name !== 'constructor';
    if ('value' in property && !bound) {
      slots.push({ role: property.enumerable ? 'value' : 'hidden', name });
      values.push(refer(property.value));
    } else if (ofClass && constructorDefines(ofClass, name)) construct = true;
    else throw cannotCopy(prototype, `its own property ${String(name)} is a getter or a function`);
  }

  let layout = layouts.find(
    (other) => other.prototype === prototype && other.construct === construct && sameSlots(other.slots, slots),
  );
  if (!layout && layouts.unshift((layout = createLayout(prototype, construct, slots))) > RECENT_LAYOUTS) layouts.pop();
  return { kind: 'object', layout, values };
}

function sameSlots(these: readonly PropertySlot[], those: readonly PropertySlot[]): boolean {
  return these.length === those.length && these.every((slot, i) => sameSlot(slot, those[i]!));
}

function sameSlot(a: PropertySlot, b: PropertySlot): boolean {
  if (a.name !== b.name) return false;
  return a.role === 'lazy' && b.role === 'lazy' ? a.statement === b.statement && a.into === b.into : a.role === b.role;
}
