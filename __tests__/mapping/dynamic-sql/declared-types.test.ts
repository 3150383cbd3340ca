import {
  defineExample,
  Mapper,
  Params,
  SelectProvider,
  type FactoryOptions,
  type MapperMethod,
  type Plugin,
} from '../../../lib';
import { declarePropertyTypes } from '../../../lib/mapping/types/property-types';
import { describeOnAll, describeOnServers } from '../../support/databases';
import { connect, failure, load, mapper, render } from '../../support/factories';
import { typeSpy } from '../../support/type-spy';

class Line {
  price = '2';
}
class GiftLine extends Line {}

const types = {
  State: { enum: ['NEW', 'PAID'] },
  Line: { class: Line, properties: { price: 'BigDecimal' } },
  Order: {
    properties: {
      total: 'BigDecimal',
      rate: 'double',
      code: 'string',
      placed: 'LocalDateTime',
      state: 'State',
      line: 'Line',
      lines: 'List<Line>',
      days: 'Set<LocalDate>',
      rates: 'double[]',
      byDay: 'Map<LocalDate, List<BigDecimal>>',
      byCount: 'Map<Integer, Double>',
      extra: 'Object',
    },
  },
};
const ORDER = {
  total: '2',
  rate: 2,
  code: '2',
  placed: new Date(0),
  state: 'PAID',
  line: { price: '2' },
  lines: [{ price: '2' }],
  days: new Set(['2024-02-29']),
  rates: [2],
  byDay: new Map([['2024-02-29', ['2']]]),
  byCount: { 5: 2 },
  extra: new GiftLine(),
};

async function spyOn(statements: string, options: FactoryOptions = {}) {
  const { plugin, calls } = typeSpy();
  const mappers = [mapper(statements), ...(options.mappers ?? [])];
  const loaded = await load({ types, dataSource: 'sqlite::memory:', plugins: [plugin], ...options, mappers });
  return { ...loaded, calls, typesSent: () => calls.at(-1)!.types.join(' ') };
}

async function typesOf(body: string, parameter: unknown, parameterType = 'map') {
  const { session, typesSent } = await spyOn(`<select id="s" parameterType="${parameterType}">${body}</select>`);
  await session.selectList('s', parameter);
  return typesSent();
}

const each = (collection: string, body: string) =>
  `<foreach collection="${collection}" index="k" item="v">${body}</foreach>`;

test.each([
  [
    '#{total} #{rate} #{code} #{placed} #{line.price} #{lines[0].price}',
    'decimal double string localDateTime decimal decimal',
  ],
  ['#{byDay[2024-02-29][0]} #{rates[0]} #{_parameter.total}', 'decimal double decimal'],
  ['#{total,javaType=string} #{extra.price}', 'string decimal'],
  [each('lines', '#{k} #{v.price}'), 'int decimal'],
  [each('days', '#{v}') + each('rates', '#{v}'), 'localDate double'],
  [each('byDay', `#{k} ${each('v', '#{v}')}`), 'localDate decimal'],
  [each('byCount', '#{k} #{v}') + each('byCount.entrySet()', '#{v}'), 'int double double'],
  [each('byDay.keys', '#{v}') + each('byCount.values()', '#{v}'), 'localDate double'],
  [each('lines.{price}', '#{v}') + each('lines.subList(0, 1)', '#{v.price}'), 'decimal decimal'],
  [each('code == null ? null : rates', '#{v}') + each('{total, total + 1}', '#{v}'), 'double decimal decimal'],
  [each('lines', '<bind name="twice" value="v.price * 2"/> #{twice}'), 'decimal'],
  ['<bind name="l" value="lines.get(0)"/> <bind name="p" value="line.getPrice()"/> #{l.price} #{p}', 'decimal decimal'],
  [`<bind name="total" value="'' + total"/> <bind name="code" value="rate"/> #{total} #{code}`, 'string double'],
  ['<if test="(x = total * 2) > 0">#{x}</if>', 'decimal'],
])('under a shape, %s binds %s', async (body, expected) => {
  expect(await typesOf(body, ORDER, 'Order')).toBe(expected);
});

