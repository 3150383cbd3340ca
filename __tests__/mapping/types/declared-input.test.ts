import { defineExample, type FactoryOptions, type Plugin } from '../../../lib';
import { describeOn, describeOnAll } from '../../support/databases';
import { connect, failure, load, mapper } from '../../support/factories';

const types = {
  Sort: { enum: ['id', 'name'] },
  Form: {
    properties: {
      ...{ age: 'Integer', id: 'Long', tiny: 'Byte', name: 'String', active: 'Boolean', amount: 'BigDecimal' },
      ...{ made: 'java.util.Date', stamp: 'Instant', sort: 'Sort', grid: 'List<Integer>' },
    },
  },
};

/** The SQL and the values that a database would get. */
async function sent(statement: string, parameter: unknown, options: FactoryOptions = {}) {
  let call = { sql: '', values: [] as readonly unknown[] };
  const prepare: Plugin['prepare'] = ({ sql, values }) => {
    call = { sql: sql.trim(), values };
    return { sql: 'select 1', values: [] };
  };
  const dataSource = { url: 'sqlite::memory:', timeZone: '+08:00' };
  const { session } = await load({
    types,
    dataSource,
    mappers: [mapper(statement)],
    plugins: [{ prepare }],
    ...options,
  });
  await session.selectList('s', parameter);
  return call;
}

const renderForm = (body: string, form: object, options?: FactoryOptions) =>
  sent(`<select id="s" parameterType="Form">select ${body}</select>`, form, options);

describe('an expression sees the value that would be bound', () => {
  test.each([
    ['active', { active: '0' }, false],
    ['active', { active: 'FALSE' }, false],
    ['active', { active: '' }, false],
    ['!active', { active: ' ' }, true],
    ["active != null and active != ''", { active: '' }, false],
    ['active == true', { active: 5 }, true],
    ['age + 1 == 8', { age: '007' }, true],
    ["name == 'false'", { name: false }, true],
    ['made.time == 1709287200000L', { made: '2024-03-01T18:00:00+08:00' }, true],
    ["age != null and age != ''", { age: '' }, false],
    ["age != null and age != '' or age == 0", { age: '' }, false],
    ["age != 'all' and age > 3", { age: 'all' }, false],
  ])('%s of %j is %s', async (test, form, holds) => {
    expect((await renderForm(`<if test="${test}">yes</if>`, form)).sql).toBe(holds ? 'select  yes' : 'select');
  });

  test.each([
    ['id = ${id}', { id: '1 or 1 = 1' }, 'no Long'],
    ['id = ${id}', { id: ['1 or 1 = 1'] }, 'no Long'],
    ['order by ${sort}', { sort: 'password' }, 'no constant'],
    ['<if test="active">yes</if>', { active: 'no' }, 'no Boolean'],
    ['<if test="age == 0">yes</if>', { age: false }, 'no Integer'],
  ])('%s refuses %j', async (body, form, cause) => {
    expect((await failure(renderForm(body, form))).message).toContain(cause);
  });
});

