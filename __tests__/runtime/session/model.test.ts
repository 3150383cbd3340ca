import fc from 'fast-check';
import { describeOnAll } from '../../support/databases';
import { connect } from '../../support/factories';
import { ITEMS, programs, Run } from './random-transactions';

const RUNS = Number(process.env.MODEL_RUNS ?? 120);

describeOnAll('random trees of transactions', (database) => {
  test(
    'store exactly what they report, never read a stale row, and all end',
    async () => {
      await database.run('create table item (id int primary key)', 'insert into item values (0)');
      // On SQLite, an inner transaction can only time out on the lock of the one around it.
      const url = database.name === 'sqlite' ? `${database.url}?busy_timeout=15` : database.url;
      const { factory, session } = await connect(database, ITEMS, { dataSource: { url, pool: { max: 30 } } });
      const seen = { stored: 0, undone: 0, reads: 0 };
      let from = 0;
      const property = fc.asyncProperty(programs, async (program) => {
        const run = new Run(factory, (from += 1000));
        await run.toEnd(program);
        const rows = await database.run(`select id from item where id > ${from} order by id`);
        expect(run.surprises).toEqual([]);
        expect(rows.map(({ id }) => id)).toEqual(run.stored);
        expect(await session.selectList('ids', { from })).toEqual(run.stored);
        expect(run.wrongReads()).toEqual([]);
        seen.stored += rows.length;
        seen.undone += run.writes.size - rows.length;
        seen.reads += run.reads.length;
      });
      await fc.assert(property, { seed: 12, numRuns: RUNS });
      expect(Math.min(...Object.values(seen))).toBeGreaterThan(RUNS / 5);
    },
    RUNS * 1000,
  );
});
