import { Mapper } from '../../../lib';
import {
  BaseMapper,
  LambdaQueryWrapper,
  LambdaUpdateWrapper,
  optimisticLocker,
  QueryWrapper,
  UpdateWrapper,
} from '../../../lib/plus';
import { describeOnAll } from '../../support/databases';
import { failure, load } from '../../support/factories';
import { column, withShop, type User } from './shop';

const query = () => new QueryWrapper<User>().select('id').orderByAsc('id');
const messageOf = async (call: Promise<unknown>) => (await failure(call)).message;

describeOnAll("a wrapper's values", (database) => {
  const open = withShop(database);
  const quote = database.pick({ sqlite: '"', mysql: '`', postgresql: '"' });

  test('go as they are where the database reads them rightly', async () => {
    const { users } = await open();
    expect(await users.selectObjs(query().gt('age', 17.5))).toEqual([1, 3]);
    expect(
      await users.selectObjs(
        query()
          .lt('age', 2 ** 40)
          .ge('age', '17.5'),
      ),
    ).toEqual([1, 3]);
    expect(await users.selectObjs(query().eq('gone', false).gt('state', 15))).toEqual([1]);
  });

  test('are refused where a write would store something else', async () => {
    const { users } = await open();
    for (const [name, value] of [
      ['age', 17.5],
      ['age', 'NaN'],
      ['balance', '1,5'],
      ['state', 'ACTIV'],
    ] as const)
      for (const wrapper of [new UpdateWrapper<any>(), new LambdaUpdateWrapper<any>()])
        expect(await messageOf(users.update(wrapper.set(name, value).eq('id', 1)))).toContain("can't be bound");
    for (const tags of ['["elm"]', { 0: 'elm' }, [['elm']], 7] as any[])
      expect(await messageOf(users.updateById({ id: 1, tags }))).toContain("can't be bound");
    const setTags = (...args: [unknown, string?]) =>
      users.update(new UpdateWrapper<User>().set('tags', ...args).eq('id', 1));
    for (const text of ['elm', '{"a":1}', 7]) expect(await messageOf(setTags(text))).toContain('nor its JSON');
    expect(await messageOf(setTags('["elm"]', 'typeHandler=JacksonTypeHandler'))).toContain('not its JSON text');
    await setTags('["elm"]');
    expect(await users.selectById(1)).toMatchObject({ tags: ['elm'] });
    for (const id of ['undefined', 'NaN', 1.5] as any[]) await failure(users.deleteByIds([id]));
    expect(await column(database, 'age')).toEqual([31, 17, 31, 50]);
  });

  test("have the type of the table that a column's alias stands for", async () => {
    await database.run(
      'drop table if exists history',
      'create table history (id varchar(9), user_id int, state varchar(9))',
      "insert into history values ('h1', 2, 'ACTIVE')",
    );
    const select = (id: string, from: string) =>
      `<select id="${id}" resultType="int">select distinct u.id from ${from} \${ew.customSqlSegment}</select>`;
    const { factory } = await open(
      {},
      select('joined', 'users as u left join history h on h.user_id = u.id left join note n on n.user_id = u.id') +
        select('derived', '(select * from users) u'),
    );
    const ids = (id: string, name: string, value: unknown) =>
      factory.session.selectList(id, { ew: new QueryWrapper().eq(name, value).lt('u.id', 4) });
    for (const name of ['u.state', 'u.STATE', ` u.${quote}state${quote} `, `${quote}u${quote}.state`]) {
      expect(await ids('joined', name, 'ACTIVE')).toEqual([1]);
      expect(await ids('derived', name, 'ACTIVE')).toEqual([1]);
    }
    expect([await ids('joined', 'h.state', 'ACTIVE'), await ids('joined', 'h.id', 'h1')]).toEqual([[2], [2]]);
    expect([await ids('joined', 'n.body', 0), await ids('joined', 'body', 0)]).toEqual([[], []]);
    expect(await messageOf(ids('joined', 'n.user_id', '1,2'))).toContain('no Integer');
  });

  test('beside a function of text, match no text by being 0', async () => {
    const { users } = await open();
    for (const value of [0, false])
      expect(await users.selectObjs(query().eq('lower(user_name)', value)).catch(() => [])).toEqual([]);
    expect(await users.selectObjs(query().eq('lower(user_name)', 'bob'))).toEqual([2]);
    expect(await users.selectObjs(query().gt('length(user_name)', 2))).toEqual([1, 2]);
  });

  test('beside a number, make a condition that always holds', async () => {
    const { users } = await open();
    for (const one of [1, '1']) expect(await users.selectObjs(query().eq('1', one))).toEqual([1, 2, 3]);
    expect(await users.selectObjs(query().ne('1', 1))).toEqual([]);
    for (const name of ['1', 'lower(user_name)'])
      expect((await failure(users.deleteByMap({ [name]: 1 }))).name).toBe('UnsafeSubstitutionError');
  });

  test('an empty list or group is an error that says so', async () => {
    const { users } = await open();
    const none = users.selectObjs(query().in('id', []));
    if (database.name === 'sqlite') expect(await none).toEqual([]);
    else expect(await messageOf(none)).toContain('in was given no values');
    for (const method of ['and', 'or', 'nested', 'not'] as const) {
      const wrapper = new QueryWrapper<User>().eq('id', 1)[method]((inner) => inner.eq(false, 'age', 1));
      expect(await messageOf(users.delete(wrapper))).toContain(`${method} was given added no condition`);
    }
  });

  test('a long list keeps its values and their order, in a clone too', async () => {
    const { users, factory } = await open();
    const many = Array.from({ length: 1500 }, (_, at) => at + 2);
    const wrapper = query().ne('age', 0).in('id', many).ne('age', 17);
    expect(await users.selectObjs(wrapper.clone())).toEqual([3]);
    expect(factory.render('shop.Users.selectObjs', { ew: wrapper }).values).toEqual([0, ...many, 17]);
    expect(Object.keys(query().in('id', many).paramNameValuePairs)).toHaveLength(1500);
    if (database.name === 'mysql') return;
    const tooMany = Array.from({ length: 200_000 }, (_, at) => at);
    for (const call of [() => users.selectList(query().notIn('id', tooMany)), () => users.selectByIds(tooMany)])
      expect((await failure(call)).message).toContain('200000 parameters or more');
  });
});