test("an instance has its class's shape, wherever it is, and a later call does not inherit it", async () => {
  const { session, typesSent } = await spyOn(`<select id="s">#{price} ${each('list', '#{v.price}')}</select>`);
  const list = [new Line(), { price: '2' }, new GiftLine()];
  await session.selectList('s', Object.assign(new Line(), { list }));
  expect(typesSent()).toBe('decimal decimal string decimal');
  await session.selectList('s', { price: '2', list: [] });
  expect(typesSent()).toBe('string');
});

test('an object can say the types of its own values', async () => {
  const pairs = declarePropertyTypes({ a: '9', b: '10' }, new Map([['a', 'BigDecimal']]));
  expect(await typesOf('<if test="ew.pairs.b > ew.pairs.a">#{ew.pairs.a} #{ew.pairs.b}</if>', { ew: { pairs } })).toBe(
    'decimal string',
  );
});

test.each([
  ['BigDecimal', '#{any}', '2', 'decimal'],
  ['double', '<bind name="half" value="_parameter / 2"/> #{half} #{v}', 2, 'double double'],
  ['long', each('list', '#{v}'), [2], 'long'],
  ['Line', each('list', '#{v.price}'), [{ price: '2' }], 'decimal'],
  ['string', each('array', '#{v}'), [2, '2'], 'int string'],
  ['int', '#{code}', { code: '7' }, 'string'],
  ['long', '#{id}', '9007199254740993', 'long'],
])('parameterType="%s" counts where it fits, in %s', async (parameterType, body, parameter, expected) => {
  expect(await typesOf(body, parameter, parameterType)).toBe(expected);
});

describe("a statement's own placeholders", () => {
  const covers = '<if test="o.paid >= o.due">covered</if>';
  const parameter = { o: { paid: '9.00', due: '10.00' }, list: [{ paid: '9.00', due: '10.00' }] };

  test.each(['javaType=BigDecimal', 'jdbcType=DECIMAL'])('type its expressions by %s', async (declared) => {
    const body = `${covers} #{o.paid,${declared}} #{o.due,${declared}}`;
    expect((await render(body, parameter)).sql).toBe('? ?');
    const loop = (inside: string) => `<foreach collection="list" item="o">${inside}</foreach>`;
    expect((await render(`${loop(body)} ${loop(covers)} ${covers}`, parameter)).sql).toBe('? ? covered covered');
  });

  test('never make a test for blank text drop a zero, or a code lose its zeros, by a jdbcType alone', async () => {
    const body = `<if test="n != '' and n != null"><if test="n">\${n} #{n,jdbcType=DECIMAL}</if></if>`;
    expect((await render(body, { n: '0.00' })).sql).toBe('0.00 ?');
    expect((await render(body, { n: '007' })).sql).toBe('007 ?');
    expect(await typesOf('#{n,jdbcType=INTEGER} #{n,javaType=long}', { n: '007' })).toBe('string string');
  });
});

test('undeclared strings are ordered as text, with one warning where their numbers disagree', async () => {
  const select = (id: string) => `<select id="${id}" parameterType="${id}"><if test="code > other">after</if></select>`;
  const { factory, warnings } = await load({ types, mappers: [mapper(select('map') + select('Order'))] });
  const sqlFor = (id: string, code: string, other: string) => factory.render(id, { code, other }).sql;
  expect([sqlFor('Order', '9', '10'), sqlFor('map', '2', '1'), sqlFor('map', 'b', 'a'), warnings]).toEqual([
    'after',
    'after',
    'after',
    [],
  ]);
  expect([sqlFor('map', '9.00', '10.00'), sqlFor('map', '9', '10')]).toEqual(['after', 'after']);
  expect(warnings).toEqual([expect.stringMatching(/^t\.xml:1:\d+: in t\.map, .*Declare them as BigDecimal/)]);
});

