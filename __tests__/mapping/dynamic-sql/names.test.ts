import { defineExample } from '../../../lib';
import { isSlipFor } from '../../../lib/base/support/slips';
import { Page, QueryWrapper, UpdateWrapper } from '../../../lib/plus';
import { failure, load, mapper } from '../../support/factories';

const properties = {
  id: 'Integer',
  userName: 'String',
  xRay: 'String',
  isActive: 'boolean',
  size: 'Integer',
  home: 'app.Place',
  visits: 'java.util.List<app.Place>',
};
const types = {
  'app.Whole': { properties, complete: true, subclassProperties: ['rank'] },
  'app.Part': { properties },
  'app.Place': { properties: { city: 'String' }, complete: true },
  'app.Holder': { properties: { u: 'app.Whole', p: 'app.Part' } },
  'app.Kind': { enum: ['A'], getters: { code: () => 7 } },
  'app.Money': { properties: { cents: 'int', unit: 'String' } },
  'app.UserPage': { properties: { keyword: 'String' }, open: true },
};
const typeHandlers = { 'app.Money': { toDatabase: ({ cents }: any) => cents / 100 } };

/** The SQL, and then each value after a bar. */
async function rendered(body: string, parameter: unknown, type?: string) {
  const declared = type ? ` parameterType="app.${type}"` : '';
  const xml = mapper(`<update id="s"${declared}>\n${body}</update>`);
  const { factory } = await load({ types, typeHandlers, mappers: [xml] } as any);
  const { sql, values } = factory.render('t.s', parameter);
  return [sql.trim(), ...values].map(String).join('|');
}
const refusal = async (...args: Parameters<typeof rendered>) => (await failure(rendered(...args))).message;

describe('a wrapper', () => {
  const ew = new QueryWrapper().select('name').eq('id', 2);

  test.each([
    ['${ew.getCustomSqlSegment}', 'WHERE (id = ?)|2'],
    ['${ew.customsqlsegment}', 'WHERE (id = ?)|2'],
    ['${ew.SqlSelect}', 'name'],
    ['${ew.isEmptyOfWhere} ${ew.nonEmptyOfWhere()}', 'false true'],
    ['${ew.getExpression.getNormal.getSqlSegment}', '(id = ?)|2'],
    ['#{ew.sqlSelect} #{ew.sqlSet}', '? ?|name|null'],
  ])('answers to %s', async (body, expected) => expect(await rendered(body, { ew })).toBe(expected));

  test('answers to its getters as the whole parameter', async () =>
    expect(await rendered('${sqlSet}', new UpdateWrapper().set('a', 1))).toBe('a=?|1'));

  test.each([
    '${ew.customSqlSegmnt}',
    '${ew.whereClause}',
    '${ew.getWhere()}',
    "${ew['where']}",
    '#{ew.where}',
    '${ew.lastSql}',
    '${ew.expression.orderBy.text}',
    '${ew.clear}',
    '${getSqlSegment()}',
  ])('refuses %s', async (body) => {
    expect(await refusal(body, { ew })).toMatch(/no property|is a function|called on nothing/);
    expect(ew.isEmptyOfWhere()).toBe(false);
  });

  test('of a subclass may lack an optional field, but no name of its own', async () => {
    class Joined extends QueryWrapper {
      from() {
        return 'pets';
      }
    }
    expect(await rendered('${ew.from} ${ew.alias}', { ew: new Joined() })).toBe('pets');
    expect(await refusal('${ew.customSqlSegments}', { ew: new Joined() })).toContain('"customSqlSegment"?');
  });
});

describe('a page', () => {
  const page = new Page(2, 10, 35);

  test('is read through its methods', async () =>
    expect(await rendered('${page.offset} ${page.next} ${page.hasPrevious} ${page.getSize}', { page })).toBe(
      '10 true true 10',
    ));
  test('binds no method', async () => expect(await refusal('#{page.offset}', { page })).toContain('is a function'));
  test('refuses another name', async () => expect(await refusal('#{page.limit}', { page })).toContain('A Page has no'));
  test("takes a subclass's", async () => {
    class Sorted extends Page {}
    expect(await rendered('#{a.order} #{b.keyword}', { a: new Sorted(), b: page })).toBe('? ?|null|null');
  });
});

test('an Example refuses what it lacks, down to a criterion', async () => {
  class Open extends defineExample<{ id: number }>()({ id: 'id' }) {}
  class Whole extends Open {
    static readonly complete = true;
  }
  const example = new Whole();
  example.createCriteria().andIdEqualTo(1);
  const loop = (inner: string) =>
    `<foreach collection="oredCriteria" item="c"><foreach collection="c.criteria" item="k">${inner}</foreach></foreach>`;
  expect(await rendered(loop('#{k.value}'), example)).toBe('?|1');
  for (const body of ['#{limit}', loop('${c.ok}'), loop('${k.text}')])
    expect(await refusal(body, example)).toContain('has no property');
  expect(await rendered('#{limit}', new Open())).toBe('?|null');
  expect(await refusal('${orderByClaus}', new Open())).toContain('"orderByClause"?');
});

