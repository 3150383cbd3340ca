import assert from 'node:assert/strict';
import { batisjs, openFactory, ownSessions, pipelined } from './contenders/batisjs.mjs';
import { mariadbConnector, postgresJs } from './contenders/drivers.mjs';
import { floor } from './contenders/floor.mjs';
import { hand } from './contenders/hand.mjs';
import { drizzle, kysely } from './contenders/peers.mjs';
import { execute, ITEMS } from './database.mjs';
import { race, report } from './measure.mjs';

const ENTRIES = Array.from({ length: 3000 }, (_, i) => ({ ownerId: i, text: `entry ${i}`, amount: i / 4 }));
const idOf = (call) => 1 + ((call * 7919) % ITEMS);

async function sixtyFourCallers(one) {
  const caller = async (_, number) => {
    for (let call = 0; call < 20; call++) await one(idOf(number * 20 + call));
  };
  await Promise.all(Array.from({ length: 64 }, caller));
}

export async function benchQueries(name, url) {
  const all = {
    hand: hand(name, url),
    batisjs: await batisjs(name, url),
    pipeline: await pipelined(name, url),
    openSession: await ownSessions(name, url),
    ...(name === 'mysql'
      ? { prepared: await batisjs(name, `${url}?useServerPrepStmts=true`), mariadb: mariadbConnector(url) }
      : { 'postgres.js': postgresJs(url) }),
    Kysely: kysely(name, url),
    Drizzle: drizzle(name, url),
  };
  const server = await floor(name, url);
  const each = (method, run, contenders = { ...all, 'server alone': server }) =>
    Object.fromEntries(
      Object.entries(contenders).map(([who, own]) => [who, own[method] && ((call) => run(own[method], call))]),
    );
  for (const [method, ...args] of [['one', 77], ['list'], ['join'], ['nested']]) {
    const expected = await all.hand[method](...args);
    for (const own of Object.values(all)) if (own[method]) assert.deepEqual(await own[method](...args), expected);
  }
  for (const own of [all.hand, all.batisjs]) await own.insert(ENTRIES);
  assert.equal(Number((await all.hand.countEntries([]))[0][0]), 2 * ENTRIES.length);

  report('selectOne by id', await race(each('one', (one, call) => one(idOf(call)))));
  report('selectList, 10,000 rows', await race(each('list', (list) => list())));
  report('join, 1,000 owners of 10', await race(each('join', (join) => join())));
  report('200 nested selects, batched', await race(each('nested', (nested) => nested())));
  report(
    '3,000 inserts, BATCH',
    await race(
      each('insert', (insert) => insert(ENTRIES)),
      { between: () => execute(url, 'truncate table entry') },
    ),
  );
  report('64 callers, 20 selects each', await race(each('one', sixtyFourCallers, all)));
  report(
    '10,000 rows against 1,000',
    await race({ '1,000': () => all.batisjs.list(1000), '10,000': all.batisjs.list.bind(null, ITEMS) }),
  );
  report(
    '1,000 owners against 100',
    await race({ 100: () => all.batisjs.join(100), '1,000': all.batisjs.join.bind(null, 1000) }),
  );
  for (const own of [...Object.values(all), server]) await own.close();

  const xml =
    '<mapper namespace="cached"><cache/><select id="one" resultType="Item">select * from item where id = #{id}</select></mapper>';
  const factory = await openFactory(url, {}, [{ xml }]);
  const select = (id) => (call) => factory.session.selectOne(id, 1 + (call % 100));
  assert.deepEqual(await select('cached.one')(0), await select('bench.one')(0));
  report('second-level cache hit', await race({ query: select('bench.one'), hit: select('cached.one') }));
  await factory.close();
}