test.each<[MapperMethod['params'], string, unknown[], string]>([
  [
    [{ name: 'n', type: 'double' }, { type: 'Line' }],
    '#{n} #{param1} #{arg1.price}',
    [2, { price: '2' }],
    'double double decimal',
  ],
  [[{ name: 'ns', type: 'List<BigDecimal>' }], each('ns', '#{v}') + each('list', '#{v}'), [['2']], 'decimal decimal'],
  [[{ type: 'double' }], '#{n}', [2], 'double'],
  [[{ type: Line }], '#{price}', [{ price: '2' }], 'decimal'],
  [[{ type: 'Set<LocalDate>' }], each('collection', '#{v}'), [ORDER.days], 'localDate'],
])('the params %j type %s', async (params, body, args, expected) => {
  const { session, typesSent } = await spyOn(`<select id="s">${body}</select>`);
  await session.getMapper('t', { s: { params } }).s!(...args);
  expect(typesSent()).toBe(expected);
  await session.getMapper('t', { s: { params: params!.map((param: any) => param.name ?? null) } }).s!(...args);
  expect(typesSent()).toMatch(/^(int|string| )+$/);
});

test('a provider gets plain arguments, and its SQL their types', async () => {
  @Mapper('provided')
  class Provided {
    @SelectProvider((n: number) => `select #{n}, ${n + 1}`)
    @Params({ name: 'n', type: 'double' })
    named!: (n: number) => Promise<unknown[]>;

    @SelectProvider((n: string) => `select #{n}, ${n.length}`)
    @Params({ type: 'BigDecimal' })
    lone!: (n: string) => Promise<unknown[]>;
  }
  const { session, calls } = await spyOn('', { mappers: [Provided] });
  await session.getMapper(Provided).named(2);
  await session.getMapper(Provided).lone('2');
  expect(calls.map((call) => call.types)).toEqual([['double'], ['decimal']]);
});

test("a <selectKey> sees the argument's type, and gives the key its own", async () => {
  const { plugin, calls } = typeSpy(true);
  const { session } = await spyOn(
    `<update id="s"><selectKey keyProperty="next" order="BEFORE" resultType="BigDecimal">select #{total} + 1</selectKey>
      select #{next}</update>`,
    { plugins: [plugin] },
  );
  await session.getMapper('t', { s: { params: [{ type: 'Order' }] } }).s!({ total: '2' });
  expect(calls).toEqual([
    { values: ['2'], types: ['decimal'] },
    { values: ['3'], types: ['decimal'] },
  ]);
});

test('a type chooses the handler of a bound value, of a constant and of an item', async () => {
  const body = `<bind name="a" value="state"/> <bind name="b" value="@State@NEW"/> #{a} #{b} ${each('{state}', '#{v}')}`;
  const settings = { defaultEnumTypeHandler: 'EnumOrdinalTypeHandler' };
  const { session, calls } = await spyOn(`<select id="s" parameterType="Order">${body}</select>`, { settings });
  await session.selectList('s', ORDER);
  expect(calls[0]!.values).toEqual([1, 0, 1]);
});

test("a generated mapper's criteria, row and key have the types of its BaseResultMap", async () => {
  const OrderExample = defineExample<{ total: string; placed: Date; fee: string; tax: string }>()({
    total: 'total',
    placed: 'placed',
    fee: 'fee',
    tax: { column: 'tax', javaType: 'BigDecimal' },
  });
  const criteria = `<foreach collection="example.oredCriteria[0].criteria" item="c"><choose>
    <when test="c.listValue">${each('c.value', '#{v}')}</when>
    <otherwise>#{c.value} <if test="c.betweenValue">#{c.secondValue}</if></otherwise></choose></foreach>`;
  const { session, typesSent } = await spyOn(`<resultMap id="BaseResultMap" type="Order">
      <id property="placed" column="placed"/><result property="fee" column="fee" jdbcType="DECIMAL"/></resultMap>
    <select id="updateByExample" parameterType="map">#{row.placed,jdbcType=TIMESTAMP} ${criteria}</select>
    <select id="selectByPrimaryKey" parameterType="map">#{placed,jdbcType=TIMESTAMP}</select>`);
  const example = new OrderExample();
  example
    .createCriteria()
    .andTotalIn(['2'])
    .andPlacedBetween(ORDER.placed, ORDER.placed)
    .andFeeEqualTo('2')
    .andTaxLessThan('2')
    .andTotalLike('2');
  await session.selectList('updateByExample', { row: ORDER, example });
  expect(typesSent()).toBe('localDateTime decimal localDateTime localDateTime decimal decimal string');
  await session.selectList('selectByPrimaryKey', ORDER);
  expect(typesSent()).toBe('localDateTime');
});