describe('a shape', () => {
  const user = { id: 1, userName: 'ann', xRay: 'x', isActive: true, home: {}, visits: [{ city: 'Oslo' }] };
  const everywhere = (name: string) => [
    `#{${name}}`,
    `\${${name}}`,
    `<if test="${name} != null">1</if>`,
    `<bind name="b" value="${name}"/>`,
    `<foreach collection="${name}" nullable="true">1</foreach>`,
    `#{_parameter.${name}}`,
    `\${_parameter.${name}}`,
    `\${id > 0 ? ${name} : 0}`,
  ];

  test.each(everywhere('colour'))('that is complete refuses %s, and another gives null', async (body) => {
    expect(await refusal(body, user, 'Whole')).toMatch(/app\.Whole has no property "colour"[^]*t\.xml:2:/);
    expect(await rendered(body, user, 'Part')).toMatch(/^(\?\|null)?$/);
  });

  test.each(everywhere('user_name'))('that is not complete refuses the slip %s', async (body) =>
    expect(await refusal(body, user, 'Part')).toContain('Did you mean "userName"?'),
  );

  test.each([
    '#{home.town}',
    '${home.getTown()}',
    '#{visits[0].town}',
    '<bind name="b" value="visits.{town}"/>',
    '<foreach collection="visits" item="v">#{v.town}</foreach>',
    '<foreach collection="visits" item="v"><if test="v.town != null">1</if></foreach>',
    '<bind name="h" value="home"/>#{h.town}',
  ])('is followed along %s', async (body) => expect(await refusal(body, user, 'Part')).toContain('app.Place has no'));

  test.each([
    ['${u.USERNAME} ${u.getUserName} ${u.active}', 'ann ann true'],
    ['#{u.XRay} #{u.active}', '? ?|x|true'],
    ['[${u.size}] #{u.home.city} #{u.rank}', '[] ? ?|null|null'],
    ['${p.keys.size}', '6'],
  ])('has the names that Java gives its properties: %s', async (body, expected) =>
    expect(await rendered(body, { u: user, p: user }, 'Holder')).toBe(expected),
  );

  test('takes what the object itself has', async () =>
    expect(await rendered('#{colour} #{nmae}', { id: 1, colour: 'red', nmae: undefined }, 'Whole')).toBe(
      '? ?|red|null',
    ));

  test("refuses a slip for one of the object's own keys, and never reads it in other capitals", async () => {
    expect(await refusal('#{adress}', { address: 'a' }, 'Part')).toContain('"address"?');
    expect(await refusal('${p.role}', { p: { ROLE: 'admin' } }, 'Holder')).toContain('has no property "role"');
  });

  test('says nothing of a Map, or of an object of another class', async () => {
    for (const parameter of [new Map([['id', 1]]), { keyword: 'a' }])
      expect(await rendered('#{colour}', parameter, 'Whole')).toBe('?|null');
    expect(await rendered('#{user_name}', user)).toBe('?|null');
  });

  test("can't be both complete and open", async () => {
    const wrong = { 'a.B': { properties, complete: true, open: true } };
    expect((await failure(load({ types: wrong }))).message).toContain("can't be open");
  });
});

test("a class's getter methods are its properties, and no function is a value", async () => {
  class Pet {
    getName = () => 'Rex';
    isTame() {
      return true;
    }
    hasFleas() {
      return false;
    }
    async save() {
      throw new Error('It ran.');
    }
  }
  const pet = new Pet();
  expect(await rendered('#{name} ${tame} ${_parameter.fleas}', pet)).toBe('? true false|Rex');
  for (const body of ['#{save}', '<if test="save != null">1</if>', '${_parameter.save}'])
    expect(await refusal(body, pet)).toContain('is a function');
  expect(await refusal('#{a.f}', { a: { f: () => 1 } })).toContain('is a function');
});

describe('a lone value', () => {
  const money = { cents: 250, unit: 'EUR' };

  test('of a class with a handler answers to every name, but a test sees its properties', async () => {
    const body = '<if test="price != null and cents > 200">#{price}</if>';
    const { factory } = await load({
      types,
      typeHandlers,
      mappers: [mapper(`<update id="s" parameterType="app.Money">${body}</update>`)],
    } as any);
    expect(factory.render('t.s', money)).toMatchObject({ sql: '?', values: [money] });
  });
  test('is not an object whose properties a statement binds one by one', async () =>
    expect(await rendered('#{cents} #{unit}', money, 'Money')).toBe('? ?|250|EUR'));
  test('of an enum gives its fields to an expression', async () =>
    expect(await rendered('${code} ${other} #{code}', 'A', 'Kind')).toBe('7 A ?|A'));
});

describe('a slip', () => {
  const pairs = (text: string) => text.split(/\s+/).map((pair) => pair.split('/') as [string, string]);

  test.each(
    pairs(`lable/label nmae/name adress/address statu/status ammount/amount amoumt/amount idd/id usrId/userId
      username/userName userID/userId user_name/userName USER_NAME/userName usrname/userName creatTime/createTime`),
  )('is %s for %s', (written, known) => expect(isSlipFor(written, known)).toBe(true));

  test.each(
    pairs(`userId/userIds name/names id/pid id/_id address1/address2 address/address2 mail/email posX/posY value/valueA
      roleId/ruleId date/data state/stage county/country contact/contract createBy/createdBy width/height lat/last
      weight/height sdate/edate minAge/maxAge owner/owned cnt/cent djrq/djrx form/from userId/userPid sort/short`),
  )('is neither of %s and %s', (a, b) => expect([isSlipFor(a, b), isSlipFor(b, a)]).toEqual([false, false]));
});
