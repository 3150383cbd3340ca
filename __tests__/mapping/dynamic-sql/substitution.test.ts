import { inspect } from 'node:util';
import fc from 'fast-check';
import { DatabaseError, UnsafeSubstitutionError, type Plugin } from '../../../lib';
import { describeOnAll } from '../../support/databases';
import { connect, failure, load, mapper, render } from '../../support/factories';

test.each(['1; drop table t', '1 -- x', '1 /* x */', "1 or a = 'x"])(
  'outside a literal, %s is refused and not shown',
  async (x) => {
    const rendering = render('where a = ${x} and b = 2', { x });
    await expect(rendering).rejects.toThrow(UnsafeSubstitutionError);
    await expect(rendering).rejects.not.toThrow(x);
  },
);

test('inside a literal a value is escaped, with one warning for the statement', async () => {
  const { factory, warnings } = await load({ mappers: [mapper('<update id="s">like \'%${x}%\'</update>')] });
  expect(["it's", "o'clock", '#{x}'].map((x) => factory.render('s', { x }).sql)).toEqual([
    "like '%it''s%'",
    "like '%o''clock%'",
    "like '%#{x}%'",
  ]);
  expect(warnings).toHaveLength(1);
});

test('strict takes names, numbers, sort lists and what is allowed; raw takes anything', async () => {
  const strict = {
    settings: { textSubstitution: 'strict' },
    allowedSubstitutions: { 't.s': [/count\(\w+\)/] },
  } as const;
  for (const x of ['t.name desc, id', '-1.5', 'count(id)']) expect((await render('${x}', { x }, strict)).sql).toBe(x);
  await expect(render('${x}', { x: '1 or 1=1' }, strict)).rejects.toThrow(UnsafeSubstitutionError);
  expect((await render('${x}', { x: "a; -- '" }, { settings: { textSubstitution: 'raw' } })).sql).toBe("a; -- '");
});

test.each(["a','b", "a', 'b", "a') or code in ('b", "a' collate nocase, 'b", "a'||'b", "O''Brien"])(
  'a value that Java would read as SQL is refused, unless it is allowed: %s',
  async (x) => {
    await expect(render("not in ('${x}')", { x })).rejects.toThrow('escaping would change its meaning');
    expect((await render("not in ('${x}')", { x }, { allowedSubstitutions: { 't.s': [x] } })).sql).toContain(x);
  },
);

test.each(["a',_utf8'b", "a',x'62", "a',binary'b", "a'/* c */,'b", "a',/* c */'b", "a' or code regexp'b"])(
  'so is one with a prefix or a comment between its strings: %s',
  (x) => expect(render("not in ('${x}')", { x })).rejects.toThrow('escaping would change its meaning'),
);

test.each(["it's Bob's", "rock 'n' roll", "the dogs' and cats' toys", "5' 11"])('prose is escaped: %s', async (x) => {
  expect((await render("'${x}'", { x })).sql).toBe(`'${x.replaceAll("'", "''")}'`);
});

test('a <where> acts on a pasted condition, and on a blank one', async () => {
  const body = "x <where>${x}</where> '${y}'";
  expect(await render(body, { x: 'and a = #{y}', y: "'" })).toEqual({ sql: "x WHERE a = ? ''''", values: ["'"] });
  expect((await render(body, { x: '\n', y: 'a' })).sql).toBe("x 'a'");
});

const PIECES = ["'", '"', '\\', '$$', '$q$', '$', '?', '#{x}', '${x}', '--', '/*', ';', '\n', 'a', 'é', '%', '{', '}'];
const texts = fc.array(fc.constantFrom(...PIECES), { maxLength: 6 }).map((pieces) => pieces.join(''));

