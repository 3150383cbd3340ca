import { AsyncLocalStorage } from 'node:async_hooks';
import { types } from 'node:util';
import { TransactionError } from '../../base/errors';
import { isObject } from '../../base/support/values';
import type { SqlSessionFactory } from './sql-session-factory';
import { currentFrames } from './unit-of-work/context';
import type { UnitScope, UnitOfWork } from './unit-of-work/unit-of-work';

// How `@Transactional` finds a factory when it is given none.

/** The factories that are open and have a data source. */
export const openFactories = new Set<WeakRef<SqlSessionFactory>>();

/** The `openFactories` of each copy of batisjs in the process. A bundler may make several. */
const COPIES = Symbol.for('batisjs.openFactories');
const ofEveryCopy = ((globalThis as { [COPIES]?: Set<WeakRef<object>>[] })[COPIES] ??= []);
ofEveryCopy.push(openFactories);

/** Set within a method that runs with no transaction, since there was no factory when it began. */
const withoutFactory = new AsyncLocalStorage<{ isRunning: boolean }>();

/** Maps a factory, its shared session and each mapper of that session to the factory. */
export const factoriesOf = new WeakMap<object, SqlSessionFactory>();

/** The `this` of each running `@Transactional` method whose factory was not given, by its scope. */
const objectsOf = new WeakMap<UnitScope, unknown>();

/** Far enough for a service that holds repositories, which hold mappers. */
const SEARCH_DEPTH = 3;

/** The one factory among the nearest that the object holds, or else the only open one. Undefined if none is open. */
export function findFactory(self: unknown): SqlSessionFactory | undefined {
  const open = [...openFactories].flatMap((reference) => reference.deref() ?? []);
  let candidates = open;
  for (const level of levelsOf(self, open.length > 1 ? SEARCH_DEPTH : 1)) {
    const found = new Set(level.flatMap((held) => factoriesOf.get(held) ?? []));
    if (found.size === 0) continue;
    candidates = [...found];
    break;
  }
  if (candidates.length === 1) return candidates[0]!;
  if (candidates.length > 1) throw ambiguous(`found ${candidates.length} factories`);
  if (ofEveryCopy.some((references) => [...references].some((reference) => reference.deref())))
    throw ambiguous('found no factory, but another copy of batisjs in this process has one');
  return undefined;
}

/** Runs a method that has no database to reach, as one with mocked mappers has not. */
export async function runWithoutFactory(method: () => unknown): Promise<unknown> {
  const run = { isRunning: true };
  try {
    return await withoutFactory.run(run, method);
  } finally {
    run.isRunning = false;
  }
}

/** Notes that the current transaction runs a `@Transactional` method of `self`, whose factory was not given. */
export function noteFound(self: unknown): void {
  objectsOf.set(currentFrames<UnitOfWork>()[0]!.scope, self);
}

/**
 * Throws if `@Transactional` picked the wrong factory, or none. The sign of a wrong one is a write that would
 * auto-commit through a mapper that the method's object holds, while the method's own transaction has written nothing.
 */
export function checkFound(factory: SqlSessionFactory, scope: UnitScope): void {
  if (withoutFactory.getStore()?.isRunning && scope.unit.options.kind !== 'transaction')
    throw ambiguous('began no transaction, since the factory was made after its method was called');
  if (openFactories.size < 2) return;
  const frames = currentFrames<UnitOfWork>();
  if (frames.some((frame) => frame.scope.unit.runtime.factory === scope.unit.runtime.factory)) return;
  const isMapper = (held: object): boolean => held !== factory && factoriesOf.get(held) === factory;
  for (const { scope: around } of frames) {
    const { options, mayHaveWritten } = around.unit;
    if (!objectsOf.has(around) || !around.isOpen || options.kind !== 'transaction' || mayHaveWritten) continue;
    if ([...levelsOf(objectsOf.get(around), SEARCH_DEPTH)].flat().some(isMapper))
      throw ambiguous('began its transaction on one factory, but its method writes through a mapper of another');
  }
}

/** The objects in an object's properties, then those in theirs, and so on. A getter may do anything, so none is run. */
function* levelsOf(self: unknown, depth: number): Generator<object[]> {
  let holders: object[] = isObject(self) ? [self] : [];
  for (let level = 0; level < depth; level++) {
    const stored = holders.flatMap((holder): unknown[] => {
      if (types.isTypedArray(holder)) return [];
      if (types.isMap(holder)) return [...holder.values()];
      return Object.values(Object.getOwnPropertyDescriptors(holder)).map(({ value }): unknown => value);
    });
    yield (holders = [...new Set(stored.filter(isObject))]);
  }
}

function ambiguous(what: string): TransactionError {
  return new TransactionError(`@Transactional ${what}. Name one: @Transactional({ factory: (self) => … }).`);
}
