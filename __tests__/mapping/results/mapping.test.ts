import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import fc from 'fast-check';
import { MappingError } from '../../../lib';
import { useBlog } from '../../support/blog';
import { describeOnAll } from '../../support/databases';
import { connect } from '../../support/factories';

describeOnAll('result mapping', (database) => {
  useBlog(database);
  const rowOf = async (body: string, options = {}) =>
    (await connect(database, body, options)).session.selectOne<any>('s');
  const select = (list: string, result = 'resultType="shop.User"') =>
    `<select id="s" ${result}>select ${list} from author where id = 3</select>`;

  test('with nothing known, names come from the mappers, the alias, camel case or the label', async () => {
    const known = '<update id="u" parameterType="shop.User">#{eMail}</update>';
    const columns = select("'a' as EMAIL, 'b' as studId, 'c' as NICK, full_name, mentor_id");
    expect(await rowOf(known + columns)).toEqual({
      eMail: 'a',
      studId: 'b',
      nick: 'c',
      full_name: 'Cy',
      mentor_id: null,
    });
    expect(Object.keys(await rowOf(columns, { settings: { mapUnderscoreToCamelCase: true } }))).toEqual([
      'email',
      'studId',
      'nick',
      'fullName',
      'mentorId',
    ]);
  });

  test('a map keeps its labels, and leaves NULL out unless callSettersOnNulls', async () => {
    const body = select('full_name, mentor_id', 'resultType="map"');
    expect(await rowOf(body, { settings: { mapUnderscoreToCamelCase: true } })).toStrictEqual({ full_name: 'Cy' });
    expect(await rowOf(body, { settings: { callSettersOnNulls: true } })).toStrictEqual({
      full_name: 'Cy',
      mentor_id: null,
    });
  });

  test('a row of NULLs is null unless returnInstanceForEmptyRow', async () => {
    expect(await rowOf(select('mentor_id'))).toBeNull();
    expect(await rowOf(select('mentor_id'), { settings: { returnInstanceForEmptyRow: true } })).toEqual({
      mentor_id: null,
    });
  });

  test('a shape converts, and its unknown columns are dropped, warned of or refused', async () => {
    const types = { 'shop.User': { properties: { id: 'string', active: 'boolean' } } };
    const body = select('id, 1 as ACTIVE, full_name');
    expect(await rowOf(body, { types })).toEqual({ id: '3', active: true });
    const { session, warnings } = await connect(database, body, {
      types,
      settings: { autoMappingUnknownColumnBehavior: 'WARNING' },
    });
    await session.selectOne('s');
    expect(warnings).toEqual([expect.stringContaining('"full_name"')]);
    await expect(rowOf(body, { types, settings: { autoMappingUnknownColumnBehavior: 'FAILING' } })).rejects.toThrow(
      MappingError,
    );
  });

  test('a class gives instances, and keeps its defaults and its getters', async () => {
    class User {
      fullName = '';
      mentorId = -1;
      get id() {
        return 'computed';
      }
    }
    const user = await rowOf(select('id, full_name, mentor_id'), {
      types: { User },
      settings: { mapUnderscoreToCamelCase: true },
    });
    expect(user).toStrictEqual(Object.assign(new User(), { fullName: 'Cy' }));
  });

  test('an objectFactory makes the objects', async () => {
    expect(await rowOf(select('id'), { objectFactory: ({ type }: any) => ({ madeFor: type }) })).toEqual({
      madeFor: 'shop.User',
      id: 3,
    });
  });

  test('dotted properties, extends, a constructor and a discriminator combine', async () => {
    const { session } = await connect(
      database,
      `<resultMap id="base" type="Post" autoMapping="false">
         <constructor><idArg name="key" column="id"/></constructor><result property="by.id" column="author_id"/>
         <discriminator column="kind" javaType="string"><case value="video" resultMap="video"/></discriminator></resultMap>
       <resultMap id="video" type="Video" extends="base" autoMapping="false"><result property="caption" column="title"/></resultMap>
       <select id="s" resultMap="base">select * from post where id &lt; 3 order by id</select>`,
    );
    expect(await session.selectList('s')).toEqual([
      { key: 1, by: { id: 1 } },
      { key: 2, by: { id: 1 }, caption: 'Second' },
    ]);
  });

  test('a join takes prefixes, notNullColumn and back references, and keeps its columns out of the parent', async () => {
    const { session } = await connect(
      database,
      `<resultMap id="author" type="Author" autoMapping="true"><id property="id" column="id"/>
         <association property="mentor" columnPrefix="m_" notNullColumn="id" autoMapping="true"/>
         <collection property="posts" ofType="Post"><id property="title" column="title"/><association property="author" resultMap="author"/></collection></resultMap>
       <select id="s" resultMap="author">select a.id, a.mentor_id as m_id, 'x' as m_role, p.title from author a left join post p on p.author_id = a.id order by a.id, p.id</select>`,
    );
    const [ann, , cy] = await session.selectList<any>('s');
    expect(ann.mentor).toEqual({ id: 2, role: 'x' });
    expect(ann.posts.map((post: any) => [post.title, post.author === ann])).toEqual([
      ['First', true],
      ['Second', true],
    ]);
    expect(cy).toEqual({ id: 3, mentor: null, posts: [] });
  });

  test("users' type handlers apply by name, Java type and JDBC type", async () => {
    const tagged = (tag: string) => ({
      toDatabase: (value: any) => `${tag}<${value}`,
      fromDatabase: (value: any) => `${tag}>${value}`,
    });
    const typeHandlers = {
      'shop.NamedHandler': tagged('n'),
      'shop.Money': tagged('m'),
      ClobHandler: { ...tagged('c'), jdbcType: 'CLOB' },
    };
    const { session } = await connect(
      database,
      `<resultMap id="m" type="R"><result property="a" column="a" typeHandler="shop.NamedHandler"/><result property="b" column="b" javaType="shop.Money"/>
         <result property="c" column="c" jdbcType="CLOB"/></resultMap>
       <select id="s" resultMap="m">select #{v, typeHandler=shop.NamedHandler} as a, #{v, javaType=shop.Money} as b, #{v, jdbcType=CLOB} as c</select>`,
      { typeHandlers },
    );
    expect(await session.selectOne('s', { v: 'x' })).toEqual({ a: 'n>n<x', b: 'm>m<x', c: 'c>c<x' });
  });

  test.each(['map', 'shop.User'])('any column name stays a name in a %s', async (type) => {
    const quote = (name: string) => (database.name === 'mysql' ? `\`${name}\`` : `"${name.replaceAll('"', '""')}"`);
    for (const names of [
      ['"]; throw 1; x = ["', 'a\u2028b', 'x: 1 }; //'],
      ['__proto__', 'constructor', '__proto__.polluted', 'constructor.prototype.polluted'],
    ]) {
      for (const name of names)
        expect(Object.keys(await rowOf(select(`'v' as ${quote(name)}`, `resultType="${type}"`)))).toEqual([
          name.split('.')[0],
        ]);
    }
    expect(({} as any).polluted).toBeUndefined();
  });

  test('join folding agrees with a naive grouping', async () => {
    const { session } = await connect(
      database,
      `<resultMap id="m" type="A"><id property="a" column="a"/><collection property="bs" ofType="B"><id property="b" column="b"/>
         <collection property="cs" ofType="C"><id property="c" column="c"/></collection></collection>
         <collection property="ds" ofType="D"><result property="d" column="d"/></collection></resultMap>
       <select id="s" resultMap="m"><foreach collection="list" item="r" index="i" separator=" union all ">
         select \${i} as n, \${r[0]} as a, nullif(\${r[1]}, 0) as b, nullif(\${r[1] == 0 ? 0 : r[2]}, 0) as c, nullif(\${r[3]}, 0) as d</foreach> order by n</select>`,
    );
    const distinct = (rows: number[][], at: number) =>
      [...new Set(rows.map((row) => row[at]!))].filter((value) => at === 0 || value !== 0);
    const property = fc.asyncProperty(
      fc.array(fc.array(fc.nat(3), { minLength: 4, maxLength: 4 }), { minLength: 1, maxLength: 25, size: 'max' }),
      async (rows) => {
        const naive = distinct(rows, 0).map((a) => {
          const own = rows.filter((row) => row[0] === a);
          const bs = distinct(own, 1).map((b) => ({
            b,
            cs: distinct(
              own.filter((row) => row[1] === b),
              2,
            ).map((c) => ({ c })),
          }));
          return { a, bs, ds: distinct(own, 3).map((d) => ({ d })) };
        });
        expect(await session.selectList('s', rows)).toEqual(naive);
      },
    );
    await fc.assert(property, { seed: 5, numRuns: 50 });
  });
});

test('rows are mapped where code generation is forbidden', () => {
  const script = `require('batisjs').createSqlSessionFactory({ dataSource: 'sqlite::memory:', mappers: [{ xml: process.argv[1] }] })
    .then((factory) => factory.session.selectOne('s', { n: 2 })).then((row) => console.log(JSON.stringify(row)))`;
  const xml =
    '<mapper namespace="t"><select id="s" resultType="A">select 1 as a<if test="n * 2 in {4}">, null as b</if></select></mapper>';
  const output = execFileSync(process.execPath, ['--disallow-code-generation-from-strings', '-e', script, xml], {
    cwd: join(__dirname, '../../..'),
  });
  expect(JSON.parse(output.toString())).toEqual({ a: 1, b: null });
});
