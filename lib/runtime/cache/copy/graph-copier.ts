import { NodeReference, type SnapshotNode, type Snapshot } from './snapshot';
import { hasPendingLoads, takeSnapshot } from './take-snapshot';

/** The budget for separate snapshots: a multiple of the graph's size, and a number of nodes that is always allowed. */
const COPIES = 4;
const SMALL = 1000;

/**
 * Makes the snapshots for the results of one graph. In a tree whose children know their parents, each result reaches
 * all the others, so past a budget they share one snapshot instead of each holding the whole.
 */
export class GraphCopier {
  readonly #results: readonly unknown[][];
  #spent = 0;
  #largest = 0;
  #whole: { readonly nodes: readonly SnapshotNode[]; readonly roots: ReadonlyMap<unknown, number> } | undefined;
  #isLazy: boolean | undefined;

  constructor(results: readonly unknown[][]) {
    this.#results = results;
  }

  hasPendingLoads(rows: unknown[]): boolean {
    return (this.#isLazy ??= hasPendingLoads(this.#results)) && hasPendingLoads(rows);
  }

  /** Undefined where the budget is spent, and the store can't share. */
  snapshot(rows: unknown[], canShare: boolean): Snapshot | undefined {
    if (this.#spent <= COPIES * this.#largest + SMALL) {
      const snapshot = takeSnapshot(rows);
      this.#spent += snapshot.nodes.length;
      this.#largest = Math.max(this.#largest, snapshot.nodes.length);
      return snapshot;
    }
    if (!canShare) return undefined;
    if (!this.#whole) {
      const { nodes } = takeSnapshot(this.#results);
      const references = (nodes[0] as { values: readonly unknown[] }).values as readonly NodeReference[];
      this.#whole = { nodes, roots: new Map(this.#results.map((result, at) => [result, references[at]!.index])) };
    }
    return { nodes: this.#whole.nodes, root: this.#whole.roots.get(rows) };
  }
}

/** The nodes that a shared snapshot's root leads to, numbered afresh. */
export function ownNodes({ nodes, root }: Snapshot): readonly SnapshotNode[] {
  if (root === undefined) return nodes;
  const references = new Map([[root, new NodeReference(0)]]);
  const renumber = (value: unknown): unknown => {
    if (!(value instanceof NodeReference)) return value;
    if (!references.has(value.index)) references.set(value.index, new NodeReference(references.size));
    return references.get(value.index);
  };
  const own: SnapshotNode[] = [];
  // The loop also visits what `renumber` adds.
  for (const index of references.keys()) {
    const node = nodes[index]!;
    own.push('values' in node ? { ...node, values: node.values.map(renumber) } : node);
  }
  return own;
}
