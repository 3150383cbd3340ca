import * as b from '../../../lib';
import { useBlog } from '../../support/blog';
import { describeOnAll } from '../../support/databases';
import { collect, connect, failure, load, mapper } from '../../support/factories';

class Author {
  id?: number;
  fullName?: string;
}

abstract class Counting {
  @b.SelectOne('select count(*) from ${table}')
  @b.ResultType('int')
  count!: (table: string) => Promise<number>;
}

@b.Mapper('blog.Authors')
@b.CacheNamespace({ size: 10 })
class Authors extends Counting {
  @b.SelectOne('select id, full_name from author where id = #{id}')
  @b.Results(
    [
      { id: true, column: 'id', property: 'id' },
      { column: 'full_name', property: 'fullName' },
    ],
    { id: 'plain' },
  )
  @b.ResultType(Author)
  find!: (id: number) => Promise<Author | null>;

  @b.Select([
    '<script>select id, full_name from author',
    '<if test="ids">where id in <foreach collection="ids" item="i" open="(" separator="," close=")">#{i}</foreach></if> order by id</script>',
  ])
  @b.ResultMap('plain')
  @b.Params('ids')
  list!: (ids?: number[], bounds?: b.RowBounds) => Promise<Author[]>;

  @b.Select('select id, full_name from author')
  @b.ResultMap('plain')
  @b.MapKey('fullName')
  byName!: () => Promise<Map<string, Author>>;

  @b.Select('select id from author order by id')
  @b.ResultType('int')
  @b.Returns('cursor')
  stream!: () => AsyncIterable<number>;

  @b.Insert('insert into author (full_name) values (#{fullName})')
  @b.Options({ useGeneratedKeys: true, keyProperty: 'id' })
  add!: (author: Author) => Promise<number>;

  @b.Insert('insert into author (id, full_name) values (#{a.id}, #{name})')
  @b.SelectKey({ statement: 'select max(id) + 10 from author', keyProperty: 'a.id', before: true, resultType: 'int' })
  @b.Params('a', 'name')
  addAs!: (author: Author, name: string) => Promise<number>;

  @b.Update('update author set full_name = #{name} where id = #{param1} and id = #{arg0}')
  @b.Params('id', 'name')
  rename!: (id: number, name: string) => Promise<number>;

  @b.Delete('delete from author where id = #{id}')
  @b.Returns('boolean')
  remove!: (id: number) => Promise<boolean>;

  @b.Flush()
  flush!: () => Promise<b.BatchResult[]>;

  @b.SelectOne("select 'general'")
  @b.SelectOne("select 'for sqlite'", { databaseId: 'sqlite' })
  @b.ResultType('string')
  vendor!: () => Promise<string>;

  async nameOf(id: number) {
    return (await this.find(id))?.fullName;
  }
}

@b.Mapper('blog.Posts')
@b.CacheNamespaceRef(Authors)
class Posts {
  @b.SelectOne('select id, author_id from post where id = #{id}')
  @b.Results([
    { column: 'author_id', property: 'author', one: { select: 'blog.Authors.find' } },
    { column: 'id', property: 'tags', many: { select: 'tagsOf', fetchType: 'lazy' } },
  ])
  find!: (id: number) => Promise<any>;

  @b.Select('select label from tag join post_tag on tag_id = id where post_id = #{id} order by id')
  @b.ResultType('string')
  tagsOf!: (id: number) => Promise<string[]>;

  @b.Select(
    'select t.label, a.id as a_id, a.full_name as a_full_name from tag t join post_tag on tag_id = t.id join post p on p.id = post_id join author a on a.id = author_id order by t.id, a.id',
  )
  @b.Results([
    { id: true, column: 'label', property: 'label' },
    { property: 'authors', many: { resultMap: 'blog.Authors.plain', columnPrefix: 'a_' } },
  ])
  authorsByTag!: () => Promise<any[]>;

  @b.Select('select id, kind, title from post where id < 3 order by id')
  @b.ConstructorArgs([{ id: true, column: 'id', name: 'key' }])
  @b.Results([], { autoMapping: false })
  @b.TypeDiscriminator({
    column: 'kind',
    cases: [{ value: 'video', results: [{ column: 'title', property: 'caption' }] }],
  })
  kinds!: () => Promise<any[]>;

