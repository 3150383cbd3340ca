import { useBlog } from '../../support/blog';
import { describeOn } from '../../support/databases';
import { collect, connect } from '../../support/factories';

class Writer {
  readonly posts: readonly unknown[];
  constructor(
    readonly id: number,
    posts: unknown[],
  ) {
    this.posts = Object.freeze([...posts]);
  }
}

const ROWS = `select a.id, p.id as p_id, t.tag_id as p_t_id from author a
  left join post p on p.author_id = a.id left join post_tag t on t.post_id = p.id`;
const MAPS = `
  <resultMap id="tag" type="int"><id column="id"/></resultMap>
  <resultMap id="post" type="Post"><constructor>
    <idArg name="id" column="id" javaType="int"/><arg name="tags" javaType="java.util.Set" resultMap="tag" columnPrefix="t_"/>
  </constructor></resultMap>
  <resultMap id="writer" type="Writer"><constructor>
    <idArg name="id" column="id" javaType="int"/><arg name="posts" javaType="list" resultMap="post" columnPrefix="p_"/>
  </constructor></resultMap>
  <resultMap id="plain" type="Plain"><id property="id" column="id"/><collection property="posts" resultMap="post" columnPrefix="p_"/></resultMap>
  <select id="ordered" resultMap="writer" resultOrdered="true" fetchSize="1">${ROWS} order by 1, 2, 3</select>
  <select id="mixed" resultMap="writer">${ROWS} order by t.tag_id is null, t.tag_id, 1</select>
  <select id="plain" resultMap="plain">${ROWS} order by 1, 2, 3</select>`;

const EXPECTED = [
  {
    id: 1,
    posts: [
      { id: 1, tags: new Set([1, 2]) },
      { id: 2, tags: new Set() },
    ],
  },
  { id: 2, posts: [{ id: 3, tags: new Set([2]) }] },
  { id: 3, posts: [] },
];

describeOn(['sqlite', 'postgresql'], "a list as a constructor's argument", (database) => {
  useBlog(database);
  const setUp = async () => (await connect(database, MAPS, { types: { Writer } })).session;

  test.each(['ordered', 'mixed', 'plain'])('is whole when the constructor runs (%s)', async (id) => {
    expect(await (await setUp()).selectList(id)).toEqual(EXPECTED);
  });

  test('is whole in a cursor, whose bounds count objects', async () => {
    const session = await setUp();
    expect(await collect(session.selectCursor('ordered'))).toEqual(EXPECTED);
    expect(await collect(session.selectCursor('ordered', null, { offset: 1, limit: 1 }))).toEqual([EXPECTED[1]]);
  });
});
