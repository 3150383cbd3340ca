import type { Awaitable } from '../../../base/support/values';
import { noteFailure } from '../unit-of-work/calls';
import { runWithin, type ScopeFrame } from '../unit-of-work/context';
import { transactionEnded } from '../unit-of-work/scope';
import { awaitUnawaited } from '../unit-of-work/unawaited';
import type { UnitScope, UnitOfWork } from '../unit-of-work/unit-of-work';
import { until } from './deadline';

/** How a scope's work is kept when its function returns, and undone when it throws. */
interface Ending {
  keep(scope: UnitScope): Awaitable<void>;
  undo(scope: UnitScope, cause: unknown): Awaitable<void>;
}

const INTERNAL = { isInternal: true };

const TRANSACTION: Ending = {
  keep: (scope) => scope.unit.calls.run(scope, () => scope.unit.commit(scope).then(() => scope.unit.close()), INTERNAL),
  undo: (scope) =>
    scope.unit.calls.run(
      scope,
      async () => {
        scope.state = 'undone';
        await scope.unit.rollback();
        await scope.unit.close();
      },
      INTERNAL,
    ),
};

const NESTED: Ending = {
  async keep(scope) {
    const { unit } = scope;
    const keep = async (): Promise<void> => {
      if (!scope.parent!.isOpen) throw transactionEnded();
      await unit.keep(scope);
    };
    if (scope.isUsed || scope.lateCalls > 0) await unit.calls.run(scope, keep, { ...INTERNAL, waitsForNested: true });
    else if (scope.rollbackOnlyError) throw scope.rollbackOnlyError;
  },
  async undo(scope, cause) {
    const { unit } = scope;
    const undo = async (): Promise<void> => {
      // If an outer scope is rolling back, that undoes this one's work too.
      if (scope.failure === scope && !unit.isClosed) await unit.undo(scope, cause);
      scope.state = 'undone';
    };
    if (scope.calls > 0 || unit.hasSavepoint(scope))
      await unit.calls.run(scope, undo, { ...INTERNAL, waitsForNested: true });
    await noteFailure(scope.parent!, cause);
  },
};

const JOINED: Ending = {
  keep: () => undefined,
  undo(scope, cause) {
    const advice = 'To go on after such a failure, give that call the propagation NESTED.';
    scope.setRollbackOnly(`a call that had joined it failed. ${advice}`, cause);
  },
};

/** With no transaction, the connection goes back after the calls that are under way. */
async function letGo(scope: UnitScope): Promise<void> {
  const { unit, others } = scope;
  const isBusy = unit.calls.scope !== undefined;
  const done = unit.calls.run(scope, () => Promise.resolve(void unit.retained--), INTERNAL);
  scope.state = 'kept';
  await Promise.all([isBusy ? undefined : done, ...[...(others?.values() ?? [])].map(letGo)]);
}

const NO_TRANSACTION: Ending = { keep: letGo, undo: letGo };

/** Whether the scope's batches must run when its function returns. A joined one leaves them to a caller that batches. */
function owesFlush({ unit, options, parent, isUsed, lateCalls, isOpen, rollbackOnlyError }: UnitScope): boolean {
  if (options.kind === 'joined') return options.batches && !parent!.options.batches && isOpen;
  return unit.batches.length > 0 && (isUsed || lateCalls > 0) && isOpen && !rollbackOnlyError;
}

/** Runs the function of a scope, and ends the scope by its outcome. */
export async function runScope<T>(
  frame: ScopeFrame<UnitOfWork>,
  work: () => Awaitable<T>,
  deadline: AbortSignal | undefined,
): Promise<T> {
  const { scope } = frame;
  const { kind } = scope.options;
  const isShared = scope.unit.options.kind === 'shared';
  const ending = isShared ? NO_TRANSACTION : kind === 'root' ? TRANSACTION : kind === 'nested' ? NESTED : JOINED;
  const attend = async (): Promise<T> => {
    // Some thenables, such as a query builder, start only when awaited, so that must happen in this context.
    const result = await runWithin(frame, () => Promise.resolve(work()));
    if (scope.state === 'running') scope.state = 'returned';
    const waits = !isShared && kind !== 'joined';
    if (waits) await awaitUnawaited(scope);
    if (!owesFlush(scope)) return result;
    // The hooks around a batch may use the session, so it runs while the scope takes calls.
    await runWithin(frame, () => scope.unit.calls.run(scope, () => scope.unit.flush(), {}));
    if (waits) await awaitUnawaited(scope);
    return result;
  };
  if (isShared) scope.unit.retained++;
  try {
    const result = await (deadline ? until(deadline, attend()) : attend());
    scope.state = 'kept';
    await ending.keep(scope);
    return result;
  } catch (error) {
    // The calls that it had queued with no transaction still run, and commit by themselves.
    scope.state = isShared ? 'kept' : 'failed';
    await ending.undo(scope, error);
    if (!isShared) scope.state = 'undone';
    throw error;
  } finally {
    scope.functionEnded();
  }
}