test('a refusal names the placeholder and the type, and never the value', async () => {
  const { message, name } = await failure(renderForm('#{age}', { age: 'hunter2' }));
  expect([name, message]).toEqual(['ConversionError', expect.stringMatching(/#\{age\}.*no Integer.*\n.*t\.s/)]);
  expect(message).not.toContain('hunter2');
  expect((await failure(renderForm('#{age}', { age: '' }))).message).toContain('pass null');
  for (const made of [new Date(NaN), 2024, 1709287200]) await failure(renderForm('#{made}', { made }));
});

test('what a select gives can be passed back', async () => {
  const form = { tiny: 200, id: '18446744073709551615', age: '007', made: '0000-00-00 00:00:00' };
  expect((await renderForm('#{tiny} #{id} #{age} #{made}', form)).values).toEqual([
    200,
    2n ** 64n - 1n,
    '007',
    form.made,
  ]);
  const { values } = await renderForm('#{stamp}', { stamp: '2024-03-01 10:00:00.123456+00' });
  expect(values).toEqual(['2024-03-01 18:00:00.123456']);
});

test('a type handler gets the converted value, and any form of its own', async () => {
  const typeHandlers = { EchoHandler: { toDatabase: (value: unknown) => `${typeof value} ${String(value)}` } };
  const body = ['active', 'age', 'made', 'amount'].map((name) => `#{${name},typeHandler=EchoHandler}`).join();
  const { values } = await renderForm(body, { active: 'false', age: '3', made: 5, amount: 'ten' }, { typeHandlers });
  expect(values).toEqual(['boolean false', 'number 3', 'number 5', 'string ten']);
});

test('a scalar parameterType binds plain SQL, as in Java, and is only a hint beside dynamic SQL', async () => {
  const plain = (id: unknown) => sent('<select id="s" parameterType="long">#{id}</select>', id);
  const dynamic = (id: unknown) => sent('<select id="s" parameterType="long">#{id}<if test="true"/></select>', id);
  for (const id of ['1,2', 'abc', true]) expect((await failure(plain(id))).message).toContain('no Long');
  expect([(await plain('12')).values, (await dynamic('abc')).values]).toEqual([['12'], ['abc']]);
  expect((await failure(dynamic('undefined'))).message).toContain('no number');
  expect((await failure(renderForm('#{n,jdbcType=DECIMAL}', { n: 'NaN' }))).message).toContain('no number');
});

test('huge and deep values are refused', async () => {
  let deep: unknown = [];
  for (let depth = 0; depth < 50_000; depth++) deep = [deep];
  for (const amount of ['1e999999999', '1e9999', `${'1'.repeat(100_000)}x`, '1'.repeat(200_000)])
    expect((await failure(renderForm('#{amount}', { amount }))).name).toBe('ConversionError');
  for (const name of ['grid', 'other', 'age'])
    expect((await failure(renderForm(`#{${name}}`, { [name]: deep }))).name).toBe('ConversionError');
});

test('a loop meets the limit of parameters before it has gone through its items', async () => {
  let read = 0;
  const list = Array.from({ length: 50_000 }, () => ({
    get id() {
      return ++read;
    },
  }));
  const loop = (body: string) => renderForm(`<foreach collection="list" item="v">${body}</foreach>`, { list });
  expect([(await failure(loop('#{v.id}'))).name, read]).toEqual(['LimitError', 0]);
  expect([(await failure(loop('<if test="v.id > 0">#{v.id}</if>'))).name, read]).toEqual(['LimitError', 32_767]);
  expect((await loop('<if test="v.id % 2 == 0">#{v.id}</if>')).values).toHaveLength(25_000);
});

describeOnAll('a login', (database) => {
  beforeAll(() =>
    database.run(
      'create table account (id int, pin varchar(9), made timestamp null)',
      "insert into account values (1, 'kqzv', null), (2, '7up', null), (3, '12', null)",
    ),
  );
  const select = (attributes: string, where: string) =>
    `<select id="s" resultType="int" ${attributes}>select id from account where ${where}</select>`;

  test.each([
    ['parameterType="string"', 'pin = #{pin}'],
    ['parameterType="string"', '<if test="pin != null">pin = #{pin}</if>'],
    ['', 'pin = #{pin,jdbcType=VARCHAR}'],
    ['', 'pin = #{pin,javaType=string}'],
  ])('is not passed by a flag or a number under %s %s', async (attributes, where) => {
    const { session } = await connect(database, select(attributes, where));
    for (const pin of [false, true, 0, 7]) expect(await session.selectList('s', { pin }).catch(() => [])).toEqual([]);
    expect(await session.selectList('s', { pin: 12 })).toEqual([3]);
  });

  test('still takes a number where parameterType says String by mistake', async () => {
    const { session } = await connect(database, select('parameterType="string"', 'id + 0 = #{id} limit #{id}'));
    expect(await session.selectList('s', 2)).toEqual([2]);
  });

  test("an Example with no shape has the types of its result map's columns", async () => {
    const Example = defineExample<any>()({ id: 'id', pin: 'pin' });
    const { session } = await connect(
      database,
      `<resultMap id="BaseResultMap" type="Account">
        <id property="id" column="id" jdbcType="INTEGER"/><result property="pin" column="pin" jdbcType="VARCHAR"/></resultMap>` +
        select('', '<foreach collection="oredCriteria[0].criteria" item="c">${c.condition} #{c.value}</foreach>'),
    );
    const find = (method: string, value: unknown) => {
      const example = new Example();
      example.createCriteria()[method]!(value as never);
      return session.selectList('s', example);
    };
    expect([await find('andPinEqualTo', 0), await find('andIdEqualTo', '2')]).toEqual([[], [2]]);
    expect((await failure(find('andPinEqualTo', false))).message).toContain('no String');
    expect((await failure(find('andIdEqualTo', '1,2'))).message).toContain(
      database.name === 'postgresql' ? '22P02' : 'no Integer',
    );
  });

  test("a date's JSON keeps its instant under jdbcType=TIMESTAMP", async () => {
    const { session } = await connect(
      database,
      `<update id="set">update account set made = #{made,jdbcType=TIMESTAMP} where id = 1</update>
      <select id="get" resultType="date">select made from account where id = 1</select>`,
      { dataSource: { url: database.url, timeZone: '+08:00' } },
    );
    await session.update('set', { made: '2024-03-01T10:00:00.000Z' });
    expect(await session.selectOne('get')).toEqual(new Date('2024-03-01T10:00:00Z'));
  });
});

describeOn(['postgresql'], 'an array', (database) => {
  test.each(['json', 'jsonb'])('is never stored as %s', async (type) => {
    await database.run(`create table in_${type} (doc ${type})`);
    const { session } = await connect(database, `<insert id="s">insert into in_${type} values (#{doc})</insert>`);
    for (const doc of [[], [], new Set(), ['a']])
      expect((await failure(session.insert('s', { doc }))).message).toContain('where JSON is wanted');
    expect(await session.insert('s', { doc: '[]' })).toBe(1);
  });
});