describeOnServers("a nested select's parameter", (database) => {
  test.each(['eager', 'lazy'])("has its column's type when it is %s, also out of a cache", async (fetchType) => {
    const { plugin, calls } = typeSpy(true);
    const { session } = await connect(
      database,
      `<cache/><resultMap id="m" type="Bill">
        <association property="twice" column="due" select="twice" fetchType="${fetchType}"/>
        <association property="state" column="{due=due,paid=paid}" select="state" fetchType="${fetchType}"/></resultMap>
      <select id="bill" resultMap="m">select 10.00 as due, 9.00 as paid</select>
      <select id="twice" resultType="BigDecimal"><bind name="sum" value="due + due"/>select #{sum}</select>
      <select id="state" resultType="string">select <if test="due > paid">'short'</if><if test="paid >= due">'paid'</if></select>`,
      { plugins: [plugin] },
    );
    await session.selectOne('bill');
    const bill: any = await session.selectOne('bill');
    expect([await bill.twice, await bill.state]).toEqual(['20.00', 'short']);
    expect(calls).toContainEqual({ values: ['20.00'], types: ['decimal'] });
  });
});

describeOnAll('types at the database', (database) => {
  const SELECT = '<select id="s" parameterType="Order" resultType="double">select 7 / #{rate} + 0 * #{total}</select>';
  const run = async (plugin: Plugin, options: FactoryOptions = {}) => {
    const { plugin: spy, calls } = typeSpy(true);
    const { session } = await connect(database, SELECT, { types, plugins: [spy, plugin], ...options });
    return { result: await session.selectOne('s', ORDER), ...calls[0]! };
  };

  test("the log names each value's class", async () => {
    const lines: string[] = [];
    expect((await run({}, { logger: { debug: (line: string) => lines.push(line) } })).result).toBe(3.5);
    expect(lines).toContain('==> Parameters: 2(Double), 2(BigDecimal)');
  });

  test('values that a plugin moves or replaces keep their types, and a new one has its own', async () => {
    const moved = await run({
      prepare: ({ values }) => ({ sql: 'select ? + ? + 7 / ?', values: [1, values[1], values[0]] }),
    });
    expect(moved).toMatchObject({ result: 6.5, types: ['int', 'decimal', 'double'] });
    expect(await run({ prepare: () => ({ values: [14, '3'] }) })).toMatchObject({
      result: 0.5,
      types: ['double', 'decimal'],
    });
  });

  test('a plugin can give types, one for each value', async () => {
    const typed = await run({ prepare: () => ({ values: ['2', 2], types: ['decimal', undefined] }) });
    expect(typed).toMatchObject({ result: 3.5, types: ['decimal', 'int'] });
    expect((await failure(run({ prepare: () => ({ types: ['int'] }) }))).message).toMatch(/2 value\(s\), but 1 type/);
  });
});

test('equal values of different types are not one cached call, and a plugin that moves them must say which is which', async () => {
  const select = '<select id="s" resultType="string">select typeof(#{a}) || typeof(#{b})</select>';
  const { factory } = await load({ dataSource: 'sqlite::memory:', mappers: [mapper(`<cache/>${select}`)] });
  const params = (type: string) => ({ s: { params: [{ name: 'a', type }, 'b'] } });
  expect(await factory.session.getMapper('t', params('int')).s!(2, 2)).toEqual(['integerinteger']);
  expect(await factory.session.getMapper('t', params('double')).s!(2, 2)).toEqual(['realinteger']);

  const plugins: Plugin[] = [{ prepare: ({ values }) => ({ sql: 'select ?, ?, ?', values: [0, ...values] }) }];
  const { session } = await load({ dataSource: 'sqlite::memory:', mappers: [mapper(select)], plugins });
  expect((await failure(session.getMapper('t', params('double')).s!(2, 2))).message).toMatch(/Give "types"/);
});
