import { describeOnAll } from '../../support/databases';
import { connect, failure } from '../../support/factories';

const properties = { ticketId: 'Integer', title: 'String' };
const types = { 'desk.Whole': { properties, complete: true }, 'desk.Part': { properties } };

describeOnAll('the name of a key', (database) => {
  beforeAll(() => database.run(`create table ticket (id ${database.serial}, title varchar(20))`));
  beforeEach(() => database.run('delete from ticket'));
  const count = '<select id="count" resultType="int">select count(*) from ticket</select>';
  const insert = (type: string, attributes: string, body: string) =>
    connect(database, `${count}<insert id="add" parameterType="desk.${type}" ${attributes}>${body}</insert>`, {
      types,
    });
  const generated = (name: string) => `useGeneratedKeys="true" keyColumn="id" keyProperty="${name}"`;
  const selected = (name: string, order: string) =>
    `<selectKey keyProperty="${name}" order="${order}" resultType="int">select 7</selectKey>`;
  const ONE = 'insert into ticket (title) values (#{title})';
  const MANY =
    'insert into ticket (title) values <foreach collection="list" item="t" separator=",">(#{t.title})</foreach>';

  test.each([
    ['Whole', generated('number'), ONE, { title: 'a' }],
    ['Part', generated('ticket_id'), ONE, { title: 'a' }],
    ['Part', generated('ticketID'), MANY, [{ title: 'a' }, { title: 'b' }]],
    ['Whole', '', selected('number', 'BEFORE') + ONE, { title: 'a' }],
    ['Part', '', selected('tikcetId', 'AFTER') + ONE, { title: 'a' }],
  ])('is refused where the class lacks it, and nothing is stored (%#)', async (type, attributes, body, parameter) => {
    const { session } = await insert(type, attributes, body);
    const before = structuredClone(parameter);
    expect((await failure(session.insert('t.add', parameter))).message).toMatch(/keyProperty=.*has no property/);
    expect([await session.selectOne('t.count'), parameter]).toEqual([0, before]);
  });

  test('may be one that a partial shape omits', async () => {
    const { session } = await insert('Part', generated('number'), ONE);
    const ticket = { title: 'a' };
    await session.insert('t.add', ticket);
    expect(ticket).toEqual({ title: 'a', number: expect.any(Number) });
  });

  test('may be any that the statement itself reads', async () => {
    const body = `${selected('ticket_id', 'BEFORE')} insert into ticket (id) values (#{ticket_id})`;
    const { session } = await insert('Part', '', body);
    expect(await session.insert('t.add', {})).toBe(1);
  });

  test("is refused in a nested select's column, where the select would read null", async () => {
    await database.run("insert into ticket values (1, 'a')");
    const outer = (name: string) => `
      <resultMap id="${name}" type="map"><association property="t" javaType="string" column="{${name}=id}" select="inner"/></resultMap>
      <select id="${name}" resultMap="${name}">select id from ticket</select>`;
    const inner = `<select id="inner" parameterType="desk.Part" resultType="string">
      select title from ticket where id = #{ticketId}</select>`;
    const { session } = await connect(database, outer('ticketId') + outer('ticketid') + inner, { types });
    expect(await session.selectOne('t.ticketId')).toMatchObject({ t: 'a' });
    expect((await failure(session.selectOne('t.ticketid'))).message).toContain('Did you mean "ticketId"?');
  });
});
