import { Mapper, type Plugin } from '../../../../lib';
import { BaseMapper, dataPermission, Service, tenantLine, UpdateWrapper, type TenantId } from '../../../../lib/plus';
import { describeOnAll } from '../../../support/databases';
import { connect, failure } from '../../../support/factories';

const RAW = '<select id="read" resultType="string">${sql}</select><update id="write">${sql}</update>';

@Mapper('Desks')
class Desks extends BaseMapper<any>('Desk') {}
const types = {
  Desk: { properties: { id: 'int', tenantId: 'String' }, table: { id: { property: 'id', type: 'INPUT' as const } } },
};

test('tenantLine takes only true or false for checkWrites', () => {
  expect(() => tenantLine({ tenantId: () => 1, checkWrites: 'yes' as any })).toThrow(/checkWrites takes true or false/);
});

describeOnAll("the values of a filter's columns", (database) => {
  async function open(...plugins: Plugin[]) {
    const options = { settings: { textSubstitution: 'raw' as const }, plugins, types, mappers: [Desks] };
    const { session, factory } = await connect(database, RAW, options);
    return {
      factory,
      read: (sql: string) => session.selectList('t.read', { sql }),
      write: (sql: string, values = {}) => session.update('t.write', { sql, own: 1, other: 2, none: null, ...values }),
    };
  }

  describe('checkWrites', () => {
    const checking = (id: TenantId = 1) =>
      open(tenantLine({ tenantId: () => id, checkWrites: true, ignoreTable: (table) => table === 'lobby' }));
    const reset = () =>
      database.run(
        'delete from desk',
        'delete from lobby',
        "insert into desk values (1, '1'), (2, '2')",
        "insert into lobby values (1, '2')",
      );
    const tenants = async () =>
      (await database.run('select id, tenant_id from desk order by id')).map((row) => `${row.id}:${row.tenant_id}`);
    beforeAll(() =>
      database.run(
        ...['desk', 'lobby'].map((name) => `create table ${name} (id int primary key, tenant_id varchar(20))`),
      ),
    );
    beforeEach(reset);

    const upsert =
      database.pick({ mysql: 'on duplicate key update', postgresql: '', sqlite: '' }) ||
      'on conflict (id) do update set';
    /** `@` stands for the tenant that is named. */
    const FORMS = [
      'insert into desk (id, tenant_id) values (3, @)',
      "insert into desk (TENANT_ID, id) values ('1', 3), ((@), 4)",
      'insert into desk (id, tenant_id) select id + 10, @ from lobby',
      'insert into desk (id, tenant_id) select 3, #{none} union all select 4, @ as named',
      `insert into desk (id) values (1) ${upsert} tenant_id = @`,
      'update desk set id = id, tenant_id = @ where id = 1',
      ...database.pick({
        mysql: [
          'insert into desk set id = 3, `tenant_id` = @',
          'update lobby l join desk d on d.id = l.id set l.id = 1, d.tenant_id = @',
          'update desk set desk.tenant_id := @',
        ],
        postgresql: [
          'update desk as d set (id, "tenant_id") = row(1, @)',
          'with moved as (update desk set tenant_id = @ returning id) update lobby set id = id',
          'merge into desk d using lobby l on d.id = l.id when matched then update set tenant_id = @',
          'merge into desk d using lobby l on d.id = l.id + 5 when not matched then insert (id, tenant_id) values (6, @)',
        ],
        sqlite: [
          'update desk set (id, [tenant_id]) = (1, @)',
          "insert into desk (id, tenant_id, tenant_id) values (3, '1', @)",
          "update desk set 'tenant_id' = @ from lobby",
        ],
      }),
    ];

    test.each(FORMS)("takes only the caller's tenant in: %s", async (form) => {
      const { write } = await checking(form.includes('union') ? '1' : 1);
      for (const named of ['#{other}', '2', "'2'", "'01'", "'1 '", '-1'])
        expect((await failure(write(form.replace('@', named)))).message).toMatch(/to another tenant/);
      for (const named of [
        '1 + 1',
        '01',
        '1.0',
        'null',
        '(select 2)',
        "'1' '2'",
        'coalesce(#{other}, 1)',
        '#{own} + 1',
      ])
        expect((await failure(write(form.replace('@', named)))).message).toMatch(/can't tell which tenant/);
      expect(await tenants()).toEqual(['1:1', '2:2']);
      for (const named of ['#{own}', '#{none}', '1', "'1'"]) {
        await write(form.replace('@', named));
        expect((await tenants()).filter((row) => !row.endsWith(':1'))).toEqual(['2:2']);
        if (/insert/.test(form)) await database.run('delete from desk where id > 2');
      }
    });

    test("takes a tenant's own column, and no other", async () => {
      const { write } = await checking();
      const incoming = database.name === 'mysql' ? 'values(tenant_id)' : 'excluded.tenant_id';
      await write('insert into desk (id, tenant_id) select id + 10, tenant_id from desk');
      await write(
        'insert into desk (id, tenant_id) select d.id + 20, d.tenant_id from desk d left join lobby l on 1 = 0',
      );
      await write(`insert into desk (id, tenant_id) values (1, #{own}) ${upsert} tenant_id = ${incoming}`);
      await write('update desk set tenant_id = tenant_id');
      await write("update lobby set tenant_id = '2'");
      const unproven = [
        'insert into desk (id, tenant_id) select 3, tenant_id from lobby',
        'insert into desk (id, tenant_id) select 3, desk.tenant_id from lobby desk',
        'insert into desk (id, tenant_id) select 3, l.tenant_id from desk d, lobby l',
        'insert into desk (id, tenant_id) select 3, d.tenant_id from lobby l left join desk d on 1 = 0',
        'insert into desk (id, tenant_id) select 3, d.tenant_id from desk d right join lobby l on 1 = 0',
        'insert into desk (id, tenant_id) select 3, tenant_id from lobby natural left join desk',
        'insert into desk (id, tenant_id) select 3, id as tenant_id from desk',
        'insert into desk (id, tenant_id) select 3, d.tenant_id from (select 2 as tenant_id) d',
        'insert into desk (id, tenant_id) select * from lobby',
        "insert into desk values (3, '1')",
        `insert into desk (id) values (1) ${upsert} tenant_id = ${incoming.replace('tenant_id', 'id')}`,
        ...database.pick({
          mysql: [
            'update desk d, lobby l set d.tenant_id = l.tenant_id',
            'insert into desk (id) values (1) as n (tenant_id) on duplicate key update tenant_id = n.tenant_id',
            'insert into desk (id) select 1 from lobby excluded on duplicate key update desk.tenant_id = excluded.tenant_id',
          ],
          postgresql: [
            'update desk set (id, tenant_id) = (select 1, 1 union select 1, 2)',
            'insert into desk (id, tenant_id) select (l).*, 1 from lobby l',
            'merge into desk using lobby on false when not matched then insert (id, tenant_id) values (3, tenant_id)',
          ],
          sqlite: ['update desk set rowid = 9', 'update desk set (id, tenant_id) = (select 1, 2)'],
        }),
      ];
      for (const sql of unproven)
        expect([sql, (await failure(write(sql))).message]).toEqual([
          sql,
          expect.stringMatching(/can't tell which tenant/),
        ]);
      expect(await tenants()).toEqual(['1:1', '2:2', '11:1', '21:1', '31:1']);
    });

    test('checks entities, wrappers and each write of a batch', async () => {
      const { factory, write } = await checking(1n);
      const desks = factory.getMapper(Desks);
      const refused = [
        () => desks.updateById({ id: 1, tenantId: '01' }),
        () => desks.update(new UpdateWrapper().set('tenant_id', 2)),
        () => desks.update(new UpdateWrapper().setSql('tenant_id = {0}', 2)),
        () => desks.update({ tenantId: '1' }, new UpdateWrapper().setSql('tenant_id = 2')),
        () => desks.update(new UpdateWrapper().setIncrBy('tenant_id', 1)),
        () =>
          new Service(desks).saveBatch([
            { id: 3, tenantId: '1' },
            { id: 4, tenantId: '2' },
          ]),
        () => write('update desk set tenant_id = #{yes}', { yes: true }),
      ];
      for (const work of refused) expect((await failure(work)).message).toMatch(/another tenant|which tenant/);
      await desks.insert([{ id: 5, tenantId: '1' }, { id: 6 }]);
      await write('insert into desk (id, tenant_id) values (7, #{own,javaType=double})');
      expect(await tenants()).toEqual(['1:1', '2:2', '5:1', '6:1', '7:1']);
    });
  });

  describe("dataPermission's values", () => {
    const [MINE, NEXT] = [1871234567890123777n, 1871234567890123778n];
    beforeAll(() =>
      database.run(
        `create table card (note varchar(9), word varchar(30), big bigint, wide decimal(20), flag ${database.name === 'mysql' ? 'bit(1)' : 'int'})`,
        'create index by_flag on card (flag)',
        `insert into card values ('a', '${MINE}', ${MINE}, ${MINE}, 0), ('b', '${NEXT}', ${NEXT}, ${NEXT}, 1),
          ('c', '7', 7, 7, 0), ('d', '7a', 0, 0, 1)`,
      ),
    );

    if (database.name === 'mysql') {
      test('match no neighbour, though MySQL compares text with a number as doubles', async () => {
        let condition: any;
        const { read } = await open(dataPermission(() => condition));
        const cases: [string, unknown[], string][] = [
          ...['word', 'big', 'wide', 'coalesce(word, word)', "case when note = 'x' then 0 else big end"].flatMap(
            (column) =>
              [MINE, String(MINE)].flatMap((id): [string, unknown[], string][] => [
                [`${column} = ?`, [id], 'a'],
                [`? <=> ${column} or 1 = 0`, [id], 'a'],
                [`${column} in (?)`, [[id, 7]], 'ac'],
                [`${column} not in (?, ?)`, [id, 7], 'bd'],
                [`not ${column} != ?`, [id], 'a'],
              ]),
          ),
          ['? in (word, note)', [MINE], 'a'],
          ['note in (select c.note from card c where c.word = ?) and big > ?', [MINE, 10], 'a'],
          ['word = ?', [7], 'c'],
          ['big = ?', ['7a'], ''],
          ['? = big or word in (?)', ['nobody', ['7a']], 'd'],
          ['flag = ?', [0], 'ac'],
          ['flag in (?)', [[1]], 'bd'],
          ['big = ?', ['7.0'], 'c'],
          ["json_extract(json_object('n', big), '$.n') = ?", [7], 'c'],
          ['word <> ? && big < 9', [7], 'd'],
          ["date('2024-01-02') + interval 0 second = ? and word <= ?", ['2024-01-02', 10], 'cd'],
        ];
        for (const [sql, values, notes] of cases) {
          condition = { sql, values };
          expect([sql, (await read('select note from card order by note')).join('')]).toEqual([sql, notes]);
        }
      });
    }

    test('may not be an id that has been rounded', async () => {
      let sql = 'big < ?';
      const { read } = await open(dataPermission(() => ({ sql, values: [Number(MINE) * 2] })));
      expect(await read('select note from card')).toHaveLength(4);
      sql = 'big = ?';
      expect((await failure(read('select note from card'))).message).toMatch(/past 2\^53/);
    });

    // The list is written out before any driver sees it, so two databases show enough.
    if (database.server !== 'mariadb' && database.server !== 'sqlite') return;
    test('may be a list that is longer than the stack is deep, or meet a limit', async () => {
      const ids = Array.from({ length: 130_000 }, (_, at) => at + 1);
      const { read } = await open(dataPermission(({ alias }) => ({ sql: `${alias}.big in (?)`, values: [ids] })));
      const answer = await read('select note from card').catch((error) => error.name);
      expect(answer).toEqual(database.name === 'mysql' ? ['c'] : 'LimitError');
    });
  });
});
