import { Problems } from '../../../lib/base/errors';
import { waitFor } from '../../../lib/base/support/signals';
import type { LazyOptions } from '../../../lib/mapping/results/lazy';
import { createSharedCache, StagedCaches } from '../../../lib/runtime/cache';
import type { CacheEnvironment, CacheSpec, SharedCache } from '../../../lib/runtime/cache';

export type Spec = Partial<Omit<CacheSpec, 'properties'>> & { properties?: Record<string, string> };

export function makeCache({ properties = {}, ...spec }: Spec = {}, environment: Partial<CacheEnvironment> = {}) {
  const problems = new Problems();
  const warnings: string[] = [];
  const cache = createSharedCache(
    {
      namespace: 'shop.Users',
      readOnly: false,
      blocking: false,
      location: { file: 'UserMapper.xml', line: 3, column: 5 },
      properties: new Map(Object.entries(properties)),
      ...spec,
    },
    {
      standIns: {},
      resolveAlias: (name) => name,
      classes: new Map(),
      database: 'postgres://db/shop',
      warn: (message) => warnings.push(message),
      ...environment,
    },
    problems,
  );
  return { cache, problems, warnings };
}

/** One session's view of the caches, whose lazy properties load through `loader`. */
export const begin = (loader: LazyOptions['loader'] = async () => null) =>
  new (class extends StagedCaches {
    override get(cache: SharedCache, key: string) {
      return super.get(cache, key, { loader, aggressive: false });
    }
  })({
    waitingFor: undefined,
    waitForStore: (answer) => answer,
    waitForKey: (released, milliseconds) => waitFor(released, { milliseconds }),
  });

/** What a session does for one select: the cache's rows, or else the database's, which it then commits. */
export async function select(cache: SharedCache, key: string, query: () => unknown[] | Promise<unknown[]>) {
  const transaction = begin();
  let rows = await transaction.get(cache, key);
  if (!rows) {
    const since = performance.now();
    transaction.put(cache, key, (rows = await query()), since);
  }
  await transaction.commit();
  return rows as any[];
}

export const fill = (cache: SharedCache, key: string, rows: unknown[] = [key]) => select(cache, key, () => rows);

export async function peek(cache: SharedCache, key: string, transaction = begin()) {
  const rows = await transaction.get(cache, key);
  transaction.rollback();
  return rows as any[] | undefined;
}

/** Those of the keys that hit. */
export async function held(cache: SharedCache, ...keys: string[]) {
  const hits = [];
  for (const key of keys) if (await peek(cache, key)) hits.push(key);
  return hits;
}

export async function write(cache: SharedCache, commitDatabase = async () => {}) {
  const transaction = begin();
  transaction.clear(cache);
  await transaction.commit(commitDatabase);
}

export const sleep = (milliseconds: number) => new Promise((resolve) => setTimeout(resolve, milliseconds));

export async function until(condition: () => unknown) {
  for (const deadline = Date.now() + 20_000; !(await condition()); await sleep(10)) {
    if (Date.now() > deadline) throw new Error(`Still false: ${condition}`);
  }
}

export function gate() {
  let open!: () => void;
  const opened = new Promise<void>((resolve) => (open = resolve));
  return { open, opened };
}

/** Whether the promise is unsettled after everything that needs no timer has run. */
export const isPending = (value: unknown) =>
  Promise.race([Promise.resolve(value).then(() => false), sleep(20).then(() => true)]);

type Environment = Partial<CacheEnvironment>;

/** The built-in store, and a custom one that keeps text and answers with promises. */
export const STORES = [
  { store: 'memory', make: (spec: Spec = {}, environment: Environment = {}) => makeCache(spec, environment) },
  {
    store: 'a custom cache',
    make: (spec: Spec = {}, environment: Environment = {}) =>
      makeCache({ type: 'my.Cache', ...spec }, { standIns: { 'my.Cache': () => new Map() }, ...environment }),
  },
];
