import type { Configuration } from '../config/configuration';
import { BindingError } from '../errors';
import type { Class } from '../support/values';
import { NO_OPTIONS, signalOf } from './call-options';
import { asList, asMap, asOne } from './execution/result-forms';
import { takeCursor, type Chunks } from './execution/cursor';
import { takeSelect } from './execution/select';
import { takeWrite } from './execution/write';
import { createClassMapper, createNamespaceMapper } from './mappers/create-mapper';
import type { MapperMethods } from './mappers/method-plan';
import type { BatchResult, CallOptions, ResultHandler, SelectOptions, SqlSession } from './sql-session';
import { noteFailure, type Work } from './unit-of-work/calls';
import { currentScopeOf } from './unit-of-work/context';
import type { Scope } from './unit-of-work/scope';

/** The calls of a session. Each takes its values at once, and then waits for its turn in a unit of work. */
export abstract class BaseSession implements SqlSession {
  readonly #configuration: Configuration;

  constructor(configuration: Configuration) {
    this.#configuration = configuration;
  }

  abstract commit(): Promise<void>;
  abstract rollback(): Promise<void>;
  abstract close(): Promise<void>;
  /** The scope of a call that is made now. Throws if there is none to be had. */
  protected abstract scope(): Scope;
  /** Throws if the call is meant for another database than its scope's. */
  protected abstract checkDestination(scope: Scope, writes: boolean): void;
  /** Throws if a cursor that was opened in this scope can't go on. */
  protected abstract checkOpen(scope: Scope): void;

  selectList<T>(id: string, parameter?: unknown, options: SelectOptions = NO_OPTIONS): Promise<T[]> {
    return this.#call(options, ({ unit }) => takeSelect(unit, id, parameter, options, asList<T>));
  }

  selectOne<T>(id: string, parameter?: unknown, options: CallOptions = NO_OPTIONS): Promise<T | null> {
    return this.#call(options, ({ unit }) => takeSelect(unit, id, parameter, options, asOne<T>));
  }

  selectMap<T, Key>(
    id: string,
    parameter: unknown,
    key: string,
    options: SelectOptions = NO_OPTIONS,
  ): Promise<Map<Key, T>> {
    return this.#call(options, ({ unit }) => takeSelect(unit, id, parameter, options, asMap<T, Key>(key)));
  }

  selectCursor<T>(
    id: string,
    parameter?: unknown,
    options: SelectOptions = NO_OPTIONS,
  ): AsyncGenerator<T, void, undefined> {
    try {
      return flatten(this.#chunks(this.scope(), id, parameter, options, false) as AsyncIterable<T[]>);
    } catch (error) {
      return flatten({ [Symbol.asyncIterator]: () => ({ next: failing(error) }) });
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
    let stopped = false;
    const context = { count: 0, stop: (): void => void (stopped = true) };
    const scope = this.scope();
    try {
      for await (const objects of this.#chunks(scope, id, parameter, options, true)) {
        for (const object of objects) {
          context.count++;
          const handled = handler(object as T, context);
          if (handled !== undefined) await Promise.resolve(handled);
          if (stopped) return;
        }
      }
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

  [Symbol.asyncDispose](): Promise<void> {
    return this.close();
  }

  #call<T>(options: CallOptions, take: (scope: Scope) => Work<T>, writes = false): Promise<T> {
    let scope: Scope | undefined;
    let work: Work<T>;
    try {
      this.checkDestination((scope = this.scope()), writes);
      work = take(scope);
    } catch (error) {
      // It fails in its turn, so that its transaction knows.
      work = failing(error);
    }
    return scope ? scope.unit.calls.run(scope, work, { signal: signalOf(options) }) : work();
  }

  #chunks(
    scope: Scope,
    id: string,
    parameter: unknown,
    options: SelectOptions,
    forHandler: boolean,
  ): AsyncIterable<unknown[]> {
    this.checkDestination(scope, false);
    return this.#read(scope, takeCursor(scope.unit, id, parameter, options, forHandler), signalOf(options));
  }

  /** Each chunk is a call of its own, so that others can come between two. */
  async *#read(
    scope: Scope,
    chunks: Chunks,
    signal: AbortSignal | undefined,
  ): AsyncGenerator<unknown[], void, undefined> {
    const { unit } = scope;
    const next = (): Promise<unknown[] | undefined> => chunks.next();
    this.checkOpen(scope);
    unit.retained++;
    try {
      const reader = currentScopeOf(unit);
      let chunk = await unit.calls.run(reader?.isOpen ? reader : scope, next, { signal });
      for (; chunk; chunk = await unit.calls.run(scope, next, { signal, isAside: true })) {
        yield chunk;
        this.checkOpen(scope);
      }
    } catch (error) {
      await noteFailure(scope, error);
      throw error;
    } finally {
      const close = (): Promise<void> => (unit.retained--, chunks.close());
      // Closing the unit has ended the stream already.
      if (!unit.isClosed) await unit.calls.run(scope, close, { isAside: true });
    }
  }
}

function failing(error: unknown): () => Promise<never> {
  return () => Promise.reject(error as Error);
}

async function* flatten<T>(chunks: AsyncIterable<T[]>): AsyncGenerator<T, void, undefined> {
  for await (const chunk of chunks) for (const object of chunk) yield object;
}
