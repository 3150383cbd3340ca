import { EarlyFills } from '../../../mapping/dynamic-sql/early-fills';
import type { Statement } from '../../../mapping/mapper/statement';
import {
  currentFrames,
  currentHook,
  currentMarks,
  runWith,
  type CallContext,
  type Series,
  seriesOf,
} from '../unit-of-work/context';
import type { UnitScope } from '../unit-of-work/unit-of-work';
import { mayChangeBeforeFill } from './taken-call';

/** The session's method for a mapper method that makes several calls, such as a batch insert. Not for applications. */
export const RUN_SERIES = Symbol('runSeries');

export interface SeriesPlan {
  /** The statements that it may call, each with a parameter like those that it will give. */
  readonly calls: readonly { readonly statement: Statement; readonly parameter: unknown }[];
  /** Runs the fills of the entities that are sure to be given to this statement. */
  fillEarly(earlyFills: EarlyFills, statement: Statement): void;
}

export interface RunsSeries {
  [RUN_SERIES]<T>(plan: SeriesPlan, work: () => Promise<T>): Promise<T>;
}

/** Captures the tenant and the user now, for all the calls that `work` makes one after another. */
export async function runSeries<T>(scope: UnitScope, plan: SeriesPlan, work: () => Promise<T>): Promise<T> {
  const { runtime } = scope.unit;
  const earlyFills = seriesOf(scope)?.earlyFills ?? new EarlyFills(runtime.plugins?.has('update'));
  const contexts = new Map<string, CallContext | undefined>();
  for (const { statement, parameter } of plan.calls) {
    if (statement.extension?.hasFills && !mayChangeBeforeFill(statement, runtime))
      plan.fillEarly(earlyFills, statement);
    // A subclass of the mapper may override a method and switch the tenant, as a hook can.
    const context = runtime.plugins?.capture(scope, { statement, parameter, bound: undefined }, 'unknown');
    contexts.set(statement.id, context);
    context?.preview?.noteMade();
  }
  const series: Series = { runtime, hook: currentHook(), contexts, earlyFills };
  try {
    return await runWith(currentFrames(), work, { afterCommit: currentMarks().afterCommit, series });
  } finally {
    contexts.clear();
  }
}
