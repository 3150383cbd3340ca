import { paginate, paging, type Plugin } from '../../../../lib';
import { blockAttack, dataPermission, dynamicTableName, tenantLine } from '../../../../lib/plus';
import { describeOnAll } from '../../../support/databases';
import { connect, failure } from '../../../support/factories';

const RAW = '<select id="read" resultType="int">${sql}</select><update id="write">${sql}</update>';

describe('dynamicTableName on SQL that is no query or write', () => {
  /** It renames every table, so that it shows whatever is taken for one. */
  const plugin = dynamicTableName((table) => `${table}_9`);
  const sent = async (sql: string, system = 'mysql') =>
    (await plugin.finalSql!({ sql, values: [], statement: {}, database: { system } } as any))?.sql ?? sql;

  // `@` marks where a name must change.
  test.each([
    'create table if not exists `log@` (id int, at timestamp on update current_timestamp, y int as (extract(year from at)))',
    'create temporary table shop.log@ like model',
    'create table log@ as select a.id from other@ a, third@ where a.id in (select id from log@)',
    'create table log@ (id int) select id from other@',
    'alter table log@ add column note text, drop column id, rename column a to b',
    'drop table if exists log@, shop.other@ cascade',
    'create unique index by_id on log@ (id, at)',
    'drop index by_id on log@',
    'optimize table log@, other@',
    'lock tables log@ read, other@ write',
    'show full columns from log@',
    'show create table log@',
    'describe log@',
    'explain select id from log@',
    'call rotate(1, log)',
    '{call rotate(1)}',
    'set foreign_key_checks = 0',
    'show tables',
    'begin',
    'postgresql: create table log@ partition of logs for values from (1) to (9)',
    'postgresql: create index concurrently on only log@ using btree (id)',
    "postgresql: comment on column public.log@.id is 'from log'",
    'postgresql: vacuum (analyze) log@',
    'postgresql: lock table log@ in exclusive mode',
    'postgresql: drop index by_id',
    'sqlite: create virtual table log@ using fts5(body)',
  ])('%s', async (written) => {
    const [system, sql] = /^(?:(\w+): )?(.*)/.exec(written)!.slice(1);
    expect(await sent(sql!.replaceAll('@', ''), system)).toBe(sql!.replaceAll('@', '_9'));
  });

  test.each([
    'create table child (id int references log (id))',
    'alter table other rename to log',
    'alter table other rename log',
    'rename table other to log',
    'rename table a to b, log to c',
    'create view log as select 1',
    'drop view if exists other, log',
    'create trigger t after update on log for each row set @n = 1',
    'create procedure p() begin delete from log; end',
    'create procedure p() begin update a, log set n = 1; end',
    'call rotate((select max(id) from (a, log)))',
    'set @n = (select count(*) from a join b on a.id = b.id, log)',
    'set statement max_statement_time = 1 for insert into log values (1)',
    'set statement max_statement_time = 1 for update log set n = 1',
    'set statement max_statement_time = 1 for truncate log',
    'alter table other exchange partition p with table log',
    'create event e on schedule every 1 day do truncate log',
    'begin not atomic select 1; end',
    "prepare s from 'delete from log'",
    "load data infile 'x' into table log",
  ])('refuses to guess in: %s', async (sql) => {
    const { finalSql } = dynamicTableName((table) => (table === 'log' ? 'log_9' : table));
    const call = { sql, values: [], statement: {}, database: { system: 'mysql' } } as any;
    expect((await failure(async () => finalSql!(call))).message).toMatch(/nothing tells whether log|not known/);
  });
});

describeOnAll('SQL that Java runs under its filters', (database) => {
  beforeAll(() =>
    database.run(
      'create table leaf (id int, n int, tenant_id int)',
      'insert into leaf values (1, 5, 1), (2, 5, 1), (3, 5, 2)',
    ),
  );
  async function open(...plugins: Plugin[]) {
    const { session } = await connect(database, RAW, { settings: { textSubstitution: 'raw' }, plugins });
    return {
      read: (sql: string) => session.selectList('t.read', { sql }),
      write: (sql: string) => session.update('t.write', { sql }),
    };
  }

  test('may make, fill and drop the table that takes the place of another', async () => {
    const { read, write } = await open(dynamicTableName((table) => (table === 'leaf' ? 'leaf_9' : table)));
    await write('create table if not exists leaf (id int)');
    await write('create index by_id on leaf (id)');
    await write('insert into leaf values (7)');
    await write('create table twig as select id from leaf');
    await write('drop table if exists leaf');
    expect(await read('select id from twig')).toEqual([7]);
    await failure(read('select id from leaf'));
    expect(await database.run('select id from leaf')).toHaveLength(3);
  });

  test.each([
    "select id --it's the key, isn't it?\n from leaf\n--where id = 1\norder by id",
    "select id from leaf --it's all\norder by id",
    'select id from leaf where n = 5 --and id = 1\n-------\norder by id --1.排序',
    'select id from leaf // every one\norder by id',
    "select id from leaf where '//x' <> '--x'\n  //limit 1\norder by id",
  ])('may have the comments of %j', async (sql) => {
    const tenants = await open(blockAttack(), tenantLine({ tenantId: () => 1 }), paging());
    expect(await tenants.read(sql)).toEqual([1, 2]);
    const page = await paginate({ pageNum: 1, pageSize: 1, orderBy: 'id desc' }, () => tenants.read(sql));
    expect(page).toMatchObject({ list: [2], total: 2 });
    for (const idle of [tenantLine({ tenantId: () => 1, ignoreTable: () => true }), dataPermission(() => null)])
      expect(await (await open(idle)).read(sql)).toEqual([1, 2, 3]);
  });

  if (database.name === 'mysql') {
    test('keeps the difference that MySQL reads in two minus signs', async () => {
      const { read } = await open(tenantLine({ tenantId: () => 2 }));
      for (const sum of ['id--5', 'id --n', 'id\n--5', 'id\n--(n)', 'id--5 和'])
        expect(await read(`select ${sum} from leaf`)).toEqual([8]);
    });
  }
});
