import { addLine, BatisError, blameStatement } from '../../../base/errors';
import { after } from '../../../base/support/awaitable';
import { UndoLog } from '../../../base/support/undo-log';
import type { Awaitable } from '../../../base/support/values';
import type { Outcome } from '../../../drivers/connection';
import { EarlyFills } from '../../../mapping/dynamic-sql/early-fills';
import type { Keys, Statement } from '../../../mapping/mapper/statement';
import { UNBOUNDED } from '../../../mapping/results/row-folder';
import type { NoRowError } from '../../plugins/update-changes';
import { AFTER_BATCH, checkCallOptions, WRITE_OPTIONS, type WriteOptions } from '../call-options';
import type { CallOptions } from '../sql-session';
import { FailedAfterAll, type Batch } from '../unit-of-work/batches';
import type { Work } from '../unit-of-work/calls';
import { isHookOf, seriesOf } from '../unit-of-work/context';
import type { UnitOfWork, UnitScope } from '../unit-of-work/unit-of-work';
import type { BoundCall } from './bound-call';
import { Caller } from './caller';
import { GraphLoad } from './graph-load';
import { assignSelectedKeys, checkTakesValues, GeneratedKeys, holderOfKeys } from './keys';
import { hasOutParameters } from './out-parameters';
import type { ParameterCopy } from './parameter-copy';
import { effectsOfCall, failAfterWrite, runBatch, runCall } from './round-trips';
import { bindLoaded, isWatched, mayChangeBeforeFill, fillEarly, takeCall, type Binder } from './taken-call';

/** What MyBatis's BATCH executor gives in place of a count. */
const NOT_RUN_YET = -2147482646;

/** An insert, update or delete that is ready to be sent. */
interface Write {
  readonly call: BoundCall;
  readonly keys: GeneratedKeys | undefined;
  readonly copy: ParameterCopy | undefined;
  /** The keys and versions that it has put on its parameter. */
  readonly assigned: UndoLog;
  readonly afterBatch: WriteOptions[typeof AFTER_BATCH];
  readonly ifNoRow: NoRowError | undefined;
  /** Set for one that waits in a batch, if it is the first or will run by itself. */
  caller: Caller | undefined;
}

