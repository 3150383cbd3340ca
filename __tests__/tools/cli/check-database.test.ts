import { describeOnAll } from '../../support/databases';
import { createShopTables, mapper, marked, Workspace } from './workspace';

describeOnAll('check --database', (database) => {
  beforeAll(() => createShopTables(database));

  function expectMarked(body: string) {
    const xml = mapper(body);
    const off = ['--off', 'needless-substitution,unguarded-in'];
    expect(new Workspace({ 'M.xml': xml }).findings('M.xml', '--database', database.url, ...off)).toEqual(marked(xml));
  }

  test('finds unknown tables and columns in every branch', () => {
    expectMarked(`
      <select id="a" resultType="map">select id
        from userz</select> <!--! invalid-sql -->
      <select id="b" resultType="map">select u.id from users u <where>
        <if test="a != null">and u.agee = #{a}</if> <!--! invalid-sql -->
        <if test="b != null">and u.age = #{b}</if>
        <choose>
          <when test="kind == 1">and age = 1</when>
          <when test="kind == 2"><if test="deep">and rare = 2</if></when> <!--! invalid-sql -->
          <otherwise>and other = 3</otherwise> <!--! invalid-sql -->
        </choose>
      </where></select>
      <insert id="c">
        <selectKey keyProperty="id" order="BEFORE" resultType="int">select max(idd) from users</selectKey> <!--! invalid-sql -->
        insert into users (id, nick) values (#{id}, #{nick}) <!--! invalid-sql -->
      </insert>
      <update id="d">update users <set><if test="a">age = 1,</if>
        <if test="b">nick = #{b},</if></set> where id = #{id}</update> <!--! invalid-sql -->
      <select id="e" resultType="map">select nope from users where id > 0 \${scope}</select> <!--! invalid-sql -->`);
  });

  test('finds a missing comma in a rare branch, and a missing separator', () => {
    expectMarked(`
      <update id="a">update users <set>
        <if test="name != null">user_name = #{name},</if>
        <if test="mode == 'rare' and age > 100">age = #{age}</if> <!--! invalid-sql -->
        <if test="status != null">status = #{status},</if>
      </set> where id = #{id}</update>
      <insert id="b">insert into users (age) values <foreach collection="list" item="a">(#{a})</foreach></insert> <!--! invalid-sql -->`);
  });

  if (database.name === 'mysql')
    test('takes a value where MySQL takes only a literal', () => {
      expectMarked(`
        <select id="a" resultType="map">select id from users where now() > timestamp #{since} limit #{n}</select>
        <select id="b" resultType="map">select id from users where now() > date #{since}</select>`);
    });

  test('warns of a branch that fails only without the others', () => {
    expectMarked(`
      <update id="a">update users set <!--! invalid-combination -->
        <if test="a != null">age = #{a},</if><if test="b != null">status = #{b}</if> where id = #{id}</update>`);
  });

  test('takes only combinations that a parameter could, and does not blame its own guesses', () => {
    expectMarked(`
      <select id="a" resultType="map">select u.id from users u
        <if test="titles != null and !titles.isEmpty()">join pages p on p.user_id = u.id</if>
        <where><if test="titles != null and titles.size() > 0">
          p.title in <foreach collection="titles" item="t" open="(" separator="," close=")">#{t}</foreach>
        </if></where>
        <if test="sort == 'age'">order by age</if>
        <if test="'name'.equals(sort)">order by user_name</if>
        <if test="sort == null">order by u.id</if>
        <if test="_databaseId == 'oracle'">fetch rownum</if>
        <if test="size > 10">limit 10</if><if test="size lte 10">limit #{size}</if>
      </select>
      <insert id="b">insert into users
        <trim prefix="(" suffix=")" suffixOverrides=","><if test="a != null and a != 0">age,</if><if test="s != null">status,</if></trim>
        <trim prefix="values (" suffix=")" suffixOverrides=","><if test="a != null and a != ''">#{a},</if><if test="s != null">#{s},</if></trim>
      </insert>
      <select id="c" resultType="map">select \${columns} from \${table} where \${condition} order by \${sort}</select>
      <select id="d" resultType="map">select j.x from users \${joins} where age = \${age} limit \${n}</select>
      <select id="e" resultType="map">select id from users where (#{a} is null or age = #{a})</select>`);
  });

  describe('on a wide table', () => {
    const columns = Array.from({ length: 200 }, (_, i) => `c${i}`);
    beforeAll(() => database.run(`create table wide (id int, ${columns.map((name) => `${name} int`).join()})`));
    const each = (names: string[], write: (name: string) => string) =>
      names.map((name) => `\n<if test="${name} != null">${write(name)}</if>`).join('');
    const insert = (names: string[], value = (name: string) => `#{${name}},`) => `<insert id="i">insert into wide
      <trim prefix="(" suffix=")" suffixOverrides=",">${each(names, (name) => `${name},`)}</trim>
      <trim prefix="values (" suffix=")" suffixOverrides=",">${each(names, value)}</trim></insert>`;

    test('prepares no more variants than on a narrow one', () => {
      const [narrow, wide] = [20, 200].map((width) => {
        const workspace = new Workspace({ 'M.xml': mapper(insert(columns.slice(0, width))) });
        return workspace.batisjs('check', '--database', database.url).stdout;
      });
      expect(narrow).toContain('0 errors, 0 warnings');
      expect(wide).toBe(narrow);
    });

    test('still finds the one branch that differs', () => {
      const set = (name: string) => (name === 'c77' ? `c777 = 1, <!--! invalid-sql -->` : `${name} = #{${name}},`);
      const or = (name: string) => (name === 'c99' ? `<!--! invalid-combination --> or c99 = 1` : `and ${name} = 1`);
      expectMarked(`<update id="u">update wide <set>${each(columns, set)}</set> where id = 1</update>
        <select id="s" resultType="map">select id from wide
        <trim prefix="where" prefixOverrides="and">${each(columns, or)}</trim></select>`);
    });
  });

  test('runs nothing, and says what it could not prepare', async () => {
    const xml = mapper(`<delete id="a">delete from users</delete><update id="b">drop table pages</update>
      <insert id="c">insert into users (age) values (1)</insert><select id="d" resultType="map">select * from \${t}</select>`);
    const { status, stdout } = new Workspace({ 'M.xml': xml }).batisjs('check', 'M.xml', '--database', database.url);
    expect([status, stdout]).toEqual([0, expect.stringContaining('prepared 4 variants, but not all of 1 statement')]);
    expect(await database.run('select u.age from users u, pages order by u.id')).toEqual([{ age: 30 }, { age: null }]);
  });
});
