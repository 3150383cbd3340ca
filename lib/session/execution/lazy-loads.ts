import type { LazyOptions, NestedLoad } from '../../results/lazy';
import type { PendingLoad } from '../../results/object-maker';
import type { Scope } from '../unit-of-work/scope';
import type { UnitOfWork } from '../unit-of-work/unit-of-work';
import { afterMicrotasks } from '../unit-of-work/waiting';

interface Request extends PendingLoad {
  value?: unknown;
}

/** Runs nested selects in the call that has its turn. */
type LoadNow = (unit: UnitOfWork, loads: readonly PendingLoad[]) => Promise<void>;

/** The lazy properties of each unit that were read at the same time, and will share round trips. */
const gathering = new WeakMap<UnitOfWork, { readonly requests: Request[]; readonly done: Promise<void> }>();

/** How the lazy properties load of the objects that the running call makes. */
export function lazyOptionsFor(unit: UnitOfWork, loadNow: LoadNow): LazyOptions {
  const { runtime } = unit;
  const scope = unit.calls.scope!.root;
  const run = (loads: readonly PendingLoad[]): Promise<void> => {
    const elsewhere = async (): Promise<void> => await runIn(runtime.scopeForLazyLoad(), loads, loadNow);
    if (unit.isClosed || unit.terms.kind === 'shared') return elsewhere();
    return runIn(scope, loads, () => (unit.isClosed ? elsewhere() : loadNow(unit, loads)));
  };
  const loader = async (load: NestedLoad): Promise<unknown> => {
    const request: Request = { ...load, assign: (value) => (request.value = value) };
    await (runtime.settings.batchNestedSelects ? gather(unit, request, run) : run([request]));
    return request.value;
  };
  return { loader, origin: runtime, aggressive: runtime.settings.aggressiveLazyLoading };
}

function runIn(scope: Scope, loads: readonly PendingLoad[], loadNow: LoadNow): Promise<void> {
  return scope.unit.calls.run(scope, () => loadNow(scope.unit, loads), { isAside: true });
}

function gather(
  unit: UnitOfWork,
  request: Request,
  run: (loads: readonly PendingLoad[]) => Promise<void>,
): Promise<void> {
  let group = gathering.get(unit);
  if (!group) {
    const requests: Request[] = [];
    const done = afterMicrotasks().then(() => (gathering.delete(unit), run(requests)));
    gathering.set(unit, (group = { requests, done }));
  }
  group.requests.push(request);
  return group.done;
}
