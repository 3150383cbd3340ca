import type { Plugin } from '../../../../lib';
import { blockAttack, dataPermission, dynamicTableName, tenantLine, withInterceptorIgnore } from '../../../../lib/plus';
import { describeOnAll } from '../../../support/databases';
import { connect, failure } from '../../../support/factories';

const RAW = '<select id="read" resultType="string">${sql}</select><update id="write">${sql}</update>';

describeOnAll('plugins that read SQL', (database) => {
  beforeEach(() =>
    database.run(
      ...['bill', 'bill_old'].flatMap((table) => [
        `drop table if exists ${table}`,
        `create table ${table} (id int primary key, bill varchar(20), dept int, gone int, tenant_id int)`,
      ]),
      "insert into bill values (1, 'a', 1, 0, 1), (2, 'b', 2, 0, 1), (3, 'c', 3, 0, 2)",
      "insert into bill_old values (1, 'old', 1, 0, 1)",
    ),
  );
  async function open(...plugins: Plugin[]) {
    const types = { Bill: { properties: { id: 'int', gone: 'int' }, table: { fields: { gone: { logic: true } } } } };
    const { session } = await connect(database, RAW, { settings: { textSubstitution: 'raw' }, plugins, types });
    return {
      read: (sql: string, values = {}) => session.selectList('t.read', { sql, ...values }),
      write: (sql: string, values = {}) => session.update('t.write', { sql, ...values }),
    };
  }

  describe('dataPermission', () => {
    test("binds a condition's values among the statement's own", async () => {
      let departments = [1, 3];
      const { read, write } = await open(
        dataPermission(async ({ alias }) => ({ sql: `${alias}.dept in (?) -- own`, values: [departments] })),
      );
      const bills = () => read('select bill from bill where id >= #{from} order by id limit #{n}', { from: 1, n: 5 });
      expect(await bills()).toEqual(['a', 'c']);
      expect(await write('update bill set bill = #{text}', { text: 'x' })).toBe(2);
      departments = [2];
      expect(await bills()).toEqual(['b']);
      departments = [];
      expect(await bills()).toEqual([]);
      expect(await write("insert into bill (id, bill) values (4, 'd')")).toBe(1);
    });

    test('refuses an answer that is not one whole condition', async () => {
      let answer: any;
      const { read } = await open(dataPermission(() => answer));
      const faults: [unknown, RegExp][] = [
        ...['', 'dept = 1) or (1 = 1', 'dept = 1; select 1', 'dept = 1 union select 1', "bill = 'a"].map(
          (sql): [string, RegExp] => [sql, /must be one whole condition/],
        ),
        [false, /must give SQL/],
        [{ sql: 'dept = ?', value: 1 }, /must give SQL/],
        ['dept = ?', /gave 0 value\(s\) for 1/],
        [{ sql: 'dept = ?', values: [undefined] }, /is undefined/],
        [{ sql: 'dept not in (?)', values: [[]] }, /empty list to NOT IN/],
      ];
      for (const [given, message] of faults) {
        answer = given;
        expect((await failure(read('select bill from bill'))).message).toMatch(message);
      }
      answer = 'id in (select id from bill_old)';
      expect((await failure(read('with bill_old as (select 2 as id) select bill from bill'))).message).toMatch(/hides/);
    });

    test('has its subqueries filtered by a tenantLine after it', async () => {
      const rule = dataPermission(({ name }) => (name === 'bill' ? '(select count(*) from bill_old) = 0' : null));
      const { read } = await open(rule, tenantLine({ tenantId: () => 2 }));
      expect(await read('select bill from bill')).toEqual(['c']);
    });
  });

  describe('blockAttack', () => {
    test('refuses a condition that is plainly true of every row', async () => {
      const { write } = await open(blockAttack());
      const always = ['1=1', '2 > 1', "'a' <> 'b'", 'true', '((id = ID))', 'id = 1 or 1', '1 = 1 and bill.gone = 0'];
      for (const where of ['', ...always.map((condition) => `where ${condition}`)]) {
        expect((await failure(write(`delete from bill ${where}`))).message).toMatch(
          /refuses to delete every row of bill/,
        );
        expect((await failure(write(`update bill set dept = 0 ${where}`))).message).toMatch(/refuses to update/);
      }
      expect(await database.run('select id from bill where dept > 0')).toHaveLength(3);
      expect(await withInterceptorIgnore({ blockAttack: true }, () => write('delete from bill'))).toBe(3);
    });

    test('lets a real condition pass', async () => {
      const { write } = await open(blockAttack());
      const counts = {
        '1 = 2': 0,
        'id != 1': 2,
        '1 = 1 and id = 2': 1,
        'id between 1 and 1': 1,
        '#{a} = #{b}': 0,
        '(id = 1) or (id = 2)': 2,
      };
      for (const [where, count] of Object.entries(counts))
        expect([where, await write(`update bill set dept = 0 where ${where}`, { a: 1, b: 2 })]).toEqual([where, count]);
    });

    test('sees the SQL of the plugins before it', async () => {
      const tenants = tenantLine({ tenantId: () => 1 });
      expect((await failure((await open(blockAttack(), tenants)).write('delete from bill'))).message).toMatch(
        /refuses/,
      );
      expect(await (await open(tenants, blockAttack())).write('delete from bill')).toBe(2);
    });
  });

  describe('dynamicTableName', () => {
    const toOld = dynamicTableName((table) => (table === 'bill' ? 'bill_old' : table));

    test('renames a table and what refers to it, and nothing else', async () => {
      const { read, write } = await open(toOld);
      const quoted = database.name === 'mysql' ? '`bill`' : '"bill"';
      expect(await read(`select ${quoted}.bill from ${quoted} where bill <> 'bill'`)).toEqual(['old']);
      expect(await read('select bill.bill from bill as bill')).toEqual(['old']);
      expect(await write(`delete ${database.name === 'mysql' ? 'bill ' : ''}from bill where bill.id = 1`)).toBe(1);
      expect(await database.run('select id from bill_old')).toEqual([]);
    });

    test('refuses a name that would then mean two things, or that is no name', async () => {
      const { read } = await open(toOld);
      for (const other of ['bill_old where bill_old.id = bill.id', '(select 1 as id) bill where bill.id = 1'])
        expect((await failure(read(`select bill from bill where exists (select 1 from ${other})`))).message).toMatch(
          /also stands for/,
        );
      for (const name of ['bill where 1 = 1 -- ', '', undefined]) {
        const bad = await open(dynamicTableName(() => name as string));
        expect((await failure(bad.read('select bill from bill'))).message).toMatch(/must give a name/);
      }
    });
  });
});
