import { createSqlSessionFactory } from '../../../lib';
import { describeOnAll, describeOnEach } from '../../support/databases';
import { expectCompiles } from './compiling';
import { mapper, Workspace } from './workspace';

/** Each select, and the columns of it that are typed as never null. */
const SELECTS: [sql: string, neverNull: string, families?: string][] = [
  ['select * from people', 'id name'],
  ['select p.*, t.label from people p join pets t on t.owner = p.id', 'id name label'],
  ['select p.name, t.id, t.label from people p left join pets t on t.owner = p.id', 'name'],
  ['select p.name, t.label from pets t right join people p on t.owner = p.id', 'name'],
  ['select p.name, t.label from pets t full join people p on t.owner = p.id', '', 'postgresql sqlite'],
  [
    'select p.name, label, o.id from people p left join (pets t join people o on o.id = t.owner) on o.id = p.id',
    'name',
  ],
  ['select p.id, x.label from people p left join (select owner, label from pets) x on x.owner = p.id', 'id'],
  ['select a, b from (select id as a, age as b from people) x', 'a'],
  ['with x (a, b) as (select id, age from people) select * from x', 'a', 'postgresql sqlite'],
  ['select id, name from people union all select owner, label from pets', 'name'],
  ['select id, (select t.id from pets t where t.owner = p.id) as pet from people p', 'id'],
  ["select count(*) as n, max(id) as top, coalesce(max(age), 0) as oldest from people where name = 'none'", 'n oldest'],
  ["select id, count(*) as n from people where name = 'none'", 'n', 'sqlite'],
  ['select name, count(*) as n from people group by name', 'name n'],
  ['select name, count(*) as n from people group by name with rollup', 'n', 'mysql'],
  ['select name, count(*) as n from people group by rollup (name)', 'n', 'postgresql'],
  ['select coalesce(age, 0) as k, count(*) as n from people group by k with rollup', 'n', 'mysql'],
  ['select coalesce(age, 0) as k, count(*) as n from people group by rollup (1)', 'n', 'postgresql'],
  ['select * from people left join pets using (id)', ''],
  ['select id from everyone', ''],
  ['select p.id, t.label from people p <if test="true">left</if> join pets t on t.owner = p.id', 'id'],
  ["insert into people (id, name) values (9, 'New') returning id, age", 'id', 'postgresql sqlite'],
];

