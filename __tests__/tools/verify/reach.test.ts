import { Mapper, Select, defineMapper } from '../../../lib';
import { BaseMapper } from '../../../lib/plus';
import { Project } from '../../../lib/tools/project/project';
import { Reach } from '../../../lib/tools/verify/reach';

const XML = `<mapper namespace="app.M">
  <sql id="active"><if test="active">and active = 1</if></sql>
  <select id="search" resultType="map">select * from t <where>
    <if test="name != null">name = #{name}
      <if test="exact">and exact = 1</if></if>
    <include refid="active"/></where></select>
  <select id="sorted" resultType="map">select * from t where 1 = 1 <include refid="active"/> <choose>
    <when test="sort == 1">order by a</when>
    <when test="sort == 2">order by b</when>
    <otherwise>order by c</otherwise></choose></select>
  <delete id="remove">delete from t where <foreach collection="ids" item="id" separator="or">
    <choose><when test="id > 0">id = #{id}</when><when test="id == 0">id is null</when></choose></foreach></delete>
</mapper>`;

function load(options: any = { mappers: [{ xml: XML }] }) {
  const project = new Project(options);
  project.problems.throwIfAny();
  const reach = new Reach();
  reach.watch(project);
  const call = (id: string, parameter: unknown, outcome = 'same', method = id) => {
    const statement = project.configuration.mappers.catalog.statement(id);
    reach.rendered(statement);
    const { sql } = statement.source.render(parameter).text;
    reach.settle({ outcome, method } as any);
    return sql;
  };
  const left = (name: string) =>
    reach
      .coverage()
      .unreached.filter(({ id }) => id.endsWith(name))
      .map(({ kind, location, description }) => `${location.line} ${description ?? kind}`);
  return { reach, call, left };
}

test('a statement that no call reached is listed without its branches', () => {
  const { reach, left } = load();
  expect(left('')).toEqual(['3 statement', '7 statement', '11 statement']);
  expect(reach.coverage().totals).toEqual({
    method: { reached: 0, all: 0 },
    statement: { reached: 0, all: 3 },
    branch: { reached: 0, all: 14 },
  });
});

test('each side of an <if> counts, and a fragment counts for each statement that includes it', () => {
  const { call, left } = load();
  expect(call('search', { name: null, active: true })).toMatch(/WHERE\s+active = 1/);
  call('sorted', { sort: 1, active: false });
  expect(left('search')).toEqual([
    '2 test="active" was never false',
    '4 test="name != null" was never true',
    '5 test="exact" was never true',
    '5 test="exact" was never false',
  ]);
  call('search', { name: 'a', exact: true, active: false });
  expect(left('search')).toEqual(['5 test="exact" was never false']);
  expect(left('sorted')).toContain('2 test="active" was never true');
});

test('each <when> counts, and so does taking none of them', () => {
  const { call, left } = load();
  call('sorted', { sort: 2, active: true });
  call('sorted', { sort: 2, active: false });
  expect(left('sorted')).toEqual(['7 <otherwise> was never taken', '8 test="sort == 1" was never true']);
  call('sorted', { sort: 9, active: false });
  expect(left('sorted')).toEqual(['8 test="sort == 1" was never true']);
  call('remove', { ids: [1, 0] });
  expect(left('remove')).toEqual(['12 the <choose> never went without a <when>']);
});

test('a call that was not judged reaches nothing, then or later', () => {
  const { reach, call, left } = load();
  call('remove', { ids: [1] }, 'unjudged');
  call('sorted', { sort: 1, active: true }, 'differs');
  expect(left('remove')).toEqual(['11 statement']);
  expect(reach.coverage().totals.branch.reached).toBe(2);
});

test("a class's methods are listed once, with its default methods and without BaseMapper's", () => {
  const Base: any = defineMapper(Mapper('app.Base'), { one: [Select('select 1')] } as any, BaseMapper('Item'));
  class Items extends Base {
    twice() {
      return this.inner(2);
    }
    inner(times: number) {
      return times;
    }
    thrice() {}
  }
  (Mapper('app.Items') as any)(Items);
  const { reach, call } = load({ mappers: [Items], types: { Item: { properties: { id: 'Integer' }, table: {} } } });
  const listed = () => reach.coverage().unreached.filter(({ id }) => id.startsWith('app.Items.'));
  expect(listed().map(({ kind, id }) => `${kind} ${id}`)).toEqual(
    ['one', 'twice', 'inner', 'thrice'].map((name) => `method app.Items.${name}`),
  );
  expect(Items.prototype.twice()).toBe(2);
  call('app.Items.one', null, 'same', 'app.Items.twice');
  expect(listed()).toMatchObject([{ id: 'app.Items.thrice', location: { file: __filename } }]);
});
