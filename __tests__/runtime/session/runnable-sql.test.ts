import fc from 'fast-check';
import { describeOn, describeOnAll } from '../../support/databases';
import { collect, connect, failure, load, mapper } from '../../support/factories';

const RUNNABLE = { runnable: true };

/** Options whose log keeps the runnable lines. */
function logging() {
  const lines: string[] = [];
  const debug = (line: string) => line.includes('Runnable: ') && lines.push(line.replace(/^.*?Runnable: /, ''));
  return { lines, options: { logger: { debug }, settings: { logRunnableSql: true } } };
}

describeOnAll('runnable SQL', (database) => {
  const ADD = `<insert id="add">
      insert into things (id, name, big, price, ratio, flag, made, data) -- a comment, with a ' and a ?
      values (#{id}, #{name}, #{big}, #{price, javaType=BigDecimal}, #{ratio}, #{flag}, #{made}, #{data})
    </insert>`;
  const stored = async () => {
    const rows = await database.run('select * from things');
    await database.run('delete from things');
    return rows;
  };
  beforeAll(() =>
    database.run(`create table things (id int, name text, big bigint, price decimal(20, 2), ratio double precision,
      flag boolean, made ${database.pick({ sqlite: 'text', mysql: 'datetime(3)', postgresql: 'timestamp' })},
      data ${database.pick({ sqlite: 'blob', mysql: 'blob', postgresql: 'bytea' })})`),
  );

  test('stores what the call stores, from render and from the log', async () => {
    const { lines, options } = logging();
    const { factory, session } = await connect(database, ADD, options);
    const nul = database.name === 'postgresql' ? [] : ['\0'];
    const maybe = <T>(values: fc.Arbitrary<T>) => fc.option(values, { freq: 6 });
    const things = fc.record({
      id: maybe(fc.integer()),
      name: maybe(fc.string({ unit: fc.constantFrom(...`'"\\?$1-;#\n 李😀`, ...nul) })),
      big: maybe(fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n })),
      price: maybe(fc.constantFrom('-0.01', '123456789012.34', '5')),
      ratio: maybe(fc.constantFrom(-0.5, 1e-9, 1e21, 0.1)),
      flag: maybe(fc.boolean()),
      made: maybe(fc.date({ min: new Date(1e12), max: new Date(2e12), noInvalidDate: true })),
      data: maybe(fc.uint8Array({ maxLength: 4 })),
    });
    for (const thing of fc.sample(things, { seed: 15, numRuns: 12 })) {
      await session.insert('add', thing);
      await database.run(factory.render('add', thing, RUNNABLE).sql, lines.at(-1)!);
      const [called, ...others] = await stored();
      expect(others).toEqual([called, called]);
    }
  });

  test('keeps a value apart from the SQL around it', async () => {
    const { factory } = await connect(
      database,
      `<select id="s" resultType="map">select 1-#{n} as a, #{s}as b from (select 1 as x union all select 2) t limit#{one}</select>`,
    );
    const { sql, values } = factory.render('s', { n: -2, s: "it's", one: 1 }, RUNNABLE);
    expect(values).toEqual([]);
    expect(await database.run(sql)).toEqual([{ a: 3, b: "it's" }]);
  });

  test('is logged for a failure, a cursor and each call of a batch', async () => {
    const { lines, options } = logging();
    const { factory, session } = await connect(
      database,
      `<insert id="add">insert into things (id) values (#{id})</insert>
      <select id="find" resultType="int">select id from things where id = #{id}</select>
      <select id="bad" resultType="int">select nothing from things where id = #{id}</select>`,
      options,
    );
    await factory.transaction((batch) => Promise.all([batch.insert('add', 1), batch.insert('add', 2)]), {
      executorType: 'BATCH',
    });
    await collect(session.selectCursor('find', 2));
    await failure(session.selectOne('bad', 3));
    expect(lines).toEqual([
      'insert into things (id) values (1)',
      'insert into things (id) values (2)',
      'select id from things where id = 2',
      'select nothing from things where id = 3',
    ]);
  });
});

describeOn(['sqlite', 'postgresql'], 'runnable SQL', (database) => {
  test("makes no column's position of a bound number", async () => {
    const { factory } = await connect(
      database,
      '<select id="s" resultType="int">select x from (select 1 as x union all select 2) t order by #{n}, x desc</select>',
    );
    expect(await database.run(factory.render('s', 1, RUNNABLE).sql)).toEqual([{ x: 2 }, { x: 1 }]);
  });
});

describeOn(['postgresql'], 'runnable SQL', (database) => {
  test('logs the types that the server took, and renders the same before and after', async () => {
    const { lines, options } = logging();
    const id = '00000000-0000-0000-0000-00000000000a';
    await database.run(
      'create table docs (id uuid, body jsonb, n int)',
      `insert into docs values ('${id}', '{"a": 1}', 7)`,
    );
    const { factory, session } = await connect(
      database,
      `<select id="s" resultType="map">select to_json(#{key})::text as j, (n / #{by})::float8 as half from docs
        where id = #{id} and body ?? #{key} and n = any(#{ns, typeHandler=org.apache.ibatis.type.ArrayTypeHandler})</select>`,
      options,
    );
    const parameter = { id, key: 'a', by: '2', ns: [7, 8] };
    const before = factory.render('s', parameter, RUNNABLE);
    expect(await session.selectList('s', parameter)).toEqual([{ j: '"a"', half: 3.5 }]);
    expect(await database.run(lines[0]!)).toEqual([{ j: '"a"', half: 3.5 }]);
    expect(factory.render('s', parameter, RUNNABLE)).toEqual(before);
  });

  test('does not guess what a {call} means', async () => {
    const { factory } = await connect(database, '<update id="c" statementType="CALLABLE">{call p(#{a})}</update>');
    expect(() => factory.render('c', 1, RUNNABLE)).toThrow("can't be written out");
  });
});

describeOn(['mysql'], 'runnable SQL', (database) => {
  test("is logged for the session's sql_mode", async () => {
    const { lines, options } = logging();
    const mode = "set sql_mode = 'NO_BACKSLASH_ESCAPES'";
    const { factory } = await connect(
      database,
      `<update id="mode">${mode}</update><select id="s" resultType="string">select #{s} as s</select>`,
      options,
    );
    await factory.transaction((session) => session.update('mode').then(() => session.selectOne('s', 'a\\b')));
    expect(await database.run(mode, lines[1]!)).toEqual([{ s: 'a\\b' }]);
  });

  test('reads OUT parameters through variables', async () => {
    await database.run('create procedure twice(in a int, out b int) set b = 2 * a');
    const { factory } = await connect(
      database,
      '<update id="c" statementType="CALLABLE">{call twice(#{a}, #{b, mode=OUT, jdbcType=INTEGER})}</update>',
    );
    const rows = await database.run(...factory.render('c', { a: 4 }, RUNNABLE).sql.split(';'));
    expect(rows.map(Object.values)).toEqual([[8]]);
  });
});

test('runnable SQL needs to know the kind of database', async () => {
  const { factory } = await load({ mappers: [mapper('<select id="s" resultType="int">select #{a}</select>')] });
  expect(() => factory.render('s', 1, RUNNABLE)).toThrow('needs a data source');
  expect(() => factory.render('s', 1, { inline: true } as any)).toThrow('inline');
});