describeOnAll('a pasted value', (database) => {
  const literals = database.pick({
    sqlite: ["'<${x}>'"],
    mysql: ["'<${x}>'", '"<${x}>"'],
    postgresql: ["'<${x}>'", "E'<${x}>'", '$$<${x}>$$', '$q$<${x}>$q$'],
  });
  const settings = database.pick({
    sqlite: ['pragma foreign_keys'],
    mysql: ["set sql_mode = ''", "set sql_mode = 'NO_BACKSLASH_ESCAPES'"],
    postgresql: ['set local standard_conforming_strings = on', 'set local standard_conforming_strings = off'],
  });

  /** Checks that `echo` gives each text back as it was. Only one that could end or escape its quotes may be refused. */
  async function checkEcho(echo: (x: string) => Promise<unknown>, mayRefuse: RegExp) {
    const property = fc.asyncProperty(texts, async (x) => {
      const result = await echo(x).catch((error) => error);
      if (result instanceof UnsafeSubstitutionError) expect(x).toMatch(mayRefuse);
      else expect(result).toBe(`<${x}>`);
    });
    const examples: [string][] = [['\\'], ["\\'; select 1; --"], ['C:\\new\\table'], ['50\\%'], ["it's"]];
    await fc.assert(property, { seed: 3, numRuns: 150, examples });
  }

  test.each(literals.flatMap((literal) => settings.map((setting) => [literal, setting])))(
    'comes back from %s as it was after %s, or is refused',
    async (literal, setting) => {
      const { factory, session } = await connect(
        database,
        `<update id="set">${setting}</update>
        <select id="s" resultType="string"><![CDATA[select ${literal} from (select 1) t where 1 = #{one}]]></select>`,
        { logger: undefined },
      );
      await factory.transaction(async () => {
        await session.update('set');
        const mayRefuse = literal.startsWith('$') ? /\$q?\$/ : /(['"]).*\1|\\[\\'"]/s;
        await checkEcho((x) => session.selectOne('s', { x, one: 1 }), mayRefuse);
      });
    },
  );

  test("stays out of the database's message and the cause, for a plugin too", async () => {
    await database.run(
      'create table card (pan varchar(20) primary key, n int)',
      "insert into card values ('Qz7x41', 1)",
    );
    const cases = [
      ['select n from card where pan = ${x}', '9999 Qz7x41 Qz7x41'],
      ['select n from card where pan = ${x}', 'Qz7x41'],
      ['select n from card_${x}', 'Qz7x41'],
      ["select n from from card where pan = '${x}'", "Qz7x41's"],
      [`select n from from card where pan = '${'.'.repeat(55)}\${x}'`, 'Qz7x41Qz7x41Qz7x41'],
      ["insert into card values ('${x}', 2)", 'Qz7x41'],
    ];
    const seen: string[] = [];
    const recorder: Plugin = {
      execute: (_, proceed) =>
        proceed().catch((error) => {
          seen.push(inspect(error));
          throw error;
        }),
    };
    const body = cases.map(([sql], i) => `<update id="s${i}">${sql}</update>`).join('');
    const { session } = await connect(database, body, { plugins: [recorder] });
    for (const [i, [, x]] of cases.entries()) {
      const error = await failure(session.update(`s${i}`, { x }));
      expect(error).toBeInstanceOf(DatabaseError);
      expect(error.cause.code).toMatch(/^\w+$/);
      expect(inspect(error, { showHidden: true })).not.toMatch(/qz7/i);
      expect(seen[i]).not.toMatch(/qz7/i);
    }
  });

  if (database.name === 'mysql') {
    test('with a backslash, is compared by the collation of its column, and refused where only a literal will do', async () => {
      await database.run(
        'create table path (p varchar(20) character set latin1)',
        "insert into path values ('C:\\\\New')",
      );
      const { session } = await connect(
        database,
        `<select id="find" resultType="int">select count(*) from path where p = '\${x}'</select>
        <update id="note">alter table path comment '\${x}'</update>`,
      );
      expect(await session.selectOne('find', { x: 'c:\\new' })).toBe(1);
      await expect(session.update('note', { x: 'c:\\new' })).rejects.toThrow("depends on the server's settings");
    });
  }

  if (database.name === 'postgresql') {
    beforeAll(() => database.run("create table note as select '' as body"));

    test.each(settings)('stays text inside a DO block after %s', async (setting) => {
      const { factory, session } = await connect(
        database,
        `<update id="set">${setting}</update>
        <update id="do"><![CDATA[do $$ begin update note set body = '<\${x}>'; end $$]]></update>
        <select id="read" resultType="string">select body from note</select>`,
        { logger: undefined },
      );
      await factory.transaction(async () => {
        await session.update('set');
        await checkEcho((x) => session.update('do', { x }).then(() => session.selectOne('read')), /\$\$|'.*'/s);
      });
    });

    test.each([
      ['do $$ begin perform ${x}; end $$', '1; delete from note'],
      ['do $$ begin perform ${x}; end $$', '1 -- '],
      ["do 'begin perform ''${x}''; end'", "a'; delete from note; --"],
      ["do $$ begin execute 'select ''${x}'''; end $$", "a'; delete from note; --"],
      ['create function f() returns int language sql as $f$ select ${x} $f$', '1; select 2'],
    ])('is refused in %s', async (sql, x) => {
      const { factory } = await connect(database, `<update id="s">${sql}</update>`);
      expect(factory.render('s', { x: '1' }).sql).toBe(sql.replace('${x}', '1'));
      expect(() => factory.render('s', { x })).toThrow(UnsafeSubstitutionError);
    });
  }
});
