import { defineExample, type FactoryOptions } from '../../lib';
import { describeOnAll } from '../support/databases';
import { connect, failure, load, mapper } from '../support/factories';

interface User {
  id: number;
  userName: string | null;
  born: Date | null;
  tags: string[];
}

class UserExample extends defineExample<User>()({
  id: 'id',
  userName: 'user_name',
  born: { column: 'born', jdbcType: 'DATE' },
  tags: { column: 'tags', typeHandler: 'shop.CsvHandler' },
}) {}

/** The properties that MyBatis Generator's XML reads. */
const conditions = (list: string, handler = '') => `
  <foreach collection="group.${list}" item="c"> and \${c.condition}
    <if test="c.singleValue">#{c.value${handler}}</if>
    <if test="c.betweenValue">#{c.value${handler}} and #{c.secondValue${handler}}</if>
    <if test="c.listValue"><foreach collection="c.value" item="v" open="(" separator="," close=")">#{v${handler}}</foreach></if>
  </foreach>`;
const XML = `
  <select id="find" resultType="int">
    select <if test="distinct">distinct</if> id from users
    <where><foreach collection="oredCriteria" item="group" separator="or"><if test="group.valid">
      <trim prefix="(" prefixOverrides="and" suffix=")">
        ${conditions('criteria')}${conditions('tagsCriteria', ',typeHandler=shop.CsvHandler')}
      </trim>
    </if></foreach></where>
    <if test="orderByClause != null">order by \${orderByClause}</if>
  </select>`;
const typeHandlers = { 'shop.CsvHandler': { toDatabase: (list: any) => list.join() } };

async function render(example: UserExample, options: FactoryOptions = {}) {
  const { factory } = await load({ mappers: [mapper(XML)], typeHandlers, ...options });
  const { sql, values } = factory.render('t.find', example);
  return [
    sql
      .replace(/\s+/g, ' ')
      .replace(/(?<=[(,]) | (?=[),])/g, '')
      .trim()
      .toLowerCase(),
    ...values,
  ];
}

type UserCriteria = ReturnType<UserExample['or']>;
function where(add: (criteria: UserCriteria) => unknown) {
  const example = new UserExample();
  add(example.createCriteria());
  return example;
}

test.each<[string, (criteria: UserCriteria) => unknown, ...unknown[]]>([
  ['id is null', (c) => c.andIdIsNull()],
  ['id is not null', (c) => c.andIdIsNotNull()],
  ['id = ?', (c) => c.andIdEqualTo(0), 0],
  ['id <> ?', (c) => c.andIdNotEqualTo(1), 1],
  ['id > ?', (c) => c.andIdGreaterThan(1), 1],
  ['id >= ?', (c) => c.andIdGreaterThanOrEqualTo(1), 1],
  ['id < ?', (c) => c.andIdLessThan(1), 1],
  ['id <= ?', (c) => c.andIdLessThanOrEqualTo(1), 1],
  ['user_name like ?', (c) => c.andUserNameLike(''), ''],
  ['user_name not like ?', (c) => c.andUserNameNotLike('a%'), 'a%'],
  ['id in (?,?)', (c) => c.andIdIn([1, 2]), 1, 2],
  ['id not in (?)', (c) => c.andIdNotIn(new Set([1])), 1],
  ['id between ? and ?', (c) => c.andIdBetween(1, 2), 1, 2],
  ['id not between ? and ?', (c) => c.andIdNotBetween(1, 2), 1, 2],
  [
    'id > 1 and upper(user_name) = ?',
    (c) => c.addCriterion('id > 1').addCriterion('upper(user_name) =', 'A', 'userName'),
    'A',
  ],
  [
    'id in (?) and id between ? and ?',
    (c) => c.addCriterion('id in', [1], 'id').addCriterion('id between', 2, 3, 'id'),
    1,
    2,
    3,
  ],
])('%s', async (condition, add, ...values) => {
  expect(await render(where(add))).toEqual([`select id from users where (${condition})`, ...values]);
});

