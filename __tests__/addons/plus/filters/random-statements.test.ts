import fc from 'fast-check';
import type { Plugin, SqlSessionFactory } from '../../../../lib';
import { dataPermission, tenantLine, withInterceptorIgnore } from '../../../../lib/plus';
import { describeOnAll, TestDatabase } from '../../../support/databases';
import { connect } from '../../../support/factories';
import { OWNED, RandomSql, SHARED } from './random-sql';

const RUNS = Number(process.env.FILTER_RUNS ?? 120);
const MAPPER = '<select id="read" resultType="map">${sql}</select><update id="write">${sql}</update>';
const SETTINGS = { textSubstitution: 'raw', callSettersOnNulls: true, returnInstanceForEmptyRow: true } as const;
const VALUES = { v0: 2, v1: 1, v2: 3, v3: 2 };
const TENANT = 2;

/** Tenants use the same ids, so that every join finds rows of the others. */
function setUp(tenants: number[]) {
  const cells = fc.sample(fc.constantFrom(1, 2, 3, 4, 'null'), { seed: 5, numRuns: 200 });
  return [...OWNED, SHARED].flatMap((table, place) => {
    const owners = table === SHARED ? [0] : tenants;
    const rows = owners.flatMap((tenant) =>
      [1, 2, 3].map((id) => {
        const at = place * 40 + tenant * 8 + id * 2;
        return `(${id + (tenant % 2)}, ${cells[at]}, ${cells[at + 1]}${table === SHARED ? '' : `, ${tenant}`})`;
      }),
    );
    // Where the tenant is alone, its id is the default. Elsewhere a row that the plugin forgot has none.
    const column = table === SHARED ? '' : `, tenant_id int${tenants.length === 1 ? ` default ${TENANT}` : ''}`;
    return [`create table ${table} (id int, x int, y int${column})`, `insert into ${table} values ${rows.join(', ')}`];
  });
}

const lines = (rows: object[]) => rows.map((row) => Object.values(row).map(String).join(' ')).sort();
const EVERY_ROW = [...OWNED, SHARED]
  .map((table) => `select '${table}' as t, id, x, y, ${table === SHARED ? TENANT : 'tenant_id'} as owner from ${table}`)
  .join(' union all ');

/** What a statement gives, and after a write what the tables hold. Nothing is kept. */
async function outcome(factory: SqlSessionFactory, sql: string, isWrite: boolean) {
  if (!isWrite) return { result: lines(await factory.session.selectList('t.read', { sql, ...VALUES })) };
  const session = factory.openSession();
  try {
    const result = await session.update('t.write', { sql, ...VALUES });
    const rows = await withInterceptorIgnore({ tenantLine: true, dataPermission: true }, () =>
      session.selectList<{ owner: unknown }>('t.read', { sql: EVERY_ROW }),
    );
    const isOwn = ({ owner }: { owner: unknown }) => Number(owner) === TENANT;
    return { result, own: lines(rows.filter(isOwn)), others: lines(rows.filter((row) => !isOwn(row))) };
  } finally {
    await session.close();
  }
}

describeOnAll('random statements', (shared) => {
  const alone = new TestDatabase(shared.server);
  beforeAll(async () => {
    await alone.create();
    await alone.run(...setUp([TENANT]));
    await shared.run(...setUp([1, TENANT, 3]));
    // With no statistics, PostgreSQL expects huge joins and spends seconds compiling each.
    if (shared.name === 'postgresql') for (const each of [alone, shared]) await each.run('analyze a, b, c, s');
  });
  afterAll(() => alone.drop());

  async function compare(plugin: Plugin, runs: number, statement: (random: RandomSql) => string) {
    const { factory: expected } = await connect(alone, MAPPER, { settings: SETTINGS });
    const { factory: filtered } = await connect(shared, MAPPER, { settings: SETTINGS, plugins: [plugin] });
    const { others } = await outcome(filtered, `delete from ${SHARED} where id < 0`, true);
    const statements = fc.gen().map((gen) => statement(new RandomSql(shared, (max) => gen(fc.nat, max - 1))));
    let compared = 0;
    for (const sql of fc.sample(statements, { seed: 13, numRuns: runs, unbiased: true })) {
      const isWrite = /^(?:insert|update|delete)/.test(sql);
      // The database itself refuses a few, such as a write that MySQL finds reading its own table.
      const wanted = await outcome(expected, sql, isWrite).catch(() => undefined);
      if (!wanted) continue;
      const got = await outcome(filtered, sql, isWrite).catch((error) => String(error));
      if (typeof got === 'string' && got.includes('an outer join with no ON may write')) continue;
      expect({ sql, got }).toEqual({ sql, got: isWrite ? { ...wanted, others } : wanted });
      compared++;
    }
    expect(compared).toBeGreaterThan(runs * 0.6);
  }

  const tenants = () => tenantLine({ tenantId: () => TENANT, ignoreTable: (table) => table === SHARED });

  test('a select gives what it gives where the tenant is alone', () =>
    compare(tenants(), RUNS, (random) => random.select()));

  test('a write does what it does where the tenant is alone, and touches no other', () =>
    compare(tenants(), RUNS, (random) => random.write()));

  test("a condition of the application's own holds in the same places", () =>
    compare(
      dataPermission(({ name, alias }) =>
        name === SHARED ? null : { sql: `${alias}.tenant_id in (?) or ? = 1`, values: [[TENANT, 9], 0] },
      ),
      RUNS / 4,
      (random) => random.select(),
    ));
});
