// 10,000 transfers by 50 workers on a pool of 5, with the connections cut along the way. It has a process of its own,
// which must end by itself. Under --expose-gc, it also reports the heap after each 2,000 transfers.
import { setTimeout as sleep } from 'node:timers/promises';
import { CommitUnknownError, ConnectionError, createSqlSessionFactory } from '../../../lib';
import { TcpProxy } from '../../support/tcp-proxy';

const [TRANSFERS, WORKERS, POOL, ACCOUNTS] = [10_000, 50, 5, 100];
const xml = `<mapper namespace="bank">
  <update id="createAccounts">create table account (id int primary key, balance int)</update>
  <update id="createLedger">create table ledger (id int, payer int, payee int, amount int)</update>
  <insert id="open">insert into account values (#{id}, 1000)</insert>
  <update id="move">update account set balance = balance + #{amount} where id = #{id}</update>
  <insert id="record">insert into ledger values (#{id}, #{payer}, #{payee}, #{amount})</insert>
  <select id="recorded" resultType="int">select id from ledger</select>
  <select id="total" resultType="int">select sum(balance) from account</select>
  <select id="unbalanced" resultType="int">select count(*) from account a where balance != 1000
    + (select coalesce(sum(amount), 0) from ledger where payee = a.id) - (select coalesce(sum(amount), 0) from ledger where payer = a.id)</select>
</mapper>`;

let seed = 1;
const random = (below: number) => (seed = (seed * 48_271) % 2_147_483_647) % below;

async function main() {
  const proxy = await TcpProxy.start(process.argv[2]!);
  const factory = await createSqlSessionFactory({
    mappers: [{ xml }],
    dataSource: { url: proxy.url, pool: { max: POOL } },
  });
  const { session } = factory;
  await session.update('createAccounts');
  await session.update('createLedger');
  for (let id = 0; id < ACCOUNTS; id++) await session.insert('open', id);

  const outcomes: ('committed' | 'failed' | 'unknown')[] = [];
  const heapMb: number[] = [];
  let next = 0;
  async function worker() {
    for (let id; (id = next++) < TRANSFERS;) {
      const transfer = { id, payer: random(ACCOUNTS), payee: random(ACCOUNTS), amount: random(50) };
      const moves = [
        { id: transfer.payer, amount: -transfer.amount },
        { id: transfer.payee, amount: transfer.amount },
      ];
      if (id % 500 === 250) proxy.cutAll();
      if (id % 2000 === 1999 && globalThis.gc) {
        globalThis.gc();
        heapMb.push(Math.round(process.memoryUsage().heapUsed / 2 ** 20 / 0.1) / 10);
      }
      try {
        await factory.transaction(async () => {
          for (const move of moves.sort((a, b) => a.id - b.id)) await session.update('move', move);
          await session.insert('record', transfer);
        });
        outcomes[id] = 'committed';
      } catch (error) {
        if (!(error instanceof CommitUnknownError || error instanceof ConnectionError)) throw error;
        outcomes[id] = error instanceof CommitUnknownError ? 'unknown' : 'failed';
      }
    }
  }
  await Promise.all(Array.from({ length: WORKERS }, worker));

  const recorded = await session.selectList<number>('recorded');
  const stored = new Set(recorded);
  const held = Array.from({ length: POOL }, () => factory.openSession());
  const report = {
    ...Object.fromEntries(
      ['committed', 'failed', 'unknown'].map((kind) => [kind, outcomes.filter((each) => each === kind).length]),
    ),
    total: await session.selectOne('total'),
    unbalanced: await session.selectOne('unbalanced'),
    lost: outcomes.filter((outcome, id) => outcome === 'committed' && !stored.has(id)).length,
    unwanted: recorded.length - stored.size + recorded.filter((id) => outcomes[id] === 'failed').length,
    usable: (await Promise.all(held.map((each) => each.selectOne('total')))).length,
  };
  await Promise.all(held.map((each) => each.close()));
  await factory.close();
  for (let wait = 0; proxy.open > 0 && wait < 200; wait++) await sleep(10);
  console.log(JSON.stringify({ ...report, openAfterClose: proxy.open, heapMb }));
  await proxy.close();
}

void main();
