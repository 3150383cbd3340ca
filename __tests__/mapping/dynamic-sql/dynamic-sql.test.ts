import fc from 'fast-check';
import { BatisError, BindingError } from '../../../lib';
import { parseParameter } from '../../../lib/mapping/dynamic-sql/parameter-mapping';
import { failure, load, mapper, render } from '../../support/factories';

const sqlOf = async (body: string, parameter?: unknown) => (await render(body, parameter)).sql;

test.each(['order_id', 'android', 'origin'])('<where> keeps all of a first column named %s', async (column) => {
  expect(await sqlOf(`x <where>${column} = 1</where>`)).toBe(`x WHERE ${column} = 1`);
  expect(await sqlOf(`x <where>and\n${column} = 1</where>`)).toBe(`x WHERE ${column} = 1`);
});

test('<where> and <set> vanish when they are empty, and <set> drops its commas', async () => {
  expect(await sqlOf('x <set><if test="a">a = 1,</if></set> <where><if test="a">or b</if></where>', { a: false })).toBe(
    'x',
  );
  expect(await sqlOf('x <set>, a = 1,</set>')).toBe('x SET a = 1');
});

test('<trim> needs no prefix', async () => {
  expect(await sqlOf('<trim prefixOverrides="AND |OR " suffixOverrides=",">or a, b,</trim>')).toBe('a, b');
});

test('<choose> takes the first branch that holds', async () => {
  const body =
    '<choose><when test="n > 1">big</when><when test="n > 0">small</when><otherwise>none</otherwise></choose>';
  expect(await Promise.all([2, 1, 0].map((n) => sqlOf(body, { n })))).toEqual(['big', 'small', 'none']);
});

describe('<foreach>', () => {
  const loop = (inside: string, more = '') =>
    `<foreach collection="ids" item="id" index="i" open="(" separator="," close=")" ${more}>${inside}</foreach>`;

  test.each([
    [
      [0, 1],
      [0, 0, 1, 1],
    ],
    [new Set(['a']), [0, 'a']],
    [new Map([[5, null]]), [5, null]],
    [{ k: 'v' }, ['k', 'v']],
  ])('goes over %p', async (ids, values) => {
    expect((await render(loop('#{i} #{id}'), { ids })).values).toEqual(values);
  });

  test("leaves a parameter alone whose name starts with the item's", async () => {
    expect(
      (
        await render(`${loop('#{id} #{idType} #{identity.id}')} #{id}`, {
          ids: [1],
          idType: 't',
          identity: { id: 7 },
          id: 9,
        })
      ).values,
    ).toEqual([1, 't', 7, 9]);
  });

  test('binds the value of each round', async () => {
    expect((await render(loop('<bind name="next" value="id + 1"/>#{next}'), { ids: [1, 2] })).values).toEqual([2, 3]);
  });

  test('takes null only when it is nullable', async () => {
    expect(await sqlOf(`x ${loop('#{id}', 'nullable="true"')}`, {})).toBe('x');
    await expect(render(loop('#{id}'), {})).rejects.toThrow(BindingError);
  });
});

test('CDATA and entities are text, and a bound value is never read as one', async () => {
  expect(await render('a &lt; #{v} <![CDATA[ and b <> #{v} && c]]> &#65;', { v: '&lt;' })).toEqual({
    sql: 'a < ? and b <> ? && c A',
    values: ['&lt;', '&lt;'],
  });
});

test('an <include> takes properties, from any namespace in any order', async () => {
  const { factory } = await load({
    properties: { schema: 'shop' },
    mappers: [
      mapper('<update id="s"><include refid="u.from"><property name="table" value="user"/></include></update>'),
      mapper(
        '<sql id="from">${schema}.${table} <include refid="u.${table}"/></sql><sql id="user">where id = #{id}</sql>',
        'u',
      ),
    ],
  });
  expect(factory.render('t.s', 1).sql.replace(/\s+/g, ' ')).toBe('shop.user where id = ?');
});

test('a statement for the databaseId wins over the general one', async () => {
  const mappers = [mapper('<update id="s">any ${_databaseId}</update><update id="s" databaseId="a">only a</update>')];
  const sqlFor = async (databaseId: string) => (await load({ mappers, databaseId })).factory.render('s').sql;
  expect([await sqlFor('a'), await sqlFor('b')]).toEqual(['only a', 'any b']);
});

test('a custom language gives SQL through its stand-in', async () => {
  const languages = {
    'shop.InLanguage': {
      compile: (text: string) =>
        `<script>${text.replace(/\(@(\w+)\)/, '<foreach collection="$1" item="x" open="(" separator="," close=")">#{x}</foreach>')}</script>`,
    },
  };
  const { factory } = await load({
    languages,
    mappers: [mapper('<update id="s" lang="shop.InLanguage">in (@ids)</update>')],
  });
  expect(factory.render('s', { ids: [1, 2] }).values).toEqual([1, 2]);
});

test('inherited names are no properties of a parameter', async () => {
  expect((await render('#{constructor} #{__proto__} #{a.constructor}', { a: {} })).values).toEqual([null, null, null]);
  expect((await render('#{__proto__}', JSON.parse('{"__proto__": 1}'))).values).toEqual([1]);
});

test('a bad expression warns at load, and fails its call with its line', async () => {
  const { factory, warnings } = await load({ mappers: [mapper('<update id="s">x\n<if test="a ==">y</if></update>')] });
  expect(warnings).toEqual([expect.stringContaining('t.xml:2')]);
  expect(await failure(() => factory.render('s'))).toMatchObject({ name: 'ExpressionError', location: { line: 2 } });
});

test('any text in a #{} gives a parameter or a BatisError', () => {
  const piece = fc.oneof(
    fc.constantFrom(',', '=', ':', 'jdbcType', 'mode', 'OUT', 'VARCHAR', '__proto__', '(', '[0]', '.'),
    fc.string({ maxLength: 3 }),
  );
  const property = fc.property(fc.array(piece), (pieces) => {
    try {
      return parseParameter(pieces.join('')).property !== '';
    } catch (error) {
      return error instanceof BatisError;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});
