import { promiseHooks } from 'node:v8';
import { performance, sleep } from '../../support/clock';
import { currentScopeOf } from './context';
import type { UnitScope } from './unit-of-work';
import { afterMicrotasks, PATIENCE } from './waiting';

/** How long code that follows an unawaited call may wait for something else, before its next call. */
const PAUSE = 1000;

/**
 * Waits, after a scope's function has returned, for the work that it did not await: its calls, the calls that follow
 * those, and its inner functions. Work that stays half done condemns the scope.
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

/** Keeps the promises that are made while `matters` holds, until they settle. Only they show that code will go on. */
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
