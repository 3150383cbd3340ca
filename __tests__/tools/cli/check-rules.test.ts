import { mapper, marked, Workspace } from './workspace';

/** The marked lines, and no others, get a finding. */
function expectMarked(body: string, options: object = {}, more: Record<string, string> = {}) {
  const xml = mapper(body);
  const index = `export const options = ${JSON.stringify({ mappers: ['*.xml'], ...options })};`;
  expect(new Workspace({ 'M.xml': xml, 'index.ts': index, ...more }).findings('.')).toEqual(marked(xml));
}

const types = {
  'app.User': {
    properties: {
      id: 'long',
      name: 'string',
      ok: 'boolean',
      grade: 'char',
      extra: 'map',
      tags: 'java.util.List<app.Tag>',
    },
  },
  'app.Tag': { properties: { label: 'string' } },
  'app.Open': { properties: { id: 'long' }, open: true },
};

test('reports what fails a load, and what would fail a call', () => {
  expectMarked(`
    <resultMap id="r" type="map"><id property="id" column="id"/>
      <association property="a" column="a" select="nowhere"/> <!--! unresolved-select -->
    </resultMap>
    <select id="a" resultType="map">select 1 <include refid="nope"/></select> <!--! unresolved-include -->
    <select id="b" resultType="map">select 1 <if test="a ==">x</if></select> <!--! bad-expression -->
    <select id="c" resultType="map">select <if test="a">#{a, jdbcType=INT}</if></select> <!--! bad-placeholder -->
    <select id="c" resultType="map">select 1</select> <!--! duplicate-id -->`);
});

test('finds properties that a shape lacks', () => {
  expectMarked(
    `
    <resultMap id="r" type="app.User"><result property="nmae" column="name"/></resultMap> <!--! unknown-property -->
    <insert id="a" parameterType="app.User" useGeneratedKeys="true" keyProperty="key"> <!--! unknown-property -->
      insert into t values (#{name}, #{extra.anything}, #{tags[0].label}, #{_parameter.id},
      #{nmae}, <!--! unknown-property -->
      <if test="okk">1</if> <!--! unknown-property -->
      <if test="name.length() > 0 and tags.size > 0 and _databaseId == null and tags.{? label != null}.size() > 0">1</if>
      <bind name="pattern" value="name + '%%'"/> #{pattern}
      <foreach collection="tags" item="name" index="i">#{name.label} #{i}
        #{name.lable}</foreach>) <!--! unknown-property -->
    </insert>
    <insert id="b" parameterType="app.User">
      insert into t values <foreach collection="list" item="u">(#{u.name},
      #{u.nmae})</foreach> <!--! unknown-property -->
    </insert>
    <select id="c" parameterType="app.Open" resultType="map">select #{whatever}</select>
    <select id="d" parameterType="long" resultType="map">select #{whatever}</select>`,
    { types },
  );
});

test("finds '' compared with a number or a boolean, and one-letter chars", () => {
  expectMarked(
    `
    <select id="a" parameterType="app.User" resultType="map">select 1
      <if test="id != null and id != ''">x</if> <!--! empty-string-comparison -->
      <if test="'' != ok">x</if> <!--! empty-string-comparison -->
      <if test="name != null and name != ''">x</if>
      <if test="name == 'Y'">x</if> <!--! char-comparison -->
      <if test="name.equals('Y')">x</if> <!--! char-comparison -->
      <if test='name == "Y"'>x</if>
      <if test="name == 'Y'.toString() or name == 'YES' or grade == 'A' or name.charAt(0) == 'A'">x</if>
    </select>
    <select id="b" resultType="map">select 1
      <if test="age != ''">#{age,jdbcType=INTEGER}</if> <!--! empty-string-comparison -->
      <if test="unknown != ''">#{unknown}</if>
    </select>`,
    { types },
  );
});

test('finds ${} that could be bound, and #{} that is not', () => {
  expectMarked(`
    <select id="a" resultType="map">select \${columns} from \${prefix}users u
      where a = \${a} <!--! needless-substitution -->
      and b like '%\${b}%' <!--! needless-substitution -->
      and c in (\${ids}) <!--! needless-substitution -->
      and d = \${alias}.d and e = \${prefix}_e \${scope} and f = \${@java.lang.Math@PI}
      and g like '%#{g}%' <!--! quoted-placeholder -->
      and h = 'it''s' and i = #{i} and j like concat('%', #{j}, '%') /* don't */ and k = #{k}
      /* and l = #{l} */ <!--! quoted-placeholder -->
      order by \${sort} \${direction}
      limit \${size} <!--! needless-substitution -->
    </select>
    <select id="b" resultType="map">select 'it\\'s', #{a}</select>`);
});

