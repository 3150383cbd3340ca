import { fileURLToPath } from 'node:url';
import { createSqlSessionFactory } from 'batisjs';
import { ITEMS, OWNERS } from '../database.mjs';

export const MAPPER = fileURLToPath(new URL('../BenchMapper.xml', import.meta.url));

export function openFactory(dataSource, settings = {}, mappers = []) {
  return createSqlSessionFactory({
    dataSource,
    mappers: [MAPPER, ...mappers],
    settings: { mapUnderscoreToCamelCase: true, ...settings },
  });
}

/** The defaults, through `factory.session`, whose calls commit by themselves as the other contenders' do. */
export async function batisjs(_name, url) {
  const [factory, batching] = [await openFactory(url), await openFactory(url, { batchNestedSelects: true })];
  const { session } = factory;
  async function addAll(entries) {
    for (const entry of entries) await session.insert('bench.add', entry);
  }
  return {
    one: (id) => session.selectOne('bench.one', id),
    list: (last = ITEMS) => session.selectList('bench.list', last),
    join: (last = OWNERS) => session.selectList('bench.join', last),
    nested: () => batching.session.selectList('bench.nested'),
    insert: (entries) => factory.transaction(() => addAll(entries), { executorType: 'BATCH' }),
    close: () => Promise.all([factory.close(), batching.close()]),
  };
}

export async function pipelined(_name, url) {
  const factory = await openFactory({ url, pool: { pipeline: true } });
  return { one: (id) => factory.session.selectOne('bench.one', id), close: () => factory.close() };
}

/** A new session, with its transaction, for each call. */
export async function ownSessions(_name, url) {
  const factory = await openFactory(url);
  async function one(id) {
    const session = factory.openSession();
    try {
      return await session.selectOne('bench.one', id);
    } finally {
      await session.close();
    }
  }
  return { one, close: () => factory.close() };
}
