import { BindingError, keepNames } from '../../base/errors';
import { defineValue } from '../../base/support/properties';

/** A nested select that is still to run. Plain data, so that a cache can store it. */
export interface NestedLoad {
  readonly statement: string;
  readonly parameter: unknown;
  readonly into: 'one' | 'list' | 'set';
}

export type Loader = (load: NestedLoad) => Promise<unknown>;

export interface LazyOptions {
  readonly loader: Loader;
  /** Reading one lazy property loads the object's others too. */
  readonly aggressive: boolean;
  /** The same for all loaders that read one database. */
  readonly origin?: object;
  /**
   * Captures the context of the call that makes the objects. It runs within that call, and only if a property is lazy.
   */
  readonly caller?: () => object;
}

const pending = new WeakMap<object, Map<string, NestedLoad>>();
const optionsOf = new WeakMap<object, LazyOptions>();

export interface LazyRead {
  readonly holder: object;
  readonly property: string;
}

/** SQL was rendered from lazy properties that have no value yet. */
export class UnloadedError extends BindingError {
  readonly #reads: readonly LazyRead[];

  constructor(reads: readonly LazyRead[]) {
    super(`The statement reads "${reads[0]?.property}", a lazy property that is not loaded. Await it first.`);
    this.#reads = reads;
  }

  reads(): readonly LazyRead[] {
    return this.#reads;
  }
}

keepNames({ UnloadedError });

let isRendering = false;
let missed: LazyRead[] | undefined;

/** Runs code that can't await. If it reads lazy properties, no load starts, and it ends in an UnloadedError. */
export function withLoadedOnly<T>(render: () => T): T {
  const wasRendering = isRendering;
  const missedBefore = missed;
  isRendering = true;
  missed = undefined as LazyRead[] | undefined;
  try {
    const result = render();
    if (!missed) return result;
    throw new UnloadedError(missed);
  } catch (error) {
    throw missed && !(error instanceof UnloadedError) ? new UnloadedError(missed) : error;
  } finally {
    isRendering = wasRendering;
    missed = missedBefore;
  }
}

export function originOf(target: object): object | undefined {
  return optionsOf.get(target)?.origin;
}

export function callerOf(target: object): object | undefined {
  return optionsOf.get(target)?.caller?.();
}

/** The object's lazy properties that have no value yet. */
export function pendingLoadsOf(target: object): ReadonlyMap<string, NestedLoad> | undefined {
  return pending.get(target);
}

/**
 * Makes `property` a getter that returns a promise. It is not enumerable, so logging and serialising pass it
 * by. Once loaded or assigned, it is an ordinary property.
 */
export function defineLazy(target: object, property: string, load: NestedLoad, options: LazyOptions): void {
  const loads = pending.get(target) ?? new Map<string, NestedLoad>();
  pending.set(target, loads.set(property, load));
  optionsOf.set(target, options);
  options.caller?.();
  let loading: Promise<unknown> | undefined;

  const settle = (value: unknown): void => {
    loads.delete(property);
    defineValue(target, property, value);
  };
  const run = async (): Promise<unknown> => {
    try {
      const value = await options.loader(load);
      // A value assigned in the meantime wins, and a frozen object keeps its getter.
      if (loads.has(property) && !Object.isFrozen(target)) settle(value);
      return value;
    } catch (error) {
      loading = undefined;
      throw error;
    }
  };
  const get = (): Promise<unknown> | null => {
    if (isRendering) {
      (missed ??= []).push({ holder: target, property });
      return null;
    }
    if (loading) return loading;
    const own = (loading = run());
    if (!options.aggressive) return own;
    // A sibling that fails stays pending, and reports when it is read itself.
    const siblings = Promise.allSettled([...loads.keys()].map((name): unknown => Reflect.get(target, name)));
    return siblings.then(() => own);
  };
  Object.defineProperty(target, property, { get, set: settle, enumerable: false, configurable: true });
}
