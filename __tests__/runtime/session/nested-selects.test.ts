import { inspect } from 'node:util';
import fc from 'fast-check';
import { loadLazy, MappingError, TooManyResultsError } from '../../../lib';
import { useBlog } from '../../support/blog';
import { describeOnAll } from '../../support/databases';
import { connect } from '../../support/factories';

const GRAPH = `
  <resultMap id="author" type="Author">
    <id property="id" column="id"/><result property="name" column="full_name"/>
    <association property="mentor" column="mentor_id" select="author"/>
    <collection property="posts" column="id" select="postsOf"/>
  </resultMap>
  <resultMap id="post" type="Post">
    <id property="id" column="id"/>
    <collection property="tags" column="{post=id}" select="tagsOf"/>
  </resultMap>
  <select id="author" resultMap="author">select * from author where id = #{id}</select>
  <select id="authors" resultMap="author">select * from author order by id</select>
  <select id="postsOf" resultMap="post">select id, title from post where author_id = #{id} order by id</select>
  <select id="tagsOf" resultType="string">select label from tag join post_tag on tag_id = id where post_id = #{post} order by id</select>`;

const LAZY = { settings: { lazyLoadingEnabled: true } };

describeOnAll('nested selects', (database) => {
  useBlog(database);

  test.each([false, true])('load a circular graph once (batched: %s)', async (batchNestedSelects) => {
    const { session } = await connect(database, GRAPH, { settings: { batchNestedSelects } });
    const [ann, , cy] = await session.selectList<any>('authors');
    expect(ann.posts).toEqual([
      { id: 1, title: 'First', tags: ['sql', 'node'] },
      { id: 2, title: 'Second', tags: [] },
    ]);
    expect(ann.mentor.mentor.mentor).toBe(ann.mentor);
    expect(cy).toEqual({ id: 3, name: 'Cy', mentor: null, posts: [] });
  });

  test('fill constructor arguments, and refuse a circle of them', async () => {
    class Post {
      constructor(
        readonly title: string,
        readonly by: string,
      ) {
        by.toString();
      }
    }
    const { session } = await connect(
      database,
      `<resultMap id="post" type="Post"><constructor><arg column="title"/><arg column="author_id" select="name"/></constructor></resultMap>
       <resultMap id="loop" type="Loop" autoMapping="false"><constructor><arg name="next" column="mentor_id" select="loop"/></constructor></resultMap>
       <select id="posts" resultMap="post">select title, author_id from post order by id</select>
       <select id="name" resultType="string">select full_name from author where id = #{id}</select>
       <select id="loop" resultMap="loop">select mentor_id from author where id = #{id}</select>`,
      { types: { Post } },
    );
    expect(await session.selectList('posts')).toStrictEqual([
      new Post('First', 'Ann'),
      new Post('Second', 'Ann'),
      new Post('Third', 'Bob'),
    ]);
    await expect(session.selectOne('loop', 1)).rejects.toThrow(MappingError);
  });

  test('an association takes one row, and a missing select fails only its call', async () => {
    const { session, warnings } = await connect(
      database,
      `<resultMap id="many" type="A"><association property="post" column="id" select="postsOf"/></resultMap>
       <resultMap id="none" type="A"><association property="post" column="id" select="nowhere"/></resultMap>
       <select id="many" resultMap="many">select id from author</select><select id="none" resultMap="none">select id from author</select>${GRAPH}`,
    );
    expect(warnings).toEqual([expect.stringContaining('t.nowhere')]);
    await expect(session.selectList('many')).rejects.toThrow(TooManyResultsError);
    await expect(session.selectList('none')).rejects.toThrow('t.nowhere');
  });

  test('a lazy property loads once, when it is read, and not when it is logged', async () => {
    const { factory, sent } = await connect(database, GRAPH, LAZY);
    await using session = factory.openSession();
    const ann = await session.selectOne<any>('author', 1);
    expect(JSON.stringify(ann)).toBe('{"id":1,"name":"Ann"}');
    inspect(ann, { depth: null });
    expect(sent).toHaveLength(1);
    const [first, second] = await Promise.all([ann.posts, ann.posts]);
    expect(first).toBe(second);
    expect(await ann.posts).toHaveLength(2);
    expect(sent).toHaveLength(2);
  });

  test('after its session closes it loads by itself, and a failed load can be tried again', async () => {
    const { session } = await connect(database, GRAPH, LAZY);
    const [post] = await session.selectList<any>('postsOf', 1);
    await database.run('alter table post_tag rename to away');
    await expect(post.tags).rejects.toThrow('t.tagsOf');
    await database.run('alter table away rename to post_tag');
    expect(await post.tags).toEqual(['sql', 'node']);
  });

  test('loadLazy loads all that is pending, through a circle', async () => {
    const { session } = await connect(database, GRAPH, LAZY);
    const ann = await loadLazy(await session.selectOne<any>('author', 1));
    expect(ann.mentor.posts).toEqual([{ id: 3, title: 'Third', tags: ['node'] }]);
  });

  test('with aggressiveLazyLoading, one property brings the others', async () => {
    const { session } = await connect(database, GRAPH, { settings: { ...LAZY.settings, aggressiveLazyLoading: true } });
    const ann = await session.selectOne<any>('author', 1);
    await ann.posts;
    expect(Object.keys(ann).sort()).toEqual(['id', 'mentor', 'name', 'posts']);
  });

  test('lazy properties that are awaited together are batched', async () => {
    const { session, sent } = await connect(database, GRAPH, {
      settings: { ...LAZY.settings, batchNestedSelects: true },
    });
    const authors = await session.selectList<any>('authors');
    const counts = await Promise.all(authors.map(async (author) => (await author.posts).length));
    expect(counts).toEqual([2, 1, 0]);
    expect(sent).toHaveLength(2);
  });

  test('a failure in a batch fails the call, and leaves the session usable', async () => {
    const failing = database.pick({
      sqlite: 'abs(-9223372036854775806 - #{id})',
      mysql: '(select 1 from author where id &lt;= #{id})',
      postgresql: '1 / (2 - #{id})',
    });
    const { factory } = await connect(
      database,
      `<resultMap id="m" type="A"><association property="x" column="id" select="x"/></resultMap>
       <select id="all" resultMap="m">select id from author order by id</select><select id="x" resultType="long">select ${failing}</select>${GRAPH}`,
      { settings: { batchNestedSelects: true } },
    );
    await using session = factory.openSession({ autoCommit: true });
    await expect(session.selectList('all')).rejects.toMatchObject({ code: 'BATIS_DATABASE', statement: 't.x' });
    expect(await session.selectList('tagsOf', { post: 3 })).toEqual(['node']);
  });
});

