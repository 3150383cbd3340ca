import type { LazyOptions, NestedLoad } from '../../../mapping/results/lazy';
import type { PendingLoad } from '../../../mapping/results/object-maker';
import type { UnitOfWork, UnitScope } from '../unit-of-work/unit-of-work';
import { afterMicrotasks } from '../unit-of-work/waiting';
import { Caller } from './caller';

interface Request extends PendingLoad {
  value?: unknown;
}

/** Runs nested selects as a part of the call that is running. */
type LoadNow = (unit: UnitOfWork, loads: readonly PendingLoad[]) => Promise<void>;

/** The lazy properties of each caller that were read at the same time and will share round trips. */
const gathering = new WeakMap<object, { readonly requests: Request[]; readonly done: Promise<void> }>();

/** How to load the lazy properties of the objects that the running call makes. */
export function lazyOptionsFor(unit: UnitOfWork, loadNow: LoadNow): LazyOptions {
  const { runtime } = unit;
  const scope = unit.calls.scope!.root as UnitScope;
  const { context } = unit.calls;
  let remembered: Caller | undefined;
  const caller = (): Caller => (remembered ??= Caller.of(context));
  const load: LoadNow = (now, loads) => caller().resume(now.calls, () => loadNow(now, loads));
  const run = (loads: readonly PendingLoad[]): Promise<void> => {
    const elsewhere = async (): Promise<void> => await runIn(runtime.scopeForLazyLoad() as UnitScope, loads, load);
    if (unit.isClosed || unit.options.kind === 'shared') return elsewhere();
    return runIn(scope, loads, () => (unit.isClosed ? elsewhere() : load(unit, loads)));
  };
  const loader = async (nested: NestedLoad): Promise<unknown> => {
    const request: Request = { ...nested, assign: (value) => (request.value = value) };
    await (runtime.settings.batchNestedSelects ? gather(caller(), request, run) : run([request]));
    return request.value;
  };
  return { loader, origin: runtime, caller, aggressive: runtime.settings.aggressiveLazyLoading };
}

function runIn(scope: UnitScope, loads: readonly PendingLoad[], loadNow: LoadNow): Promise<void> {
  return scope.unit.calls.run(scope, () => loadNow(scope.unit, loads), { isInternal: true });
}

function gather(owner: object, request: Request, run: (loads: readonly PendingLoad[]) => Promise<void>): Promise<void> {
  let group = gathering.get(owner);
  if (!group) {
    const requests: Request[] = [];
    const done = afterMicrotasks().then(() => (gathering.delete(owner), run(requests)));
    gathering.set(owner, (group = { requests, done }));
  }
  group.requests.push(request);
  return group.done;
}
