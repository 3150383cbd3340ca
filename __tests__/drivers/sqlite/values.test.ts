import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { failure, folderWith, load, mapper } from '../../support/factories';

const ROOT = join(__dirname, '../../..');
const seoul = (text: string) => new Date(`${text}+09:00`);
const MOMENT = seoul('2024-02-29T08:30');

/** The first cell of `sql`, run with `value` as the argument `v` of this Java type. */
async function cellFor(url: string, sql: string, type: string, value: unknown) {
  const select = `<select id="s" resultType="object">${sql.replaceAll('<', '&lt;')}</select>`;
  const { session } = await load({ dataSource: url, mappers: [mapper(select)] });
  return session.getMapper('t', { s: { returns: 'one', params: [{ name: 'v', type }] } }).s!(value);
}

test.each([
  ['java.util.Date', MOMENT, `${+MOMENT}`, "'2024-02-29 08:30:00'"],
  ['Instant', MOMENT, `${+MOMENT}`, "'2024-02-29 08:30:00'"],
  ['LocalDateTime', MOMENT, "'2024-02-29T08:30'", "'2024-02-29 08:30:00'"],
  ['LocalDateTime', seoul('2024-02-29T08:30:00.120'), "'2024-02-29T08:30:00.120'", "'2024-02-29 08:30:00.120'"],
  ['OffsetDateTime', MOMENT, "'2024-02-29T08:30+09:00'", "'2024-02-29 08:30:00'"],
  ['java.sql.Date', MOMENT, `${+MOMENT}`, "'2024-02-29'"],
  ['java.sql.Time', MOMENT, `${+MOMENT}`, "'08:30:00'"],
  ['LocalDate', '2024-02-29', "'2024-02-29'", "'2024-02-29'"],
  ['LocalTime', '08:30:00', "'08:30'", "'08:30:00'"],
  ['LocalTime', '08:30:00.1234', "'08:30:00.123400'", "'08:30:00.1234'"],
  ['OffsetTime', '08:30:00+09:00', "'08:30+09:00'", "'08:30:00+09:00'"],
  ['double', 2, '2.0', '2.0'],
  ['long', '5', '5', '5'],
  ['BigDecimal', '2.50', "'2.50'", "'2.50'"],
])('a %s of %j is %s under jdbc:, and %s under sqlite:', async (type, value, asJava, native) => {
  const stored = (url: string) => cellFor(`${url}::memory:?timeZone=Asia/Seoul`, 'select quote(#{v})', type, value);
  expect([await stored('jdbc:sqlite'), await stored('sqlite')]).toEqual([asJava, native]);
});

describe('a decimal under sqlite:', () => {
  const FROM = "from (select 7 as qty, cast('2.50' as text) as exact)";

  test.each([
    ['qty / #{v}', '2', 3.5],
    ['qty / (#{v})', '2', 3.5],
    ['(qty + #{v}) / 2', '2', 4.5],
    ['qty / coalesce(#{v}, 1)', '2', 3.5],
    ['qty / case when qty then #{v} else 1 end', '2', 3.5],
    ['sum(qty) > #{v}', '6.99', 1],
    ['#{v} <= qty * 1', '6.99', 1],
    ['qty * 1 = #{v}', '7.00', 1],
    ['#{v} != abs(qty)', '7.00', 0],
    ['qty * 1 between 1 and #{v}', '6.5', 0],
    ['max(#{v}, qty)', '2.5', 7],
    ['#{v} + 1', '9007199254740993', 9007199254740994n],
    ['exact = #{v}', '2.50', 1],
    ['exact < #{v}', '10.00', 1],
    ["#{v} || ' EUR'", '2.50', '2.50 EUR'],
    ['coalesce(#{v}, 0)', '0.123456789012345678', '0.123456789012345678'],
    ["'?' || /* ? > */ #{v}", '2.50', '?2.50'],
  ])('%s with %s is %p', async (sql, value, expected) => {
    expect(await cellFor('sqlite::memory:', `select ${sql} ${FROM}`, 'BigDecimal', value)).toBe(expected);
  });

  test('is stored with all its digits', async () => {
    const { session } = await load({
      dataSource: 'sqlite::memory:',
      mappers: [
        mapper(`<update id="fill">create table t (a text, b text); insert into t values (#{v:DECIMAL}, null);
            update t set b = #{v:DECIMAL} where 1 > #{v:DECIMAL} and a = #{v:DECIMAL}</update>
          <select id="read" resultType="map">select * from t</select>`),
      ],
    });
    const v = '0.12345678901234567890';
    await session.update('fill', { v });
    expect(await session.selectOne('read')).toEqual({ a: v, b: v });
  });
});

test.each([
  ['round({fn log(100)}, 3)', 4.605],
  ["{fn ucase({fn ifnull(null, 'a')})}", 'A'],
  ["{fn length('ab  ')}", 2],
  ["{fn concat(substr('abc', 2, 1), {fn lcase(#{v})})}", 'bx'],
  ["{fn concat('a', null)} is null", 1],
  ["'{fn log(1)}' || {d '2024-02-29'}", '{fn log(1)}2024-02-29'],
])('the escape in %s gives %j', async (sql, expected) => {
  expect(await cellFor('jdbc:sqlite::memory:', `select ${sql}`, 'string', 'X')).toBe(expected);
});

test.each([
  ['{fn dayname(1)}', /no such function/],
  ['{fn log(1)', /no closing/],
])('%s is refused', async (sql, message) => {
  expect((await failure(cellFor('sqlite::memory:', `select ${sql}`, 'string', ''))).message).toMatch(message);
});

