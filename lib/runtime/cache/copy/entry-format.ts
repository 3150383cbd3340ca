import { CacheError } from '../../../base/errors';
import { isArray, isObject, type Class } from '../../../base/support/values';
import type { NestedLoad } from '../../../mapping/results/lazy';
import { classOf } from './class-traits';
import {
  createLayout,
  NodeReference,
  type ObjectLayout,
  type SnapshotNode,
  type PropertySlot,
  type Snapshot,
} from './snapshot';

/** Entries outlive releases: any change to what is written needs a new version. docs/caching.md has the format. */
const VERSION = 1;

type StoredSlot = string | ['hidden' | 'accessor', string] | ['lazy', string, string, NestedLoad['into']];
type StoredNode = [SnapshotNode['kind'], ...unknown[]];

interface StoredLayout {
  /** A Java name; absent for a plain object, and null for one with no prototype. */
  readonly class?: string | null | undefined;
  readonly construct?: true | undefined;
  readonly slots: readonly StoredSlot[];
}

interface StoredEntry {
  readonly version: number;
  readonly layouts: readonly StoredLayout[];
  readonly nodes: readonly StoredNode[];
}

type Classes = ReadonlyMap<string, Class>;

/** Throws a CacheError for what another process could not rebuild. */
export function formatEntry(snapshot: Snapshot, classes: Classes): string {
  const indexes = new Map<ObjectLayout, number>();
  const nodes = snapshot.nodes.map((node): StoredNode => {
    if (node.kind === 'date') return [node.kind, formatValue(node.time)];
    if ('bytes' in node) return [node.kind, Buffer.from(node.bytes).toString('base64')];
    if (node.kind !== 'object') return [node.kind, ...node.values.map(formatValue)];
    if (!indexes.has(node.layout)) indexes.set(node.layout, indexes.size);
    return [node.kind, indexes.get(node.layout), ...node.values.map(formatValue)];
  });
  const layouts = [...indexes.keys()].map((layout): StoredLayout => {
    const { prototype, construct, slots } = layout;
    return { class: nameOf(prototype, classes), construct: construct || undefined, slots: slots.map(formatSlot) };
  });
  return JSON.stringify({ version: VERSION, layouts, nodes } satisfies StoredEntry);
}

/** Gives nothing for another version's entry, a damaged one, or one that names a class this process lacks. */
export function parseEntry(text: string, classes: Classes): Snapshot | undefined {
  try {
    const entry = JSON.parse(text) as StoredEntry;
    if (entry.version !== VERSION || entry.nodes[0]?.[0] !== 'array') return undefined;
    const layouts = entry.layouts.map((layout) =>
      createLayout(prototypeOf(layout.class, classes), layout.construct === true, layout.slots.map(parseSlot)),
    );
    return { nodes: entry.nodes.map((node) => parseNode(node, layouts, entry.nodes.length)) };
  } catch {
    // A damaged entry, or one of a class that this process lacks, is a miss.
    return undefined;
  }
}

function nameOf(prototype: object | null, classes: Classes): string | null | undefined {
  if (prototype === null) return null;
  if (Reflect.getPrototypeOf(prototype) === null) return undefined;
  for (const [name, type] of classes) if (type.prototype === prototype) return name;
  throw new CacheError(`the class ${classOf(prototype).name} is not in the "types" option`);
}

function prototypeOf(name: StoredLayout['class'], classes: Classes): object | null {
  if (name === undefined) return Object.prototype;
  return name === null ? null : ((classes.get(name) ?? unreadable()).prototype as object);
}

function formatSlot(slot: PropertySlot): StoredSlot {
  if (typeof slot.name === 'symbol') throw new CacheError("a property named by a symbol can't be stored as text");
  if (slot.role === 'lazy') return [slot.role, slot.name, slot.statement, slot.into];
  return slot.role === 'value' ? slot.name : [slot.role, slot.name];
}

function parseSlot(slot: StoredSlot): PropertySlot {
  if (typeof slot === 'string') return { role: 'value', name: slot };
  if (slot[0] === 'lazy') return { role: 'lazy', name: slot[1], statement: slot[2], into: slot[3] };
  return slot[0] === 'hidden' || slot[0] === 'accessor' ? { role: slot[0], name: slot[1] } : unreadable();
}

function formatValue(value: unknown): unknown {
  if (value instanceof NodeReference) return [value.index];
  if (value === null || typeof value === 'string' || typeof value === 'boolean') return value;
  if (Object.is(value, -0)) return ['number', '-0'];
  if (typeof value === 'number') return Number.isFinite(value) ? value : ['number', String(value)];
  if (typeof value === 'bigint') return ['bigint', String(value)];
  if (value === undefined) return ['undefined'];
  throw new CacheError(`a ${typeof value} can't be stored as text`);
}

function parseValue(value: unknown, nodeCount: number): unknown {
  if (!isArray(value)) return isObject(value) ? unreadable() : value;
  const [tag, text] = value;
  if (typeof tag === 'number' && Number.isInteger(tag) && tag >= 0 && tag < nodeCount) return new NodeReference(tag);
  if (tag === 'number') return Number(text);
  if (tag === 'bigint') return BigInt(String(text));
  return tag === 'undefined' ? undefined : unreadable();
}

function parseNode([kind, ...stored]: StoredNode, layouts: readonly ObjectLayout[], nodeCount: number): SnapshotNode {
  const values = stored.map((value) => parseValue(value, nodeCount));
  switch (kind) {
    case 'array':
    case 'set':
    case 'map':
      return { kind, values };
    case 'date':
      return { kind, time: Number(values[0]) };
    case 'buffer':
    case 'bytes':
      return { kind, bytes: Buffer.from(String(values[0]), 'base64') };
    case 'object': {
      const layout = layouts[Number(values.shift())];
      return layout?.slots.length === values.length ? { kind, layout, values } : unreadable();
    }
    default:
      return unreadable();
  }
}

function unreadable(): never {
  throw new CacheError("The entry can't be read.");
}