  @b.SelectProvider((kind?: string, sort = 'id') => {
    const sql = new b.SQL()
      .SELECT('title')
      .FROM('post')
      .ORDER_BY(sort ?? 'id');
    return kind ? sql.WHERE('kind = #{kind}') : sql;
  })
  @b.Params('kind', 'sort')
  @b.ResultType('string')
  search!: (kind?: string, sort?: string) => Promise<string[]>;

  @b.InsertProvider(() => new b.SQL().INSERT_INTO('post').VALUES('title', '#{title}').toString())
  add!: (title: string) => Promise<number>;

  @b.UpdateProvider(function () {
    return `update post set kind = 'x', title = '${this.statement}' where id = #{id}`;
  })
  stamp!: (id: number) => Promise<number>;

  @b.DeleteProvider(() => new b.SQL().DELETE_FROM('post').WHERE('id = #{id}'))
  remove!: (id: number) => Promise<number>;
}

const author = (id: number, fullName: string) => Object.assign(new Author(), { id, fullName });

describeOnAll('decorated mappers', (database) => {
  useBlog(database);
  async function setUp() {
    const loaded = await connect(database, '', { mappers: [Posts, Authors] });
    return { ...loaded, authors: loaded.factory.getMapper(Authors), posts: loaded.factory.getMapper(Posts) };
  }

  test('create, read, update and delete, with keys', async () => {
    const { authors } = await setUp();
    const [generated, selected] = [{ fullName: 'Di' }, {}];
    expect(await authors.add(generated)).toBe(1);
    await authors.addAs(selected, 'Ed');
    expect([generated, selected]).toMatchObject([{ id: 4 }, { id: 14 }]);
    expect(await authors.rename(4, 'Dee')).toBe(1);
    expect(await authors.find(4)).toStrictEqual(author(4, 'Dee'));
    expect([await authors.remove(4), await authors.remove(4), await authors.find(4)]).toEqual([true, false, null]);
  });

  test('give lists, bounds, maps and cursors, and have inherited and ordinary methods', async () => {
    const { authors } = await setUp();
    expect(await authors.list([1, 3])).toEqual([author(1, 'Ann'), author(3, 'Cy')]);
    expect(await authors.list(undefined, new b.RowBounds(1, 1))).toEqual([author(2, 'Bob')]);
    expect((await authors.byName()).get('Bob')?.id).toBe(2);
    expect(await collect(authors.stream())).toEqual([1, 2, 3]);
    expect([await authors.count('tag'), await authors.nameOf(1)]).toEqual([2, 'Ann']);
    expect(await authors.vendor()).toBe(database.name === 'sqlite' ? 'for sqlite' : 'general');
  });

  test('load one-to-one, lazy one-to-many and joined many-to-many', async () => {
    const { posts } = await setUp();
    const post = await posts.find(1);
    expect(post).toEqual({ author: author(1, 'Ann') });
    expect(await post.tags).toEqual(['sql', 'node']);
    expect(await posts.authorsByTag()).toEqual([
      { label: 'sql', authors: [author(1, 'Ann')] },
      { label: 'node', authors: [author(1, 'Ann'), author(2, 'Bob')] },
    ]);
    expect(await posts.kinds()).toEqual([{ key: 1 }, { key: 2, caption: 'Second' }]);
  });

  test('cache, and share the cache', async () => {
    const { authors, posts, sent } = await setUp();
    await posts.find(1);
    expect((await posts.find(1)).author).toStrictEqual(author(1, 'Ann'));
    expect(sent).toHaveLength(2);
    await authors.rename(1, 'Anne');
    expect((await posts.find(1)).author.fullName).toBe('Anne');
  });

  test("run providers with the method's arguments", async () => {
    const { posts, session } = await setUp();
    expect(await posts.search('text', 'id desc')).toEqual(['Third', 'First']);
    expect(await session.selectList('blog.Posts.search', { kind: 'video' })).toEqual(['Second']);
    expect([await posts.add('New'), await posts.stamp(4), await posts.remove(2)]).toEqual([1, 1, 1]);
    expect(await posts.search()).toEqual(['First', 'Third', 'blog.Posts.stamp']);
  });

  test('take a last argument of undefined as null where the statement names it', async () => {
    const { factory } = await connect(
      database,
      `<update id="retitle">update post set title = #{param2} where id = #{param1}</update>
      <select id="title" resultType="string">select title from post where id = #{id}</select>`,
    );
    const posts = factory.getMapper('t');
    await posts.retitle!(1, undefined);
    expect(await posts.title!(1, undefined)).toEqual([null]);
  });

  test('flush a batch', async () => {
    const { factory } = await setUp();
    await using session = factory.openSession({ executorType: 'BATCH' });
    const authors = session.getMapper(Authors);
    await Promise.all([authors.rename(1, 'x'), authors.rename(2, 'y')]);
    expect(await authors.flush()).toMatchObject([{ updateCounts: [1, 1] }]);
  });

  test('share a namespace with XML, both ways, and need not be listed', async () => {
    @b.Mapper('t')
    class Mixed {
      @b.Returns('one')
      inXml!: (id: number) => Promise<any>;

      @b.Select('<script>select <include refid="columns"/> from post where author_id = #{id}</script>')
      @b.ResultMap('title')
      titles!: (id: number) => Promise<any[]>;

      undeclared!: () => Promise<any>;
      clear!: () => Promise<number>;
    }
    const { factory } = await connect(
      database,
      `<sql id="columns">title</sql><resultMap id="title" type="string"/>
       <resultMap id="m" type="A"><collection property="titles" column="id" select="titles"/></resultMap>
       <select id="inXml" resultMap="m">select id from author where id = #{id}</select>
       <select id="undeclared" resultType="int">select 1</select><delete id="clear">delete from post_tag</delete>`,
    );
    const mixed = factory.getMapper(Mixed);
    expect([await mixed.inXml(2), await mixed.clear()]).toEqual([{ titles: ['Third'] }, 3]);
    await expect(mixed.undeclared()).rejects.toThrow('@Returns');
  });

  test('have a form for XML alone, and one for plain JavaScript', async () => {
    const { factory } = await connect(
      database,
      '<select id="between" resultType="int">select id from author where id between #{low} and #{param2} order by id</select>',
    );
    const named = factory.getMapper('t', { between: { returns: 'one', params: ['low'] } });
    expect(await named.between!(2, 2)).toBe(2);
    await expect(factory.getMapper('t').between!(1, 2)).rejects.toThrow(
      'There is no parameter "low". There are: param1, arg0, param2, arg1',
    );
    const Plain = b.defineMapper(b.Mapper('plain'), {
      name: [b.SelectOne('select full_name from author where id = #{id}'), b.ResultType('string')],
    });
    expect(await factory.getMapper(Plain).name(2)).toBe('Bob');
  });
});

