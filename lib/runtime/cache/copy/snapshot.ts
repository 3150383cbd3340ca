import type { NestedLoad } from '../../../mapping/results/lazy';

/**
 * A private copy of a result, as a flat list, so that neither cycles nor depth need recursion. The first node is the
 * list of rows.
 */
export interface Snapshot {
  readonly nodes: readonly SnapshotNode[];
  /** Where several results share the nodes, the place of this one's list. */
  readonly root?: number | undefined;
}

/** Stands for the object that is made from the node at `index`. Any other value in a node stands for itself. */
export class NodeReference {
  constructor(readonly index: number) {}
}

export type SnapshotNode =
  /** A Map's values are its keys and values in turn. */
  | { readonly kind: 'array' | 'set' | 'map'; readonly values: readonly unknown[] }
  | { readonly kind: 'object'; readonly layout: ObjectLayout; readonly values: readonly unknown[] }
  | { readonly kind: 'date'; readonly time: number }
  | { readonly kind: 'buffer' | 'bytes'; readonly bytes: Uint8Array };

/** What objects of one form have in common. They have one value for each slot. */
export interface ObjectLayout {
  readonly prototype: object | null;
  /** Only the constructor can give the object its private fields and bound functions. */
  readonly construct: boolean;
  readonly slots: readonly PropertySlot[];
  /** Every slot is an ordinary property that plain assignment creates. */
  readonly assignable: boolean;
}

export type PropertySlot =
  /** `hidden` is not enumerable; `accessor` is a getter and setter of the class. */
  | { readonly role: 'value' | 'hidden' | 'accessor'; readonly name: string | symbol }
  /** Its value is the nested select's parameter. */
  | ({ readonly role: 'lazy'; readonly name: string } & Omit<NestedLoad, 'parameter'>);

export function createLayout(
  prototype: object | null,
  construct: boolean,
  slots: readonly PropertySlot[],
): ObjectLayout {
  const assignable =
    !construct && slots.every(({ role, name }) => role === 'value' && !(prototype && name in prototype));
  return { prototype, construct, slots, assignable };
}