describeOnAll('an entity that has been through JSON', (database) => {
  test('is saved as it was, and its version is checked', async () => {
    const moment = database.pick({ sqlite: 'datetime', mysql: 'datetime(3)', postgresql: 'timestamp' });
    await database.run(`create table visit (id bigint primary key, due ${moment}, seen ${moment})`);
    @Mapper('Visits')
    class Visits extends BaseMapper<any>('Visit') {}
    const properties = { id: 'Long', due: 'LocalDateTime', seen: 'java.util.Date' };
    const { factory } = await load({
      dataSource: { url: database.url, timeZone: '+08:00' },
      mappers: [Visits],
      types: { Visit: { properties, table: { fields: { seen: { version: true } } } } },
      plugins: [optimisticLocker()],
    });
    const visits = factory.getMapper(Visits);
    const due = new Date('2024-03-01T10:00:00.120Z');
    await visits.insert({ id: 1, due, seen: due });
    const json = JSON.stringify(await visits.selectById(1));
    expect([await visits.updateById(JSON.parse(json)), await visits.updateById(JSON.parse(json))]).toEqual([1, 0]);
    expect(await visits.selectByMap({ due: due.toISOString() })).toMatchObject([{ due }]);
  });
});

describeOnAll("an enum's stored form", (database) => {
  test('is known to a wrapper, and read from the smallest column', async () => {
    const tiny = database.pick({ sqlite: 'tinyint(1)', mysql: 'tinyint(1)', postgresql: 'smallint' });
    await database.run(
      `create table crop (id int, coded ${tiny}, placed int, named varchar(9))`,
      "insert into crop values (1, 1, 0, 'SOWN'), (2, 2, 1, 'SOLD')",
    );
    @Mapper('Crops')
    class Crops extends BaseMapper<any>('Crop') {}
    const properties = { id: 'Integer', coded: 'Coded', placed: 'Plain', named: 'Plain' };
    const table = { autoResultMap: true, fields: { placed: { typeHandler: 'EnumOrdinalTypeHandler' } } };
    const stages = ['SOWN', 'SOLD'];
    const types = { Coded: { enum: stages, values: [1, 2] }, Plain: { enum: stages }, Crop: { properties, table } };
    const crops = (await load({ dataSource: database.url, mappers: [Crops], types })).factory.getMapper(Crops);
    const sold = { id: 2, coded: 'SOLD', placed: 'SOLD', named: 'SOLD' };
    for (const name of ['coded', 'placed', 'named']) {
      expect(await crops.selectByMap({ [name]: 'SOLD' })).toEqual([sold]);
      expect(await crops.selectList(new LambdaQueryWrapper<any>().eq(name, 'SOLD'))).toEqual([sold]);
      expect(await messageOf(crops.updateById({ id: 1, [name]: 'SLOD' }))).toContain('no constant');
    }
    expect(await messageOf(crops.selectByMap({ placed: 'SLOD' }))).toContain('no constant');
    expect(await messageOf(crops.selectByMap({ named: 0 }))).toContain('no constant');

    const typeHandlers = { Coded: { fromDatabase: (code: unknown) => stages[Number(code) - 1] } };
    const { factory } = await load({ dataSource: database.url, mappers: [Crops], types, typeHandlers });
    expect(await factory.getMapper(Crops).selectById(2)).toEqual(sold);
  });
});