test('a mistake in a decorator names its file and line', async () => {
  expect((await failure(() => b.Options({ keyProperti: 'id' } as any))).message).toMatch(
    /mappers\.test\.ts:\d+.*Did you mean "keyProperty"/,
  );
  @b.Mapper('t')
  class Broken {
    @b.Select('select 1')
    @b.ResultMap('nowhere')
    s!: () => Promise<unknown[]>;
  }
  await expect(load({ mappers: [Broken] })).rejects.toThrow(/mappers\.test\.ts:\d+.*t\.nowhere/);
  await expect(load({ mappers: [Author] })).rejects.toThrow('is not a mapper');
  const { factory } = await load({ mappers: [mapper('')] });
  for (let i = 0; i < 2; i++) expect(() => factory.getMapper(Broken)).toThrow('t.nowhere');
});

test('the class that @CacheNamespaceRef names need not be listed, nor asked for first', async () => {
  const Owner = b.defineMapper([b.Mapper('Owner'), b.CacheNamespace()], { one: b.SelectOne('select 1 as n') });
  const User = b.defineMapper([b.Mapper('User'), b.CacheNamespaceRef(Owner)], { two: b.SelectOne('select 2 as n') });
  for (const mappers of [[], [User], [User, Owner]]) {
    const { factory, sent } = await load({ dataSource: 'sqlite::memory:', mappers });
    for (let i = 0; i < 2; i++) expect(await factory.getMapper(User).two()).toEqual({ n: 2 });
    expect([await factory.getMapper(Owner).one(), sent.length]).toEqual([{ n: 1 }, 2]);
  }
});

test('@Alias names a class for the XML', async () => {
  @b.Alias('thing')
  class Item {}
  const { session } = await load({
    dataSource: 'sqlite::memory:',
    types: { 'shop.Item': Item },
    mappers: [mapper('<select id="s" resultType="Thing">select 1 as a</select>')],
  });
  expect(await session.selectOne('s')).toBeInstanceOf(Item);
});
