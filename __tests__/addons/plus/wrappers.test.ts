import fc from 'fast-check';
import {
  LambdaQueryWrapper,
  LambdaUpdateWrapper,
  QueryWrapper,
  rawSql,
  UpdateWrapper,
  Wrappers,
} from '../../../lib/plus';
import { describeOnAll } from '../../support/databases';
import { failure, load } from '../../support/factories';
import { column, names, types, UserMapper, withShop, type Note, type User } from './shop';

const query = () => new QueryWrapper<User>();
const lambda = () => new LambdaQueryWrapper<User>();

describe('the SQL of wrappers', () => {
  async function render(ew: unknown, id = 'selectCount') {
    const { factory } = await load({ types, mappers: [UserMapper] });
    const { sql, values } = factory.render(`shop.Users.${id}`, { ew });
    return [
      sql.replace(/\s+/g, ' ').replace('SELECT COUNT( * ) AS total FROM users WHERE gone=0', '').trim(),
      ...values,
    ];
  }

  test.each<[unknown, ...unknown[]]>([
    [lambda(), ''],
    [lambda().eq('userName', 'a').ne('state', 'NEW'), 'AND (user_name = ? AND state <> ?)', 'a', 'NEW'],
    [lambda().eq(false, 'age', 1).or(false).gt(true, 'age', 2), 'AND (age > ?)', 2],
    [lambda().or().le('age', 1).or(), 'AND (age <= ?)', 1],
    [
      lambda()
        .ge('age', 1)
        .and((w) => w.lt('age', 2).or().isNull('age')),
      'AND (age >= ? AND (age < ? OR age IS NULL))',
      1,
      2,
    ],
    [lambda().not((w) => w.notBetween('age', 1, 2)), 'AND (NOT (age NOT BETWEEN ? AND ?))', 1, 2],
    [
      lambda().likeLeft('userName', 'a').notLikeRight('userName', 'b'),
      'AND (user_name LIKE ? AND user_name NOT LIKE ?)',
      '%a',
      'b%',
    ],
    [lambda().in('id', [1, 2]).notIn('id', 3, 4), 'AND (id IN (?,?) AND id NOT IN (?,?))', 1, 2, 3, 4],
    [query().allEq({ age: 1, state: null }), 'AND (age = ? AND state IS NULL)', 1],
    [query().apply('age % {0} = {1}', 2, 0).last('limit 1'), 'AND (age % ? = ?) limit 1', 2, 0],
    [
      query().groupBy('age').having('count(*) > {0}', 1).orderByDesc('age'),
      'GROUP BY age HAVING count(*) > ? ORDER BY age DESC',
      1,
    ],
    [query().eq('age', 1).lambda().eq('userName', 'a'), 'AND (age = ? AND user_name = ?)', 1, 'a'],
    [
      query().eq(rawSql('lower(user_name)'), 'a').inSql('id', 'select 1'),
      'AND (lower(user_name) = ? AND id IN (select 1))',
      'a',
    ],
    [
      Wrappers.lambdaQuery<User>({ userName: 'a' }).eq('age', 1).or().eq('age', 2),
      'AND user_name=? AND (age = ? OR age = ?)',
      'a',
      1,
      2,
    ],
  ])('%#', async (wrapper, ...expected) => {
    expect(await render(wrapper)).toEqual(expected);
  });

  test('a clone goes its own way', async () => {
    const first = lambda().eq('age', 1);
    const second = first.clone().eq('id', 2);
    first.eq('id', 3);
    expect([(await render(first)).slice(1), (await render(second)).slice(1)]).toEqual([
      [1, 3],
      [1, 2],
    ]);
  });

  test('a subclass keeps its methods in nested conditions', async () => {
    class ShopQuery extends LambdaQueryWrapper<User> {
      constructor(readonly adultAge: number) {
        super();
      }
      adult() {
        return this.ge('age', this.adultAge);
      }
    }
    expect(await render(new ShopQuery(18).eq('id', 1).or((w) => w.adult()))).toEqual([
      'AND (id = ? OR (age >= ?))',
      1,
      18,
    ]);
  });

  test.each([
    'id; drop table users',
    'id = 1 or 1',
    'id or true',
    'true',
    '(select 1)',
    'id -- x',
    'id /* x */',
    'sleep(1)',
    '#{ew}',
    '${ew}',
    '`a` or `b`',
    "'a'",
    '',
  ])('%j is no column', (text) => {
    const uses = [
      () => query().eq(text, 1),
      () => query().orderByAsc(text),
      () => query().groupBy(text),
      () => query().allEq({ [text]: 1 }),
      () => new UpdateWrapper().set(text, 1),
    ];
    for (const use of uses) expect(use).toThrow(/rawSql/);
  });

  test.each(['(select 1)', 'id from note', 'id union select 1', 'sleep(1)', 'id; select 1', 'id) --', '@a', "'\\'"])(
    '%j is no select list',
    (text) => expect(() => query().select(text)).toThrow(/rawSql/),
  );

  test('a mistake is refused, and not taken for no condition', async () => {
    expect((await failure(render(lambda().eq('usrName' as any, 1)))).message).toContain('Did you mean "userName"?');
    expect((await failure(render(lambda().eq('id or 1' as any, 1)))).message).toContain('such a property');
    expect(() => (lambda() as any).eq('', 'age', 1)).toThrow('must be true or false');
    expect(() => (lambda() as any).eq('age')).toThrow('takes 2');
    expect(() => lambda().and(async (w) => w.eq('age', await 1))).toThrow("can't be async");
    expect(() => query().apply('age = 1', 2)).toThrow('has no {0}');
    expect(() => query().comment('*/ or 1')).toThrow("can't hold");
    expect(() => new UpdateWrapper().setIncrBy('age', '1 or 1')).toThrow('a number');
  });
});

