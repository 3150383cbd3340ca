import { defineLazy, type LazyOptions } from '../../../mapping/results/lazy';
import { classOf } from './class-traits';
import { ownNodes } from './graph-copier';
import { NodeReference, type ObjectLayout, type SnapshotNode, type Snapshot } from './snapshot';

/** Makes a new copy of the rows. Their pending lazy properties load through `lazy`. */
export function restore(snapshot: Snapshot, lazy: LazyOptions): unknown[] {
  const nodes = ownNodes(snapshot);
  const objects = nodes.map(create);
  // Children first, since a setter may look into what it is given.
  for (let i = nodes.length - 1; i >= 0; i--) fill(objects[i]!, nodes[i]!, objects, lazy);
  return objects[0] as unknown[];
}

function create(node: SnapshotNode): object {
  switch (node.kind) {
    case 'object': {
      const { prototype, construct } = node.layout;
      if (prototype === Object.prototype) return {};
      return construct && prototype ? new (classOf(prototype))() : (Object.create(prototype) as object);
    }
    case 'array':
      return [];
    case 'date':
      return new Date(node.time);
    case 'buffer':
      return Buffer.from(node.bytes);
    case 'bytes':
      return new Uint8Array(node.bytes);
    case 'set':
      return new Set();
    case 'map':
      return new Map();
  }
}

function resolve(value: unknown, objects: readonly object[]): unknown {
  return value instanceof NodeReference ? objects[value.index] : value;
}

function fill(target: object, node: SnapshotNode, objects: readonly object[], lazy: LazyOptions): void {
  if (node.kind === 'object') {
    fillObject(target, node.layout, node.values, objects, lazy);
  } else if (node.kind === 'array') {
    for (const value of node.values) (target as unknown[]).push(resolve(value, objects));
  } else if (node.kind === 'set') {
    for (const value of node.values) (target as Set<unknown>).add(resolve(value, objects));
  } else if (node.kind === 'map') {
    for (let i = 0; i < node.values.length; i += 2) {
      (target as Map<unknown, unknown>).set(resolve(node.values[i], objects), resolve(node.values[i + 1], objects));
    }
  }
}

function fillObject(
  target: object,
  { slots, assignable }: ObjectLayout,
  values: readonly unknown[],
  objects: readonly object[],
  lazy: LazyOptions,
): void {
  for (let i = 0; i < slots.length; i++) {
    const slot = slots[i]!;
    const value = resolve(values[i], objects);
    if (assignable || slot.role === 'accessor') {
      (target as Record<string | symbol, unknown>)[slot.name] = value;
    } else if (slot.role === 'lazy') {
      defineLazy(target, slot.name, { statement: slot.statement, parameter: value, into: slot.into }, lazy);
    } else {
      const enumerable = slot.role === 'value';
      Object.defineProperty(target, slot.name, { value, enumerable, writable: true, configurable: true });
    }
  }
}
