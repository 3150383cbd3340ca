import type { Scope } from '../expression';

/** What an add-on keeps with a statement. */
export interface StatementExtension {
  /** May complete the parameter of a call that will run, after its text is chosen and before its values are read. */
  readonly beforeValues?: ((call: Scope) => void) | undefined;
}

/** SQL that an object in the parameter built, and that `${}` may paste unchecked. */
export interface BuiltSql {
  readonly sql: string;
  readonly mayHoldValues: boolean;
}

// Rendering never waits, so one statement renders at a time.
let rendering: StatementExtension | undefined;
let offered: BuiltSql | undefined;

/** That of the statement that is being rendered, for an object that writes SQL for it. */
export function renderingExtension(): StatementExtension | undefined {
  return rendering;
}

export function whileRendering<T>(extension: StatementExtension | undefined, render: () => T): T {
  const outer = rendering;
  rendering = extension;
  try {
    return render();
  } finally {
    rendering = outer;
    offered = undefined;
  }
}

/** Vouches for the SQL that the running `${}` is about to be given. */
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