describeOnAll('wrappers', (database) => {
  const open = withShop(database);
  const XML = `
    <select id="find" resultType="shop.User">select \${ew.sqlSelect} from users \${ew.customSqlSegment}</select>
    <select id="notes" resultType="string">select body from note <where><if test="!ew.emptyOfWhere">\${ew.sqlSegment}</if></where></select>
    <update id="change">update users set \${ew.sqlSet} \${ew.customSqlSegment}</update>`;

  test.each(['guarded', 'strict', 'raw'] as const)(
    'work in XML and built-in statements under %s',
    async (textSubstitution) => {
      const { session, users } = await open({ settings: { textSubstitution } }, XML);
      const ew = lambda()
        .select('userName')
        .eq('age', 31)
        .apply("user_name <> 'a;b'")
        .orderByDesc('id')
        .last('limit 5');
      expect(names(await session.selectList('shop.Users.find', { ew }))).toEqual(['Cy', 'Ann']);
      expect(names(await users.selectList(ew.comment('why')))).toEqual(['Cy', 'Ann']);
      const ofNotes = new LambdaQueryWrapper<Note>('shop.Note').eq('userId', 1).likeRight('body', 'f');
      expect(await session.selectList('shop.Users.notes', { ew: ofNotes })).toEqual(['first']);
      const change = new LambdaUpdateWrapper<User>().set('age', null).setSql('version = version + {0}', 2).eq('id', 2);
      expect(await session.update('shop.Users.change', { ew: change })).toBe(1);
      expect(await users.selectById(2)).toMatchObject({ age: null, version: 3 });
    },
  );

  test.each(['guarded', 'strict'] as const)(
    'an object from outside is no wrapper under %s',
    async (textSubstitution) => {
      const { session } = await open({ settings: { textSubstitution } }, XML);
      const ew = { sqlSelect: 'user_name', customSqlSegment: 'where 1 = 1; delete from users' };
      expect((await failure(session.selectList('shop.Users.find', { ew }))).name).toBe('UnsafeSubstitutionError');
    },
  );

  test("a value is bound as its property's type", async () => {
    const { users, notes } = await open();
    const change = new LambdaUpdateWrapper<User>()
      .set('tags', ['x'])
      .set('balance', '1234567890.12')
      .set('state', 'NEW');
    await users.update(change.eq('id', 1));
    expect(await users.selectOne(lambda().gt('balance', '999.5'))).toMatchObject({ tags: ['x'], state: 'NEW' });
    await notes.insert([
      { id: 2n ** 60n, body: 'a' },
      { id: 2n ** 60n + 1n, body: 'b' },
    ]);
    for (const wrapper of [new LambdaQueryWrapper<Note>(), new QueryWrapper<Note>()])
      expect(await notes.selectList((wrapper as any).eq('id', String(2n ** 60n + 1n)))).toMatchObject([{ body: 'b' }]);
  });

  test('a call reads its wrapper when it is made', async () => {
    const { users } = await open({ plugins: [{ update: async (_call, proceed) => proceed() }] });
    const wrapper = new LambdaUpdateWrapper<User>().set('age', 1).eq('id', 1);
    const running = users.update(wrapper);
    wrapper.or().eq('id', 2);
    await running;
    expect(await column(database, 'age')).toEqual([1, 17, 31, 50]);
  });

  test('random conditions choose the rows that their meaning says', async () => {
    const { users } = await open();
    const rows = await users.selectList(lambda().orderByAsc('id'));
    type Condition = { add: (w: LambdaQueryWrapper<User>) => unknown; holds: (user: User) => boolean };
    const leaf: fc.Arbitrary<Condition> = fc.oneof(
      fc
        .integer({ min: 1, max: 4 })
        .map((id) => ({ add: (w: any) => w.eq('id', id), holds: (u: User) => u.id === id })),
      fc
        .integer({ min: 16, max: 32 })
        .map((n) => ({ add: (w: any) => w.lt('age', n), holds: (u: User) => u.age! < n })),
      fc.constant({ add: (w: any) => w.in('state', ['ACTIVE']), holds: (u: User) => u.state === 'ACTIVE' }),
    );
    // AND binds tighter than OR, so a chain is a list of lists.
    const chainOf = (item: fc.Arbitrary<Condition>): fc.Arbitrary<Condition> =>
      fc.array(fc.array(item, { minLength: 1, maxLength: 2 }), { minLength: 1, maxLength: 3 }).map((groups) => ({
        add: (w) => groups.forEach((all) => (w.or(), all.forEach(({ add }) => add(w)))),
        holds: (user) => groups.some((all) => all.every(({ holds }) => holds(user))),
      }));
    const nested = fc.tuple(chainOf(leaf), fc.boolean()).map(([{ add, holds }, isNot]): Condition => ({
      add: (w) => (isNot ? w.not(add) : w.nested(add)),
      holds: (user) => holds(user) !== isNot,
    }));
    const property = fc.asyncProperty(chainOf(fc.oneof(leaf, nested)), async ({ add, holds }) => {
      expect(names(await users.selectList(lambda().func(add).orderByAsc('id')))).toEqual(names(rows.filter(holds)));
    });
    await fc.assert(property, { seed: 13, numRuns: 60 });
  });
});
