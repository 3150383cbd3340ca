import { Mapper } from '../../../lib';
import { BaseMapper, Page, pagination, QueryWrapper } from '../../../lib/plus';
import { describeOnAll } from '../../support/databases';
import { connect, failure, load, mapper, render } from '../../support/factories';

describe('beside a shape that lists only some properties', () => {
  const types = { Bill: { properties: { payerId: 'Long', settled: 'Boolean', parent: 'Bill', lines: 'List<Bill>' } } };
  async function values(body: string) {
    const { factory } = await load({
      types,
      mappers: [mapper(`<update id="s" parameterType="Bill">${body}</update>`)],
    });
    return factory.render('s', { payerId: 1, settled: true, lines: [{ payerId: 2 }] }).values;
  }

  test.each([
    ['<foreach collection="lines" item="line">#{lnie.payerId}</foreach>', 'line'],
    ['<foreach collection="lines" item="line"><if test="lien != null">#{line.payerId}</if></foreach>', 'line'],
    ['<bind name="pattern" value="payerId"/>#{patern}', 'pattern'],
    ['#{isSettled}', 'settled'],
  ])('%s is a slip', async (body, meant) => {
    expect((await failure(values(body))).message).toContain(`Did you mean "${meant}"`);
  });

  test.each(['#{payeeId}', '#{isParent}', '<foreach collection="lines" item="note">#{notes}</foreach>'])(
    '%s is a property that was left out',
    async (body) => expect(await values(body)).toEqual([null]),
  );
});

test.each(['customSqlSegment', 'getCustomSqlSegment', 'sqlSegment'])(
  "a filter object in a wrapper's place does not paste nothing for %s",
  async (name) => {
    const remove = (ew: unknown) => render(`delete from lamp \${ew.${name}}`, { ew });
    expect((await failure(remove({ id: 2 }))).message).toContain('no wrapper');
    for (const none of [null, {}, { sqlSelect: 'id' }]) expect((await remove(none)).sql).toBe('delete from lamp');
  },
);

describeOnAll("a request's values", (database) => {
  beforeAll(() =>
    database.run(
      'create table lamp (id int, state int, made timestamp null)',
      'create table shade (id varchar(9), lamp_id int)',
      "insert into lamp values (1, 0, '2024-02-29 10:00:00.000'), (2, 1, '2024-03-01 10:00:00.000')",
      "insert into shade values ('silk', 2)",
    ),
  );

  class Lamps extends BaseMapper('Lamp') {}
  Mapper('t')(Lamps);
  const open = (body: string) =>
    connect(database, body, {
      dataSource: { url: database.url, timeZone: 'UTC' },
      mappers: [Lamps],
      plugins: [pagination()],
      types: {
        Lamp: { properties: { id: 'Integer', state: 'State', made: 'java.util.Date' }, table: {} },
        State: { enum: ['OFF', 'ON'], values: [0, 1] },
      },
    });

  test.each([
    ['2024-02-29 24:00:00', [2]],
    ['2024/2/29T24:00:00-11:00', []],
    ['2024-03-01 00:00:00 UTC', [2]],
    ['Fri, 01 Mar 2024 00:00:00 GMT', [2]],
    [0, [1, 2]],
  ])('%j is a moment', async (made, ids) => {
    const { session } = await open(
      '<select id="s" parameterType="Lamp" resultType="int">select id from lamp where made > #{made} order by id</select>',
    );
    expect(await session.selectList('s', { made })).toEqual(ids);
    for (const none of ['2023-02-29 24:00:00', 'Fri, 31 Feb 2024 00:00:00 GMT'])
      expect((await failure(session.selectList('s', { made: none }))).name).toBe('ConversionError');
  });

  test('text that only the database can read is sent where it is read strictly, and else refused', async () => {
    const { session } = await open(
      `<select id="flag" resultType="int">select id from lamp where (state = 1) = #{lit,javaType=boolean}</select>
      <select id="month" parameterType="Lamp" resultType="int">select id from lamp where to_char(made, 'YYYY-MM') = #{made}</select>
      <select id="since" parameterType="Lamp" resultType="int">select id from lamp where made > #{made}</select>
      <select id="code" parameterType="long" resultType="int">select lamp_id from shade where id = #{id}</select>
      <select id="key" parameterType="long" resultType="int">select id from lamp where id = #{id}</select>`,
    );
    const find = (id: string, value: unknown) => session.selectList(id, value).catch((error) => error.name);
    const found = [
      await find('flag', { lit: 'Y' }),
      await find('flag', { lit: 'f' }),
      await find('month', { made: '2024-03' }),
      await find('code', 'silk'),
      await find('since', { made: '2024-03' }),
      await find('key', '1,2'),
    ];
    const strict = [[2], [1], [2], [2], 'DatabaseError', 'DatabaseError'];
    expect(found).toEqual(database.name === 'postgresql' ? strict : Array(6).fill('ConversionError'));
  });

  test("a subquery's column has the entity's type only where it is sure to be the entity's", async () => {
    const { session } = await open(
      `<select id="joined" resultType="int">
        select l.id from lamp l join (select * from shade) s on s.lamp_id = l.id \${ew.customSqlSegment}</select>
      <select id="named" resultType="int">with lit as (select * from lamp) select id from lit \${ew.customSqlSegment}</select>`,
    );
    const find = (id: string, column: string, value: unknown) =>
      session.selectList(id, { ew: new QueryWrapper().eq(column, value) });
    expect(await find('joined', 's.id', 'silk')).toEqual([2]);
    // MySQL 5.7 has no WITH.
    if (database.server !== 'mysql57') expect(await find('named', 'lit.state', 'ON')).toEqual([2]);
  });

  test('a deep array is no page number and no order', async () => {
    let deep: any = [];
    for (let depth = 0; depth < 50_000; depth++) deep = [deep];
    const lamps = (await open('')).factory.getMapper(Lamps);
    for (const page of [new Page(deep, 5), new Page(1, 5).addOrder({ column: deep, asc: true })])
      expect((await failure(lamps.selectPage(page))).name).toBe('BindingError');
  });
});