test("a ZonedDateTime that Java stored is read, with its zone's name", async () => {
  const select = `<select id="s" resultType="ZonedDateTime">select '2024-02-29T08:30+09:00[Asia/Seoul]'</select>`;
  const { session } = await load({ dataSource: 'jdbc:sqlite::memory:', mappers: [mapper(select)] });
  expect(await session.selectOne('s')).toEqual(MOMENT);
});

test('a date in a TEXT column is read back, and digits that may mean something else are refused', async () => {
  const { session } = await load({
    dataSource: 'jdbc:sqlite::memory:',
    mappers: [
      mapper(`<update id="put">drop table if exists t; create table t (at text); insert into t values (#{at:DATE})</update>
        <select id="get" resultType="date">select at from t</select>`),
    ],
  });
  const readBack = (at: unknown) => session.update('put', { at }).then(() => session.selectOne('get'));
  for (const at of [MOMENT, new Date('1976-05-31'), new Date('1950-01-01')]) expect(await readBack(at)).toEqual(at);
  for (const digits of ['20240229', '1709163000', '202402290830', '20240229083000']) {
    expect((await failure(readBack(digits))).message).toContain("can't be read as java.util.Date");
  }
});

describe('a file that release 1 wrote under jdbc:', () => {
  const ROWS = ['08:00:00', '08:30:15', '23:59:59.007'].map((time, at) => ({
    id: at + 1,
    seen: seoul(`2024-02-29T${time}`),
    born: seoul(`2024-02-0${at + 1}T00:00`),
    rang: seoul(`1970-01-01T${time}`),
    opens: time,
    paid: seoul(`2024-02-29T${time}`),
    weight: 0.1,
  }));
  const dates = { seen: 'LocalDateTime', born: 'Date', rang: 'Date', opens: 'LocalTime', paid: 'OffsetDateTime' };
  const types = { Visit: { properties: { id: 'int', weight: 'float', ...dates } } };
  const STATEMENTS = `<select id="all" resultType="Visit">select * from visit order by id</select>
    <select id="byDates" parameterType="Visit" resultType="int">select id from visit
      where seen = #{seen} and born = #{born:DATE} and rang = #{rang:TIME} and opens = #{opens}</select>
    <select id="byOthers" parameterType="Visit" resultType="int">
      select id from visit where paid = #{paid} and weight = #{weight}</select>
    <update id="rewrite" parameterType="Visit">update visit set paid = #{paid}, weight = #{weight} where id = #{id}</update>`;

  async function open(scheme: string, parameters = '') {
    const folder = folderWith({ 'a.db': readFileSync(join(ROOT, 'fixtures/sqlite/release-1-dates.sqlite')) });
    const path = join(folder, 'a.db');
    const dataSource = `${scheme}:${path}?timeZone=Asia/Seoul${parameters}`;
    const { session } = await load({ dataSource, types, mappers: [mapper(STATEMENTS)] });
    const found = async (id: string) => (await Promise.all(ROWS.map((row) => session.selectList(id, row)))).flat();
    return { path, session, found };
  }

  function convert(path: string) {
    const manual = readFileSync(join(ROOT, 'docs/upgrading.md'), 'utf8');
    const [, sql] = /## Dates in a SQLite file.*?```sql\n(.*?)```/s.exec(manual)!;
    const run = "new (require('better-sqlite3'))(process.argv[1]).exec(process.argv[2]).exec(process.argv[2]).close()";
    execFileSync(process.execPath, ['-e', run, path, sql!], { cwd: ROOT, env: { ...process.env, TZ: 'Asia/Seoul' } });
  }

  test("has the manual's conversion for a LocalDateTime in a TEXT column, and under date_class=text", () => {
    const path = join(folderWith({}), 'a.db');
    const file = new Sqlite(path).exec(`create table visit (seen text, born, rang, opens);
      insert into visit (seen) values (${+MOMENT}), ('2024-02-29 08:00:00.000'), ('2024-02-29 08:30:00.120'), (null)`);
    convert(path);
    const seen = file.prepare('select seen from visit').pluck().all();
    file.close();
    expect(seen).toEqual(['2024-02-29T08:30', '2024-02-29T08:00', '2024-02-29T08:30:00.120', null]);
  });

  test("reads whole, and compares after the manual's conversion, however often that is run", async () => {
    const { path, session, found } = await open('jdbc:sqlite');
    expect(await session.selectList('all')).toEqual(ROWS);
    expect(await found('byDates')).toEqual([]);

    convert(path);
    for (const row of await session.selectList('all')) await session.update('rewrite', row);

    expect([await found('byDates'), await found('byOthers')]).toEqual([
      [1, 2, 3],
      [1, 2, 3],
    ]);
    expect(await session.selectList('all')).toEqual(ROWS);
  });

  test('compares as it is under sqlite: with date_class=integer', async () => {
    const { found } = await open('sqlite', '&date_class=integer');
    expect([...(await found('byDates')), ...(await found('byOthers'))]).toEqual([1, 2, 3, 1, 2, 3]);
  });
});

test('a nested select finds a date in whichever form it is stored', async () => {
  const { session } = await load({
    dataSource: 'jdbc:sqlite::memory:',
    mappers: [
      mapper(`<update id="fill">create table t (id int, at timestamp); insert into t values (1, '2024-02-29T08:30'), (2, 5)</update>
        <resultMap id="m" type="Row"><association property="same" column="at" select="byTime"/></resultMap>
        <select id="all" resultMap="m">select at from t order by id</select>
        <select id="byTime" resultType="int">select id from t where at = #{at}</select>`),
    ],
  });
  await session.update('fill');
  expect(await session.selectList('all')).toMatchObject([{ same: 1 }, { same: 2 }]);
});
