import {
  addLine,
  BatisError,
  blameStatement,
  ConversionError,
  MappingError,
  TooManyResultsError,
} from '../../../base/errors';
import type { Statement } from '../../../mapping/mapper/statement';
import { hasJoins } from '../../../mapping/results/plan/reachable';
import type { Bounds } from '../../../mapping/results/row-folder';
import { boundsOf, checkCallOptions, SELECT_OPTIONS } from '../call-options';
import type { Runtime } from '../runtime';
import type { CallOptions, SelectOptions } from '../sql-session';
import type { Work } from '../unit-of-work/calls';
import type { UnitOfWork, UnitScope } from '../unit-of-work/unit-of-work';
import type { BoundCall } from './bound-call';
import { GraphLoad } from './graph-load';
import { checkTakesValues } from './keys';
import type { ResultForm } from './result-forms';
import { effectsOfCall } from './round-trips';
import { bindLoaded, isWatched, takeCall } from './taken-call';

/** Takes a select's values now, and gives the work that runs it. */
export function takeSelect<T>(
  scope: UnitScope,
  id: string,
  parameter: unknown,
  options: SelectOptions,
  form: ResultForm<T>,
): Work<T> {
  checkCallOptions(options, SELECT_OPTIONS);
  const { unit } = scope;
  const { plugins, mappers } = unit.runtime;
  const statement = mappers.catalog.statement(id);
  const watched = isWatched(statement, parameter, unit.runtime);
  const taken = takeCall(statement, parameter, unit.runtime, watched);
  const bounds = boundsOf(options);
  const limits = { signal: options.signal, timeout: options.timeout };
  const select = (call: BoundCall, within: Bounds): Promise<unknown[]> => selectWhole(unit, call, within, limits, true);
  const inForm = (objects: unknown[]): T => {
    try {
      return form(objects, statement);
    } catch (error) {
      throw blameStatement(error, statement);
    }
  };
  const run = (call: BoundCall): Promise<T> =>
    guardingWrites(unit, call, () =>
      (plugins && watched ? plugins.query(unit.calls, call, bounds, select) : select(call, bounds)).then(inForm),
    );
  const { bound, copy } = taken;
  const runCopied = async (): Promise<T> => {
    try {
      return await run(bound ?? (await bindLoaded(unit, statement, taken.parameter, limits)));
    } finally {
      copy?.giveBack();
    }
  };
  const work: Work<T> = bound && !copy ? () => run(bound) : runCopied;
  if (plugins) work.context = plugins.capture(scope, { statement, parameter: taken.parameter, bound }, 'query');
  return work;
}

/** Reads all of a select's objects, after the writes that wait in batches. */
export function selectWhole(
  unit: UnitOfWork,
  call: BoundCall,
  bounds: Bounds,
  options: CallOptions,
  cached: boolean,
): Promise<unknown[]> {
  if (unit.batches.length > 0) return unit.flush().then(() => selectWhole(unit, call, bounds, options, cached));
  const { runtime } = unit;
  const { statement } = call;
  if (runtime.settings.safeRowBoundsEnabled && (bounds.offset > 0 || bounds.limit < Infinity)) {
    refuseJoins(runtime, statement, 'row bounds', 'Page a select with no join, or set safeRowBoundsEnabled to false.');
  }
  if (statement.statementType === 'CALLABLE') checkTakesValues(call);
  if (statement.flushCache) unit.caches.local.clear();
  return new GraphLoad(unit, options).select(call, bounds, cached);
}

/**
 * A select may write, as `insert … returning` does. This keeps such a write from being committed if its rows can't be
 * returned, or else says in the error that it is stored.
 */
export function guardingWrites<T>(unit: UnitOfWork, call: BoundCall, work: Work<T>): Promise<T> {
  const { writes, mayWrite, locks, handlesRows } = effectsOfCall(unit, call);
  if (!writes) return mayWrite && !locks && !unit.isTransactional ? work().catch(explainRefusedRows) : work();
  if (unit.batches.length > 0) return unit.flush().then(() => guardingWrites(unit, call, work));
  const before = unit.writesRun;
  const guarded = (): Promise<T> =>
    work().catch((error: unknown) => {
      if (unit.writesRun === before) throw error;
      if (unit.isTransactional) unit.calls.scope?.setRollbackOnly('a call failed after its write had run.', error);
      else if (error instanceof BatisError) addLine(error, 'The statement itself has run, and its writes are stored.');
      throw error;
    });
  // A procedure may commit by itself, which it can't do inside a transaction.
  return handlesRows ? unit.atomically(guarded) : guarded();
}

/** Tells the caller of a select that calls an unknown function that its failure undid nothing. */
function explainRefusedRows(error: unknown): never {
  if (error instanceof MappingError || error instanceof TooManyResultsError || error instanceof ConversionError)
    addLine(
      error,
      'If the select calls a function that writes, whatever it wrote is stored. Declare affectData="true".',
    );
  throw error;
}

export function refuseJoins({ mappers }: Runtime, statement: Statement, what: string, advice: string): void {
  if (!statement.resultMaps.some((map) => hasJoins(map, mappers))) return;
  throw blameStatement(new MappingError(`A result map with joins is not safe with ${what}. ${advice}`), statement);
}