test('alternatives, order and distinct, until it is cleared', async () => {
  const example = where((c) => c.andIdEqualTo(1).andUserNameIsNull());
  example.or();
  example.or().andIdEqualTo(2);
  example.createCriteria().andIdEqualTo(3);
  example.or(example.createCriteria().andIdEqualTo(4));
  example.setDistinct(true);
  example.setOrderByClause('id desc');
  const sql =
    'select distinct id from users where (id = ? and user_name is null) or(id = ?) or(id = ?) order by id desc';
  expect(await render(example)).toEqual([sql, 1, 2, 4]);
  expect([example.isDistinct(), example.getOrderByClause()]).toEqual([true, 'id desc']);
  expect(example.getOredCriteria().map((criteria) => criteria.isValid())).toEqual([true, false, true, true]);
  example.clear();
  expect(await render(example)).toEqual(['select id from users']);
});

test.each<[string, (criteria: any) => unknown]>([
  ['A value for userName is null', (c) => c.andUserNameEqualTo(null)],
  ['A value for id is undefined', (c) => c.andIdBetween(1)],
  ['A value for id is null', (c) => c.andIdNotIn([1, null])],
  ['The list for id is empty', (c) => c.andIdIn([])],
  ['The list for id is null', (c) => c.andIdIn(null)],
  ['The list for userName is a string', (c) => c.andUserNameIn('ab')],
  ['A condition must be SQL text', (c) => c.addCriterion(undefined)],
])('"%s" is thrown, and again if the example is used all the same', async (message, add) => {
  const example = where((criteria) => expect(() => add(criteria.andIdGreaterThan(0))).toThrow(message));
  expect((await failure(render(example))).message).toContain(message);
});

test('a list is copied', async () => {
  const ids = [1];
  const example = where((c) => c.andIdIn(ids));
  ids.pop();
  expect(await render(example)).toEqual(['select id from users where (id in (?))', 1]);
});

test('or() takes only criteria', () => {
  expect(() => new UserExample().or(new UserExample() as any)).toThrow('or() takes what createCriteria() gives');
});

test('a definition with no column, or with clashing methods, is refused', () => {
  expect(() => defineExample<User>()({ id: undefined as any })).toThrow('needs the column of "id"');
  expect(() => defineExample<{ a: 1; aNot: 1 }>()({ a: 'a', aNot: 'b' })).toThrow('"a" and "aNot"');
});

test("under 'strict' the conditions must be allowed, and the order is still guarded", async () => {
  const example = where((c) => c.andIdEqualTo(1));
  const settings = { textSubstitution: 'strict' } as const;
  expect((await failure(render(example, { settings }))).message).toContain('allowedSubstitutions');
  const options = { settings, allowedSubstitutions: { 't.find': UserExample.conditions } };
  expect(await render(example, options)).toEqual(['select id from users where (id = ?)', 1]);
  example.setOrderByClause('(select 1)');
  expect((await failure(render(example, options))).code).toBe('BATIS_UNSAFE_SUBSTITUTION');
});

describeOnAll('an example', (database) => {
  beforeAll(() =>
    database.run(
      'create table users (id int, user_name varchar(9), born date, tags varchar(9))',
      "insert into users values (1, 'Ann', '2000-01-01', 'a,b'), (2, 'Bob', '2000-01-02', null)",
    ),
  );

  test.each([
    ['Asia/Seoul', 2],
    ['America/Lima', 1],
  ])("compares a DATE by the day in the data source's zone, %s", async (timeZone, id) => {
    const { session } = await connect(database, XML, { typeHandlers, dataSource: { url: database.url, timeZone } });
    const moment = new Date('2000-01-01T20:00:00Z');
    const example = where((c) => c.andBornEqualTo(moment).andBornIn([moment]).andBornBetween(moment, moment));
    expect(await session.selectList('t.find', example)).toEqual([id]);
  });

  test("binds through a property's type handler", async () => {
    const { session } = await connect(database, XML, { typeHandlers });
    const example = where((c) => c.andTagsEqualTo(['a', 'b']));
    expect(await session.selectList('t.find', example)).toEqual([1]);
    expect(
      await session.selectList(
        't.find',
        where((c) => c.andTagsIsNull()),
      ),
    ).toEqual([2]);
  });
});