test('finds an IN whose list may be empty', () => {
  const loop = '<foreach collection="ids" item="id" open="(" separator="," close=")">#{id}</foreach>';
  expectMarked(`
    <select id="a" resultType="map">select 1 where id in ${loop} <!--! unguarded-in -->
      and id in (<foreach collection="ids" item="id" separator=",">#{id}</foreach>) <!--! unguarded-in -->
      <if test="ids != null">and id in ${loop}</if> <!--! unguarded-in -->
      <if test="others.size() > 0">and id in ${loop}</if> <!--! unguarded-in -->
      <if test="ids != null and ids.size() > 0">and id in ${loop}</if>
      <if test="@org.apache.commons.collections4.CollectionUtils@isNotEmpty(ids)">and id in ${loop}</if>
      <choose><when test="ids.isEmpty()">and 1 = 0</when><otherwise>and id in ${loop}</otherwise></choose>
    </select>
    <insert id="b">insert into t values ${loop}</insert>`);
});

test('finds a write whose WHERE can vanish', () => {
  const maybe = '<if test="a != null">a = #{a}</if>';
  expectMarked(`
    <delete id="a">delete from t <where>${maybe}</where></delete> <!--! vanishing-where -->
    <update id="b">update t set x = (select 1 where 1 = 2) <trim prefix="where">${maybe}</trim></update> <!--! vanishing-where -->
    <delete id="c">delete from t <if test="a != null">where a = #{a}</if></delete> <!--! vanishing-where -->
    <delete id="d">delete from t <where>${maybe} and id = #{id}</where></delete>
    <delete id="e">delete from t <where><choose><when test="a">a</when><otherwise>1 = 0</otherwise></choose></where></delete>
    <delete id="f">delete from t</delete>
    <update id="g"><foreach collection="list" item="i" separator=";">update t set a = 1 where id = #{i}</foreach></update>
    <select id="h" resultType="map">select 1 from t <where>${maybe}</where></select>`);
});

test('finds a joined result map with no <id>', () => {
  expectMarked(`
    <resultMap id="a" type="A"> <!--! join-without-id -->
      <result property="n" column="n"/>
      <collection property="bs" ofType="B"><result property="m" column="m"/></collection> <!--! join-without-id -->
      <collection property="names" ofType="string"><result column="name"/></collection>
    </resultMap>
    <resultMap id="flat" type="A"><id property="id" column="id"/></resultMap>
    <resultMap id="heir" type="A" extends="flat">
      <association property="b" javaType="B"><result property="m" column="m"/></association>
    </resultMap>`);
});

describe('a nested select', () => {
  const body = (mark: string) => `
    <resultMap id="one" type="A"><id property="id" column="id"/><collection property="bs" column="id" select="bs"/></resultMap>
    <resultMap id="many" type="A"><association property="b" column="id" select="bs"/></resultMap> ${mark}
    <select id="byId" resultMap="one">select * from a where id = #{id}</select>
    <select id="all" resultMap="many">select * from a</select>
    <select id="bs" resultType="B">select * from b where a_id = #{id}</select>`;

  test('is reported under a list only', () => expectMarked(body('<!--! n-plus-one -->')));
  test('is fine when batched', () => expectMarked(body(''), { settings: { batchNestedSelects: true } }));
});

test('finds a cached select of a table that is written elsewhere', () => {
  const writer = mapper('<cache/><update id="w">update shop.orders set a = 1 where id = #{id}</update>', 'app.Orders');
  const sharer = mapper('<cache-ref namespace="app.M"/><delete id="w">delete from tags</delete>', 'app.Tags');
  expectMarked(
    `<cache/>
    <select id="a" resultType="map">select * from users u join ORDERS o on o.id = u.id</select> <!--! stale-cache -->
    <select id="b" resultType="map">select * from users u, orders o</select> <!--! stale-cache -->
    <select id="c" resultType="map" useCache="false">select * from orders</select>
    <select id="d" resultType="map">select id, orders, extract(year from orders) from users join tags</select>
    <select id="f" resultType="map">with orders as (select 1) select * from orders</select>
    <select id="g" resultType="map">select * from users <if test="x">join orders on 1 = 1</if></select> <!--! stale-cache -->
    <insert id="e">insert into users values (1)</insert>`,
    {},
    { 'Orders.xml': writer, 'Tags.xml': sharer },
  );
});