/** Takes a write's values now, and gives the work that runs it or adds it to a batch. */
export function takeWrite(scope: UnitScope, id: string, given: unknown, callOptions: WriteOptions): Work<number> {
  checkCallOptions(callOptions, WRITE_OPTIONS);
  const { unit } = scope;
  const { plugins, mappers } = unit.runtime;
  const options = { signal: callOptions.signal, timeout: callOptions.timeout };
  const statement = mappers.catalog.statement(id);
  const { keys } = statement;
  const holderOf = (parameter: unknown): unknown => (keys ? holderOfKeys(parameter) : parameter);
  const watched = isWatched(statement, given, unit.runtime);
  const isHooked = watched && plugins?.has('update') === true;
  const assigned = new UndoLog();
  // A hook needs the count and the key of its own write at once.
  const isOfHook = scope.options.batches && isHookOf(unit);
  const batches = scope.options.batches && !isOfHook;
  const fills = statement.extension?.hasFills === true;
  // A fill may itself make a call, which must not share the `EarlyFills` of the write that is being filled.
  let earlyFills = EarlyFills.current ? new EarlyFills(isHooked) : fills ? seriesOf(scope)?.earlyFills : undefined;
  const binder: Binder = (bind) =>
    assigned.record(earlyFills ? () => earlyFills!.during(false, assigned.originalOf, bind) : bind);
  const { parameter, bound, copy } = binder(() => {
    try {
      return takeCall(statement, isHooked ? given : holderOf(given), unit.runtime, watched, !isHooked && !keys?.before);
    } catch (error) {
      unit.noteUnwritten(assigned);
      throw error;
    }
  });
  assigned.originalOf = copy?.originalOf;
  if (fills && !bound && !mayChangeBeforeFill(statement, unit.runtime))
    fillEarly((earlyFills ??= new EarlyFills(isHooked)), statement, parameter, copy);
  const checkUnchanged = !bound && unit.calls.isBusy ? copy?.watchUncopied() : undefined;
  const takenKeys = bound && GeneratedKeys.of(statement, parameter);
  /** The last write that ran, unless a later one failed. */
  let done: { readonly call: BoundCall; readonly count: number } | undefined;
  let hasRun = false;

  const bind = (holder: unknown): Awaitable<BoundCall> =>
    after(bound ?? bindLoaded(unit, statement, holder, options, binder), (call) =>
      plugins?.rewrites ? plugins.prepare(unit.calls, call) : call,
    );

  /** It makes no promise for a write that only joins a batch. */
  const write = (holder: unknown, ifNoRow?: NoRowError): Awaitable<number> => {
    done = undefined;
    const binding = keys?.before
      ? selectKey(unit, keys, holder, options, assigned).then(() => bind(holder))
      : bind(holder);
    return after(binding, (call) =>
      after(send(call, holder, ifNoRow), (count) => {
        done = { call, count };
        hasRun = true;
        return count;
      }),
    );
  };

  const send = (call: BoundCall, holder: unknown, ifNoRow: NoRowError | undefined): Awaitable<number> => {
    const ready = {
      call,
      keys: takenKeys ?? GeneratedKeys.of(statement, holder),
      copy,
      assigned,
      afterBatch: callOptions[AFTER_BATCH],
      ifNoRow,
      caller: undefined,
    };
    try {
      checkTakesValues(call);
      ready.keys?.check();
    } catch (error) {
      throw blameStatement(error, statement);
    }
    const earlier = assigned.restsOn;
    if (batches && !earlier) return addToBatch(scope, ready, options);
    const flushing = unit.batches.length === 0 ? undefined : scope.options.batches ? unit.flushEarly() : unit.flush();
    return after<unknown, number>(flushing, () => {
      if (!earlier?.hasMissed) return batches ? addToBatch(scope, ready, options) : runWrite(unit, ready, options);
      // It would check a version that was never stored, and that the row may have got from someone else.
      unit.noteUnwritten(assigned);
      return 0;
    });
  };

  const work: Work<number> = async () => {
    try {
      checkUnchanged?.();
      const count = isHooked
        ? plugins.update(unit.calls, statement, parameter, assigned, (changed, ifNoRow) =>
            write(holderOf(changed), ifNoRow),
          )
        : write(parameter);
      return typeof count === 'number' ? count : await count;
    } catch (error) {
      if (done) return (failAfterWrite(unit, done.call, error), done.count);
      if (!hasRun || !batches) unit.noteUnwritten(assigned);
      if (hasRun) unit.calls.scope?.setRollbackOnly('a call failed after one of its writes had run.', error);
      if (hasRun && !unit.isTransactional && error instanceof BatisError)
        addLine(error, 'An earlier write of this call is stored.');
      throw error;
    } finally {
      giveBack(unit, copy, done?.call);
    }
  };
  if (!assigned.isEmpty) work.cancel = () => unit.noteUnwritten(assigned);
  try {
    work.context = plugins?.capture(scope, { statement, parameter, bound }, 'update');
  } catch (error) {
    unit.noteUnwritten(assigned);
    throw error;
  }
  return work;
}

/** A setter of the caller's object may throw, when the `written` call has run already. */
function giveBack(unit: UnitOfWork, copy: ParameterCopy | undefined, written: BoundCall | undefined): void {
  try {
    copy?.giveBack();
  } catch (error) {
    if (!written) throw error;
    failAfterWrite(unit, written, error);
  }
}

/** If a step after the statement is likely to fail, both run in one transaction, so that nothing is stored then. */
function runWrite(unit: UnitOfWork, write: Write, options: CallOptions): Promise<number> {
  const { call, keys, assigned, ifNoRow } = write;
  const effects = effectsOfCall(unit, call);
  const run = async (): Promise<number> => {
    const { log } = unit.runtime;
    unit.caches.enter(call.statement, effects);
    const started = log ? performance.now() : 0;
    const outcome = await runCall(unit, call, options, 0);
    log?.finished(call, 0, 'Updates', outcome.updateCount, performance.now() - started);
    if (ifNoRow && outcome.updateCount === 0) throw blameStatement(ifNoRow(), call.statement);
    try {
      noteCount(write, outcome);
      if (keys) assigned.record(() => keys.assign(outcome, call, unit.runtime));
      if (outcome.out) await GraphLoad.assignOut(unit, call, outcome, options);
      if (selectsKeyAfter(call.statement))
        await selectKey(unit, call.statement.keys!, call.parameter, options, assigned);
    } catch (error) {
      failAfterWrite(unit, call, error);
    } finally {
      unit.noteWritten(assigned);
    }
    return outcome.updateCount;
  };
  const mayFailAfter = effects.isSeveral || selectsKeyAfter(call.statement) || keys?.mayNotFit(effects);
  return mayFailAfter && effects.handlesRows ? unit.atomically(run) : run();
}

function noteCount({ assigned, copy }: Write, { updateCount }: Outcome): void {
  if (!assigned.raisesVersion) return;
  if (updateCount === 0) copy?.giveBack();
  assigned.noteCount(updateCount);
}

function selectsKeyAfter({ keys }: Statement): boolean {
  return keys?.select !== undefined && !keys.before;
}