describeOnAll('batchNestedSelects', (database) => {
  const NODES = `
    <resultMap id="node" type="Node">
      <id property="id" column="id"/>
      <association property="next" column="next_id" select="node"/>
      <collection property="peers" column="{group=grp, rank=rnk}" select="peers"/>
    </resultMap>
    <select id="all" resultMap="node">select * from node order by id</select>
    <select id="node" resultMap="node">select * from node where id = #{id}</select>
    <select id="peers" resultMap="node">select * from node where grp = #{group}
      <if test="rank != null">and rnk >= #{rank}</if> order by rnk is null, rnk desc, id limit 3</select>
    <delete id="clear">delete from node</delete>
    <insert id="fill">insert into node values <foreach collection="list" item="n" index="i" separator=",">(#{i}, #{n[0]}, #{n[1]}, #{n[2]})</foreach></insert>`;

  /** Numbers each object as it is met, so that sharing and cycles are compared too. */
  function describeGraph(root: unknown) {
    const numbers = new Map<any, number>([[root, 0]]);
    const name = (value: any) =>
      typeof value !== 'object' || value === null
        ? value
        : `#${numbers.get(value) ?? numbers.set(value, numbers.size).size - 1}`;
    const lines = [];
    for (const object of numbers.keys())
      lines.push(
        Object.entries(object)
          .sort(([a], [b]) => a.localeCompare(b))
          .map(([key, value]) => [key, name(value)]),
      );
    return lines;
  }

  test('gives exactly what one-by-one loading does, in fewer round trips', async () => {
    await database.run('create table node (id int primary key, next_id int, grp varchar(5), rnk int)');
    const [plain, batched] = [
      await connect(database, NODES),
      await connect(database, NODES, { settings: { batchNestedSelects: true } }),
    ];
    const small = fc.option(fc.nat(15));
    const rows = fc.array(fc.tuple(small, fc.option(fc.constantFrom('a', 'b', 'A')), small), {
      minLength: 1,
      maxLength: 15,
      size: 'max',
    });
    const property = fc.asyncProperty(rows, fc.boolean(), async (nodes, autoCommit) => {
      await plain.session.delete('clear');
      await plain.session.insert('fill', nodes);
      await using session = batched.factory.openSession({ autoCommit });
      expect(describeGraph(await session.selectList('all'))).toEqual(
        describeGraph(await plain.session.selectList('all')),
      );
    });
    await fc.assert(property, { seed: 7, numRuns: 40 });
    expect(batched.sent.length).toBeLessThan(plain.sent.length * 0.7);
  });
});