test('finds a space that is none to the database, outside strings', () => {
  expectMarked(`
    <select id="a" resultType="map">select\u00a0a,\u00a0b <!--! no-break-space -->
      from t\u3000where <!--! no-break-space -->
      a = #{a\u00a0} <!--! no-break-space -->
      and b =&#160;1 <!--! no-break-space -->
      and c = 'a\u00a0b' /* a\u00a0comment */ and "d\u3000e" = 1
    </select>`);
});

describe('gives no error for what works in Java:', () => {
  const shapes = {
    ...types,
    'app.Admin': { properties: { ...types['app.User'].properties, ids: 'list' } },
    'app.TagQuery': { properties: { labels: 'string' } },
  };
  function check(body: string) {
    const index = `export const options = ${JSON.stringify({ mappers: ['*.xml'], types: shapes })};`;
    const { status, stdout } = new Workspace({ 'M.xml': mapper(body), 'index.ts': index }).batisjs('check', '--json');
    return [status, ...JSON.parse(stdout).map(({ severity, rule }: any) => `${severity} ${rule}`)];
  }
  const select = (sql: string) => `<select id="a" parameterType="app.User" resultType="map">select ${sql}</select>`;

  test("a known subclass's property", () => expect(check(select('#{id}, #{ids}'))).toEqual([0]));
  test("an unknown subclass's", () =>
    expect(check(select('#{id}, <if test="level != null">#{level}</if>'))).toEqual([0, 'warning unknown-property']));
  test('a stale parameterType', () =>
    expect(check(select('#{sku}, #{price}, #{amount}, #{names}'))).toEqual([0, 'warning stale-parameter-type']));
  test('a stale parameterType, where another class has each name', () =>
    expect(check(select('#{labels}').replace('app.User', 'app.Tag'))).toEqual([0, 'warning unknown-property']));
  test('a name that is no argument, but that the statement adds or asks for', () => {
    const xml = mapper(`
      <insert id="add"><selectKey keyProperty="id" order="BEFORE" resultType="int">select 1</selectKey>
        insert into t values (#{id}, #{name} <if test="_parameter.containsKey('age')">, #{age}</if>,
        #{other})</insert> <!--! unknown-property -->
      <update id="count" statementType="CALLABLE">{call f(#{name}, #{n, mode=OUT, jdbcType=INTEGER})}</update>`);
    const index = `import { Mapper, Params } from 'batisjs';
      @Mapper('app.M') class M { @Params('name') add!: () => void; @Params('name') count!: () => void; }
      export const options = { mappers: ['M.xml', M] };`;
    expect(new Workspace({ 'M.xml': xml, 'index.ts': index }).withPackages().findings('.')).toEqual(marked(xml));
  });
  test('but a slip of the pen is one', () =>
    expect(check(select('#{id}, #{nmae}'))).toEqual([1, 'error unknown-property']));
});

test("says nothing of a generator's ways, but finds what was added to its file", () => {
  const where = `<where><foreach collection="oredCriteria" item="c"><if test="c.valid">a = 1</if></foreach></where>`;
  const mark = '<!--\n WARNING - @mbg.generated\n -->';
  expectMarked(`
    <delete id="deleteByExample">delete from t ${where}</delete>
    <update id="updateByExample">update t set a = \${a} ${where}</update> <!--! needless-substitution -->
    <delete id="purge">delete from t ${where}</delete> <!--! vanishing-where -->
    <select id="page" resultType="map">${mark} select 1 limit \${rows}</select>
    <select id="broken" resultType="map">${mark} select\u00a01</select> <!--! no-break-space -->
    <select id="own" resultType="map">select 1 limit \${rows}</select> <!--! needless-substitution -->
    <select id="next" resultType="map">${mark} select 1</select>`);
});
