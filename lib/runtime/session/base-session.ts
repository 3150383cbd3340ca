import { BindingError } from '../../base/errors';
import type { Class } from '../../base/support/values';
import type { Configuration } from '../config/configuration';
import { currentPagination, unpaged } from '../plugins/paging/page-request';
import { NO_OPTIONS, signalOf } from './call-options';
import { takeCursor } from './execution/cursor';
import { CursorReader } from './execution/cursor-reader';
import { asList, asMap, asOne } from './execution/result-forms';
import { takeSelect } from './execution/select';
import { RUN_SERIES, runSeries, type RunsSeries, type SeriesPlan } from './execution/series';
import { takeWrite } from './execution/write';
import { createClassMapper, createNamespaceMapper } from './mappers/create-mapper';
import type { MapperMethods } from './mappers/method-plan';
import type { BatchResult, CallOptions, ResultHandler, SelectOptions, SqlSession } from './sql-session';
import { noteFailure, type Work } from './unit-of-work/calls';
import { currentHook } from './unit-of-work/context';
import type { UnitScope } from './unit-of-work/unit-of-work';

/**
 * The methods that all sessions share. Each call reads its parameter at once, and then joins its unit of work's queue.
 */
export abstract class BaseSession implements SqlSession, RunsSeries {
  readonly #configuration: Configuration;

  constructor(configuration: Configuration) {
    this.#configuration = configuration;
  }

  abstract commit(): Promise<void>;
  abstract rollback(): Promise<void>;
  abstract close(): Promise<void>;
  /** The scope of a call that is made now. Throws if there is none to be had. */
  protected abstract scope(): UnitScope;
  /** Throws if the call is meant for another database than its scope's. */
  protected abstract checkDestination(scope: UnitScope, writes: boolean): void;
  /** Throws if a cursor that was opened in this scope can't go on. */
  protected abstract checkOpen(scope: UnitScope): void;

  selectList<T>(id: string, parameter?: unknown, options: SelectOptions = NO_OPTIONS): Promise<T[]> {
    return this.#call(options, (scope) => takeSelect(scope, id, parameter, options, asList<T>));
  }

  selectOne<T>(id: string, parameter?: unknown, options: CallOptions = NO_OPTIONS): Promise<T | null> {
    return this.#call(options, (scope) => takeSelect(scope, id, parameter, options, asOne<T>));
  }

  selectMap<T, Key>(
    id: string,
    parameter: unknown,
    key: string,
    options: SelectOptions = NO_OPTIONS,
  ): Promise<Map<Key, T>> {
    return this.#call(options, (scope) => takeSelect(scope, id, parameter, options, asMap<T, Key>(key)));
  }

  selectCursor<T>(
    id: string,
    parameter?: unknown,
    options: SelectOptions = NO_OPTIONS,
  ): AsyncGenerator<T, void, undefined> {
    try {
      return this.#reader(this.scope(), id, parameter, options, false).objects<T>();
    } catch (error) {
      return failingCursor(error);
    }
  }

  async select<T>(
    id: string,
    parameter: unknown,
    handler: ResultHandler<T>,
    options: SelectOptions = NO_OPTIONS,
  ): Promise<void> {
    if (typeof handler !== 'function')
      throw new BindingError('select takes the id, the parameter, and a function for each row.');
    const scope = this.scope();
    try {
      await unpaged(() => this.#reader(scope, id, parameter, options, true).handle(handler));
    } catch (error) {
      await noteFailure(scope, error);
      throw error;
    }
  }

  insert(id: string, parameter?: unknown, options?: CallOptions): Promise<number> {
    return this.update(id, parameter, options);
  }

  update(id: string, parameter?: unknown, options: CallOptions = NO_OPTIONS): Promise<number> {
    return this.#call(options, (scope) => takeWrite(scope, id, parameter, options), true);
  }

  delete(id: string, parameter?: unknown, options?: CallOptions): Promise<number> {
    return this.update(id, parameter, options);
  }

  flushStatements(): Promise<BatchResult[]> {
    return this.#call(NO_OPTIONS, ({ unit }) => unit.flush.bind(unit));
  }

  clearCache(): Promise<void> {
    return this.#call(
      NO_OPTIONS,
      ({ unit }) =>
        () =>
          Promise.resolve(unit.caches.local.clear()),
    );
  }

  getMapper<T extends object>(target: Class<T> | string, methods?: MapperMethods): T {
    if (typeof target === 'string') return createNamespaceMapper(target, methods ?? {}, this, this.#configuration) as T;
    return createClassMapper(target, this, this.#configuration);
  }

  [RUN_SERIES]<T>(plan: SeriesPlan, work: () => Promise<T>): Promise<T> {
    return runSeries(this.scope(), plan, work);
  }

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #call<T>(options: CallOptions, take: (scope: UnitScope) => Work<T>, writes = false): Promise<T> {
    const pagination = currentPagination();
    if (pagination && pagination === currentHook()?.pagination) return unpaged(() => this.#call(options, take, writes));
    let scope: UnitScope | undefined;
    let work: Work<T>;
    try {
      this.checkDestination((scope = this.scope()), writes);
      work = take(scope);
    } catch (error) {
      // The error is thrown from the queue, so that the transaction learns of it.
      work = failing(error);
    }
    if (!scope) return work();
    const result = scope.unit.calls.run(scope, work, { signal: signalOf(options), timeout: options?.timeout });
    work.context?.preview?.noteMade();
    return result;
  }

  #reader(scope: UnitScope, id: string, parameter: unknown, options: SelectOptions, forHandler: boolean): CursorReader {
    this.checkDestination(scope, false);
    const chunks = takeCursor(scope, id, parameter, options, forHandler);
    return new CursorReader(scope, id, chunks, signalOf(options), () => this.checkOpen(scope));
  }
}

function failing(error: unknown): () => Promise<never> {
  return () => Promise.reject(error as Error);
}

async function* failingCursor<T>(error: unknown): AsyncGenerator<T, void, undefined> {
  yield await failing(error)();
}
