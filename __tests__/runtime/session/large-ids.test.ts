import { describeOnAll } from '../../support/databases';
import { connect, failure } from '../../support/factories';

const ID = '1234567890123456789';

describeOnAll('an id past 2^53', (database) => {
  beforeAll(() =>
    database.run('create table ticket (id bigint)', `insert into ticket values (${ID}), (${BigInt(Number(ID))})`),
  );

  test.each([
    ['parameterType="long"', '#{id}'],
    ['', '#{id,jdbcType=BIGINT}'],
    ['', '#{id,javaType=long}'],
  ])('finds its own row, and is refused as a number (%s%s)', async (declared, id) => {
    const select = `<select id="s" ${declared} resultType="long">select id from ticket where id = ${id}</select>`;
    const { session } = await connect(database, select);
    for (const exact of [ID, BigInt(ID)]) expect(String(await session.selectList('t.s', exact))).toBe(ID);
    expect((await failure(session.selectList('t.s', Number(ID)))).message).toMatch(/#{id}.*bigint or a string/);
  });
});