async function selectKey(
  unit: UnitOfWork,
  keys: Keys,
  parameter: unknown,
  options: CallOptions,
  assigned: UndoLog,
): Promise<void> {
  if (!keys.select || parameter === null || parameter === undefined) return;
  try {
    const call = await bindLoaded(unit, keys.select, parameter, options);
    const results = await new GraphLoad(unit, options).select(call, UNBOUNDED, false);
    assigned.record(() => assignSelectedKeys(keys, parameter, results));
  } catch (error) {
    throw blameStatement(error, keys.select);
  }
}

function addToBatch(scope: UnitScope, write: Write, options: CallOptions): number {
  const { batches, caches, calls } = scope.unit;
  write.assigned.noteUnsent();
  const last = batches.at(-1);
  const joins = last instanceof WriteBatch && last.takes(scope, write.call, options);
  if (!joins || runsByItself(write.call)) write.caller = Caller.of(calls.context);
  if (joins) last.writes.push(write);
  else {
    caches.enter(write.call.statement, effectsOfCall(scope.unit, write.call));
    batches.push(new WriteBatch(scope, [write], options));
  }
  return NOT_RUN_YET;
}

/**
 * An AFTER `<selectKey>` is right only straight after its own insert. In a batch, Java gives every row the last one's
 * key.
 */
function runsByItself(call: BoundCall): boolean {
  return selectsKeyAfter(call.statement) || hasOutParameters(call);
}

/** Writes in a row that have the same statement, SQL and options. */
class WriteBatch implements Batch {
  readonly statement: string;
  readonly sql: string;

  constructor(
    readonly scope: UnitScope,
    readonly writes: Write[],
    private readonly options: CallOptions,
  ) {
    this.statement = writes[0]!.call.statement.id;
    this.sql = writes[0]!.call.sql;
  }

  get size(): number {
    return this.writes.length;
  }

  takes(scope: UnitScope, { statement, sql }: BoundCall, { signal, timeout }: CallOptions): boolean {
    const { call, caller } = this.writes[0]!;
    const { runtime, calls } = scope.unit;
    const isAlike =
      statement === call.statement &&
      sql === this.sql &&
      runtime.plugins?.executeAlike(caller, calls.context) !== false;
    return (
      isAlike &&
      scope.boundary === this.scope.boundary &&
      signal === this.options.signal &&
      timeout === this.options.timeout
    );
  }

  async run(updateCounts: number[]): Promise<void> {
    const { writes, options } = this;
    const { unit } = this.scope;
    const { call, keys, caller } = writes[0]!;
    const runsSingly = writes.length === 1 || runsByItself(call);
    const runOne = (write: Write): Promise<number> =>
      (write.caller ?? caller!).resume(unit.calls, () => runWrite(unit, write, options));
    try {
      if (runsSingly) for (const write of writes) updateCounts.push(await runOne(write));
      else await caller!.resume(unit.calls, () => this.#runTogether(updateCounts));
      writes.forEach(({ afterBatch }, at) => afterBatch?.(updateCounts[at]!, this));
    } finally {
      if (runsSingly || keys)
        writes.forEach((each, at) => giveBack(unit, each.copy, at < updateCounts.length ? each.call : undefined));
    }
  }

  discard(): void {
    for (const { assigned } of this.writes.toReversed()) this.scope.unit.noteUnwritten(assigned);
  }

  async #runTogether(updateCounts: number[]): Promise<void> {
    const { unit } = this.scope;
    const calls = this.writes.map(({ call }) => call);
    const first = calls[0]!;
    unit.caches.enter(first.statement, effectsOfCall(unit, first));
    const started = performance.now();
    const { outcomes, error } = await runBatch(unit, calls, this.options, 0);
    const missed = outcomes.findIndex(({ updateCount }, at) => updateCount === 0 && this.writes[at]!.ifNoRow);
    outcomes.forEach((outcome: Outcome, at) => {
      const { keys, assigned, ifNoRow } = this.writes[at]!;
      if (ifNoRow && outcome.updateCount === 0) return void updateCounts.push(0);
      try {
        noteCount(this.writes[at]!, outcome);
        if (keys) assigned.record(() => keys.assign(outcome, calls[at]!, unit.runtime));
      } catch (failure) {
        failAfterWrite(unit, calls[at]!, failure);
      } finally {
        unit.noteWritten(assigned);
      }
      updateCounts.push(outcome.updateCount);
    });
    if (error) throw error;
    if (missed >= 0) throw new FailedAfterAll(blameStatement(this.writes[missed]!.ifNoRow!(), first.statement), missed);
    const total = updateCounts.reduce((sum, count) => sum + count);
    unit.runtime.log?.finished(first, 0, 'Updates', total, performance.now() - started);
  }
}