describeOnAll('types --database', (database) => {
  beforeAll(() =>
    database.run(
      `create table people (id int primary key, name varchar(20) not null, age int)`,
      `create table pets (id int primary key, owner int, label varchar(20) not null)`,
      `create table bills (id bigint primary key, total decimal(10, 2) not null, paid boolean, due date,
        made timestamp null, state varchar(9) not null default 'new')`,
      'create view everyone as select t.id from people p left join pets t on t.owner = p.id',
      "insert into people values (1, 'Ann', null), (2, 'Bo', 5)",
      "insert into pets values (1, 1, 'cat'), (7, null, 'stray')",
    ),
  );
  function typed(xml: string, ...files: Record<string, string>[]) {
    const workspace = new Workspace(Object.assign({ 'M.xml': xml }, ...files)).withPackages();
    expect(workspace.batisjs('types', '--database', database.url)).toMatchObject({ status: 0, stderr: '' });
    return workspace;
  }

  test('takes a column for never null only where the schema and the joins say so', async () => {
    const selects = SELECTS.filter(([, , families = database.name]) => families.includes(database.name));
    const xml = mapper(selects.map(([sql], i) => `<select id="s${i}" resultType="app.Row">${sql}</select>`).join(''));
    const text = typed(xml).read('batisjs-statements.d.ts');
    const factory = await createSqlSessionFactory({ dataSource: database.url, mappers: [{ xml }] });
    try {
      for (const [i, [sql, expected]] of selects.entries()) {
        const result = new RegExp(`'app.M.s${i}':.*?result: \\{(.*?)\\}`, 's').exec(text)![1];
        const neverNull = result
          .split(';')
          .flatMap((member) => (/null|unknown/.test(member) ? [] : (/(\w+):/.exec(member)?.[1] ?? [])));
        // SQLite tells no type for an expression.
        const computed = database.name === 'sqlite' ? ['n', 'oldest'] : [];
        expect([sql, neverNull]).toEqual([sql, expected.split(' ').filter((name) => name && !computed.includes(name))]);
        for (const row of await factory.session.selectList(`s${i}`))
          expect([sql, neverNull.filter((name) => row && row[name] === null)]).toEqual([sql, []]);
      }
    } finally {
      await factory.close();
    }
  });

  test('takes a parameter from the column that it meets, and stays wide where unsure', () => {
    const select = (id: string, sql: string) =>
      `<select id="${id}" resultType="map">select 1 as x from ${sql}</select>`;
    const each = (name: string, body: string) =>
      `<foreach collection="${name}" item="item" separator=",">${body}</foreach>`;
    const workspace = typed(
      mapper(`
      ${select('byId', 'people where id = #{id}')}
      ${select(
        'search',
        `people p <where><if test="name != null">p.name like ${database.pick({ mysql: "concat('%', #{name}, '%')", postgresql: "'%' || #{name} || '%'", sqlite: "'%' || #{name}" })}</if>
        <if test="from != null">and #{from} &lt;= age</if></where> limit #{size}`,
      )}
      ${select('lists', `pets where id in (${each('ids', '#{item}')}) and label not in (${each('labels', '#{item}')})`)}
      ${select('inner', 'people p where exists (select 1 from pets where id = #{pet} and name = #{name})')}
      ${select('range', 'bills where due between #{a} and #{b} and total > #{least} and id != #{id}')}
      ${select('either', 'people where (#{id} is null or id = #{id})')}
      ${select('computed', 'people where age = #{a} + 1 and lower(name) = #{b} and 1 + age = #{c}')}
      ${select('branches', 'people where <choose><when test="n">id = #{v}</when><otherwise>lower(name) = #{v}</otherwise></choose>')}
      ${select('pasted', '${prefix}people where id = #{id}')}
      ${select('handled', 'people where id = #{id, typeHandler=EnumOrdinalTypeHandler} and age = #{age, javaType=String}')}
      <insert id="add">insert into bills (id, total, paid, made, state) values (#{id}, #{total}, #{paid}, #{made}, #{state})</insert>
      <insert id="addAll">insert into people values ${each('list', '(#{item.id}, #{item.name}, #{item.age})')}</insert>
      <insert id="keyed" useGeneratedKeys="true" keyProperty="id">insert into pets (id, label) values (#{id}, #{label})</insert>
      <update id="rename">update people set name = #{name}, age = #{age} where id = #{id}</update>
      <select id="bill" resultType="app.Bill">select * from bills</select>
      <select id="asMap" resultType="map">select id, age from people</select>`),
    );
    expectCompiles(
      workspace,
      `await session.selectOne('byId', 1);
      await session.selectOne('byId', 'one'); // no
      await session.selectOne('byId', { id: null }); // no
      await session.selectList('search', { name: 'a', from: null, size: 5 });
      await session.selectList('search', { name: 1, size: 5 }); // no
      await session.selectList('search', { from: 'x', size: 5 }); // no
      await session.selectList('search', { size: 'all' }); // no
      await session.selectList('lists', { ids: [1], labels: new Set(['a']) });
      await session.selectList('lists', { ids: ['a'], labels: ['a'] }); // no
      await session.selectList('lists', { ids: [1], labels: [1] }); // no
      await session.selectList('inner', { pet: 1, name: 'Ann' });
      await session.selectList('inner', { pet: 1, name: 1 }); // no
      await session.selectList('range', { a: '2024-01-01', b: new Date(), least: '1.50', id: 1n });
      await session.selectList('range', { a: '2024-01-01', b: 1, least: 1.5, id: 1 }); // no
      await session.selectList('either', { id: null });
      await session.selectList('either', { id: 'x' }); // no
      await session.selectList('computed', { a: '1', b: 1, c: '2' });
      await session.selectList('branches', { v: 'ann' });
      await session.selectList('pasted', { prefix: 'old_', id: 'x' });
      await session.selectList('handled', { id: 'NEW', age: '5' });
      await session.insert('add', (await session.selectOne('bill'))!);
      await session.insert('add', { id: 1, total: 2, paid: null, made: null, state: null });
      await session.insert('add', { id: 1, total: null, paid: true, made: new Date(), state: 'x' }); // no
      await session.insert('add', { id: 1, total: 2, paid: 'yes', made: new Date(), state: 'x' }); // no
      await session.insert('addAll', [{ id: 1, name: 'Ann', age: null }]);
      await session.insert('addAll', [{ id: 1, name: 5, age: 5 }]); // no
      await session.insert('keyed', { label: 'cat' });
      await session.insert('keyed', { id: 'one', label: 'cat' }); // no
      await session.update('rename', { id: 1, name: 'Ann', age: null });
      await session.update('rename', { id: 1, name: null, age: 1 }); // no
      typeOf(await session.selectList('asMap')).is<{ id: number; age?: number }[]>(true);
      const own: { id: number } | null = await session.selectOne('asMap');
      const wrong: { id: string } | null = await session.selectOne('asMap'); // no`,
    );
  });

  test('takes a null that only leaves a part of the statement unmatched, and what a test compares with', () => {
    const select = (id: string, sql: string) => `<select id="${id}" resultType="map">select ${sql}</select>`;
    const workspace = typed(
      mapper(`
      ${select('joined', 'p.id from people p left join pets t on t.owner = p.id and t.id = #{pet} where p.id = #{id}')}
      ${select('flag', 'id, case when id = #{me} then 1 else 0 end as mine from people')}
      ${select('others', 'id from people where not exists (select 1 from pets where id = #{pet})')}
      ${select('two', 'id from people where id in (#{a}, #{b})')}
      ${select('filter', `id from people <if test="age != '' and age != 'all'">where age = #{age}</if>`)}
      <delete id="remove">delete from people where id = #{id}</delete>`),
    );
    expectCompiles(
      workspace,
      `await session.selectList('joined', { pet: null, id: 1 });
      await session.selectList('joined', { pet: 1, id: null }); // no
      await session.selectList('flag', { me: null });
      await session.selectList('others', { pet: null });
      await session.selectList('two', { a: 1, b: null });
      await session.delete('remove', { id: null }); // no
      await session.selectList('filter', { age: 'all' });
      await session.selectList('filter', { age: '' });
      await session.selectList('filter', { age: 'any' }); // no`,
    );
  });

  test('says where a whole row may be null, and where the call decides the type', async () => {
    const xml = mapper(`
      <select id="ages" resultType="int">select age, id from people where id in (1, 2) order by id</select>
      <select id="ids" resultType="int">select id from people</select>
      <select id="rows" resultType="map">select age from people where id in (1, 2) order by id</select>
      <select id="sums" resultType="map">select * from (select id, #{n} as given, coalesce(id * #{n}, 0) as times,
        case when id = #{n} then 1 else 0 end as flag, (select count(*) from pets where id > #{n}) as pets
        from people) x</select>`);
    const text = typed(xml).read('batisjs-statements.d.ts').replace(/\s+/g, ' ');
    const resultOf = (id: string) => new RegExp(`'app.M.${id}':.*?result: (.*?);? }; '?\\w+[.:]`).exec(text)![1];
    expect(['ages', 'ids', 'rows'].map(resultOf)).toEqual(['number | null', 'number', '{ age?: number } | null']);
    const computed = database.name === 'sqlite' ? 'unknown' : 'number';
    expect(resultOf('sums')).toBe(
      `{ id: number; given?: unknown; times: unknown; flag?: ${computed}; pets?: ${computed} }`,
    );
    const factory = await createSqlSessionFactory({ dataSource: database.url, mappers: [{ xml }] });
    try {
      expect(await factory.session.selectList('ages')).toEqual([null, 5]);
      expect(await factory.session.selectList('rows')).toEqual([null, { age: 5 }]);
    } finally {
      await factory.close();
    }
  });

  test('stays wide where a type handler may give null', () => {
    const xml = mapper('<select id="s" resultType="app.Row">select id, name from people where name = #{name}</select>');
    const index = `export const options = { mappers: ['M.xml'],
      typeHandlers: { blank: { javaType: 'string', fromDatabase: (text) => text || null } } };`;
    const text = typed(xml, { 'index.mjs': index }).read('batisjs-statements.d.ts');
    expect(text).toContain('{ name: unknown }');
    expect(text).toContain('{ id: number; name: string | null }');
  });
});

describeOnEach(['mariadb'], 'types --database', (database) => {
  test('stays wide for a date, where a zero date is read as null', async () => {
    await database.run('create table visits (id int primary key, seen date not null)');
    const workspace = new Workspace({
      'M.xml': mapper('<select id="s" resultType="a.B">select * from visits</select>'),
    });
    workspace.batisjs('types', '--database', `${database.url}?zeroDateTimeBehavior=CONVERT_TO_NULL`);
    expect(workspace.read('batisjs-statements.d.ts')).toContain('{ id: number; seen: string | null }');
  });
});
