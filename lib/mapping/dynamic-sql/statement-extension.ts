import type { ExpressionContext } from '../expression';
import type { SqlNode } from './nodes';

/** What an add-on keeps with a statement. */
export interface StatementExtension {
  /** May complete the parameter of a call that will run, after its text is chosen and before its values are read. */
  readonly beforeValues?: ((call: ExpressionContext) => void) | undefined;
  /** `beforeValues` runs the application's fills, and can keep their results in an `EarlyFills`. */
  readonly hasFills?: boolean;
}

/** SQL that an object in the parameter built, and that `${}` may paste unchecked. */
export interface BuiltSql {
  readonly sql: string;
  readonly mayHoldValues: boolean;
}

// Rendering is synchronous, so one statement renders at a time.
let rendering: StatementExtension | undefined;
let nodesRendering: readonly SqlNode[] | undefined;
let offered: BuiltSql | undefined;

/** The extension of the statement that is being rendered, for a wrapper that writes SQL for it. */
export function renderingExtension(): StatementExtension | undefined {
  return rendering;
}

/** The SQL of that statement. A provider's is not known yet while the provider runs. */
export function renderingNodes(): readonly SqlNode[] | undefined {
  return nodesRendering;
}

export function whileRendering<T>(
  extension: StatementExtension | undefined,
  render: () => T,
  nodes?: readonly SqlNode[],
): T {
  const outer = rendering;
  const outerNodes = nodesRendering;
  rendering = extension;
  nodesRendering = nodes;
  try {
    return render();
  } finally {
    rendering = outer;
    nodesRendering = outerNodes;
    offered = undefined;
  }
}

/** Marks this SQL as safe for the `${}` that is being evaluated, as a wrapper does with its own. */
export function offerBuiltSql(sql: string, mayHoldValues: boolean): string {
  if (rendering) offered = { sql, mayHoldValues };
  return sql;
}

/** What was offered since the last time that this was called. */
export function takeBuiltSql(): BuiltSql | undefined {
  const taken = offered;
  offered = undefined;
  return taken;
}