describe('a column', () => {
  test.each([
    "date_format(made, '%Y-%m')",
    "DATE_FORMAT(o.made,'%Y-%m-%d')",
    'DATE(made)',
    "from_unixtime(made / 1000, '%H')",
    "FIELD(status, 'NEW', 'PAID')",
    'field(id, 3,1,2)',
    'convert(name using gbk)',
    'cast(code as unsigned)',
    'CAST(price AS DECIMAL(10, 2))',
    'extract(year from made)',
    'substr(made, 1, 7)',
    'ifnull(sum(price * count), 0)',
    '(stock - sold) * price',
    'sort + 0',
    'rand()',
    "doc->>'$.address.city'",
    'count(distinct user_id)',
    'value',
  ])('may be %s', (text) => {
    expect(query().eq(text, 1).getSqlSegment()).toContain(`(${text} = `);
    expect(query().groupBy(text).getSqlSegment()).toContain(`GROUP BY ${text} `);
    expect(query().select(`${text} as x`).getSqlSelect()).toBe(`${text} as x`);
    if (text !== 'value') expect(() => new UpdateWrapper().set(text, 1)).toThrow('must be a name');
  });

  test('of a sort may list several, with directions and tests for null', () => {
    const sql = new QueryWrapper().orderByDesc('top is null, top desc, 2').getSqlSegment();
    expect(sql).toBe(' ORDER BY top is null, top desc, 2 DESC');
  });

  test.each([
    ...[
      '1=1 or id',
      'id or 1',
      'id) or (1',
      'not(id)',
      'not id',
      'true',
      "'a'",
      'id -- ',
      'id--id',
      'id/*',
      'id;',
      '@v',
    ],
    ...[
      'sleep(5)',
      'lower(sleep(5))',
      'x.lower(id)',
      '(select 1)',
      '(select(pin))',
      '(table users)',
      'user()',
      'ifnull(id',
    ],
    ...["if(pin='1',id,age)", 'case when id then 1 end', 'substr(pin,3,1)', 'abs(pin-1234)', "nullif(pin,'1')"],
    ...["concat('a\\',id)", "concat('#{x}')", "concat('${x}')", "concat('?')", 'cast(id as binary(999999999))'],
    `${'('.repeat(4000)}id${')'.repeat(4000)}`,
  ])('may not be %#', (text) => {
    expect(() => query().eq(text, 1)).toThrow('rawSql');
    expect(() => query().orderByAsc(text)).toThrow('rawSql');
  });
});
