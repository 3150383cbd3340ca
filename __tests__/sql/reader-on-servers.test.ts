import { MYSQL_SYNTAX } from '../../lib/sql/dialects/mysql';
import { POSTGRESQL_SYNTAX } from '../../lib/sql/dialects/postgresql';
import { SQLITE_SYNTAX } from '../../lib/sql/dialects/sqlite';
import { readScript, type DataStatement } from '../../lib/sql/reader/script';
import { describeOnEach } from '../support/databases';
import { connect } from '../support/factories';

const QUERIES = Number(process.env.READER_QUERIES ?? 500);
const NAMES = ['a', 'b', 'c'];

/**
 * Makes queries whose CTEs have the names of real tables. Each use of a name has an alias such as `r7`, and adds ` r7=T`
 * to the `trail` of its rows if they came from the table, or ` r7=C` if they came from a CTE.
 */
function randomQueries(isSqlite: boolean, seed: number) {
  const random = () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  const pick = <T>(...choices: T[]) => choices[Math.floor(random() * choices.length)]!;
  let count = 0;
  const use = () => {
    const alias = `r${count++}`;
    const name = random() < 0.05 ? pick(...NAMES).toUpperCase() : pick(...NAMES);
    // SQLite can recurse where an inner CTE has the name of the outer one. The condition ends that.
    return `select 'C' as origin, concat(trail, ' ${alias}=', origin) as trail from ${name} ${alias} where length(trail) < 30`;
  };
  const term = (depth: number): string =>
    depth === 0
      ? use()
      : pick(
          use,
          use,
          () => `select * from (${query(depth - 1)}) d`,
          () => `select 'C' as origin, (select max(trail) from (${query(depth - 1)}) d) as trail`,
          () => (isSqlite ? use() : `(${query(depth - 1)})`),
        )();
  const query = (depth: number, odds = 0.35): string => {
    const names = random() < odds ? [...new Set([pick(...NAMES), pick(...NAMES)])] : [];
    const ctes = names.map((name) => `${name} as (${query(Math.max(0, depth - 1), depth > 0 ? 0.35 : 0)})`);
    const start = ctes.length > 0 ? `with ${random() < 0.15 ? 'recursive ' : ''}${ctes.join(', ')} ` : '';
    return start + term(depth) + (random() < 0.3 ? ` union all ${term(depth)}` : '');
  };
  return () => query(pick(1, 2), 0.8);
}

describeOnEach(
  ['sqlite', 'mariadb', 'mysql8', 'mysql84', 'mysql80', 'postgresql', 'postgresql18'],
  'the reader',
  (database) => {
    test('takes a name for a CTE just where the database does, or reads nothing', async () => {
      await database.run(
        ...NAMES.map((name) => `create table ${name} (origin varchar(1), trail text)`),
        ...NAMES.map((name) => `insert into ${name} values ('T', '')`),
      );
      const syntax = database.pick({ sqlite: SQLITE_SYNTAX, mysql: MYSQL_SYNTAX, postgresql: POSTGRESQL_SYNTAX });
      const { session } = await connect(database, '<select id="s" resultType="map">${sql}</select>');
      const wrong = [];
      const seen = { C: 0, T: 0 };
      for (const sql of Array.from({ length: QUERIES }, randomQueries(database.name === 'sqlite', 12))) {
        const script = readScript(sql, syntax);
        if (!script.isRead) continue;
        const { tables } = script.statements[0] as DataStatement;
        // A CTE that reads itself may never end.
        if (tables.some(({ cte, start }) => cte && cte.start < start && start < cte.end)) continue;
        const rows = await session.selectList<any>('s', { sql }).catch(() => []);
        for (const [, alias, origin] of rows.flatMap((row) => [...(row?.trail ?? '').matchAll(/(r\d+)=(.)/g)])) {
          seen[origin as 'C' | 'T']++;
          const { cte } = tables.find((table) => table.alias?.text === alias)!;
          if (origin !== (cte ? 'C' : 'T')) wrong.push(`${alias} is ${origin} in ${sql}`);
        }
      }
      expect(wrong.sort((a, b) => a.length - b.length).slice(0, 3)).toEqual([]);
      expect(Math.min(seen.C, seen.T)).toBeGreaterThan(20);
    }, 300_000);
  },
);
