import { describeOnEach } from '../../support/databases';
import { connect, failure } from '../../support/factories';

describeOnEach(['sqlite'], 'a text in double quotes', (database) => {
  beforeAll(() => database.run('create table plant (name text, "%" int)', "insert into plant values ('sage', 5)"));
  const select = async (sql: string) =>
    (await connect(database, `<select id="s" resultType="string">${sql}</select>`)).session.selectOne('s', 'ag');

  test.each([
    [`select name from (select name from plant) where name like "%"||#{part}||"%"`, 'sage'],
    [`select strftime("%Y-%m", '2024-02-29') || "" || " " || "'" || """"`, `2024-02 '"`],
    [`select "%" || "-" || "name" from plant`, '5-sage'],
  ])('is a string where it can be no name, and no column has it: %s', async (sql, expected) => {
    expect(await select(sql)).toBe(expected);
  });

  test.each(['select "nmae" from plant', 'select "-", 1 as "-"'])(
    'is refused where it may be a name: %s',
    async (sql) => {
      expect((await failure(select(sql))).message).toMatch(/no such column: .* single-quotes/);
    },
  );
});
