import { promiseHooks } from 'node:v8';
import { performance, sleep } from '../../../base/support/clock';
import { currentScopeOf } from './context';
import type { UnitScope } from './unit-of-work';
import { afterMicrotasks, PATIENCE } from './waiting';

/** How many milliseconds code that the function did not await may pause between two calls. */
const PAUSE = 1000;

/**
 * A transaction's function may return with an `await` missing. This waits for the calls and inner functions that it
 * left running, and for the calls that follow those. If some stay half done, the scope is marked rollback-only.
 */
export async function awaitUnawaited(scope: UnitScope): Promise<void> {
  if (scope.calls === 0) await afterMicrotasks();
  if (scope.calls === 0 && scope.innerFunctions === 0) return;
  const { calls } = scope.unit;
  const callsAtReturn = scope.calls;
  const { pending, stop } = watchPromises(() => !calls.scope && currentScopeOf(scope.unit)?.isWithin(scope) === true);
  try {
    for (let quietSince = performance.now(); scope.isOpen;) {
      await sleep(1);
      if (scope.calls > 0) quietSince = performance.now();
      else if (scope.rollbackOnlyError || (scope.innerFunctions === 0 && pending.size === 0)) return;
      else if (performance.now() - quietSince > (scope.innerFunctions > 0 ? PATIENCE : PAUSE)) break;
    }
  } finally {
    stop();
  }
  // What follows one forgotten write, such as sending a mail, need have nothing to do with the database.
  if (scope.innerFunctions === 0 && callsAtReturn === 1 && scope.lateCalls === 0) return;
  scope.setRollbackOnly(
    'work that its function did not await was half done. Await it, or give it the propagation REQUIRES_NEW.',
  );
}

/**
 * Tracks the unsettled promises that were made while `matters` held. They are the only sign that more code will run.
 */
function watchPromises(matters: () => boolean): { pending: ReadonlySet<unknown>; stop: () => void } {
  const pending = new Set<unknown>();
  try {
    const stop = promiseHooks.createHook({
      init: (promise) => void (matters() && pending.add(promise)),
      settled: (promise) => void pending.delete(promise),
    });
    return { pending, stop: stop as () => void };
  } catch {
    // Bun has no promise hooks, so there a call must follow another at once.
    return { pending, stop() {} };
  }
}
