import { BindingError } from '../../../lib';
import { AUTHORS, useBlog } from '../../support/blog';
import { describeOnAll } from '../../support/databases';
import { collect, connect } from '../../support/factories';

const MAPPER = `${AUTHORS}
  <resultMap id="m" type="A"><id property="id" column="id"/>
    <association property="mentor" column="mentor_id" select="lazy" fetchType="lazy"/>
    <collection property="postIds" column="id" select="postIds" fetchType="lazy"/></resultMap>
  <select id="lazy" resultMap="m">select id, mentor_id from author where id = #{id}</select>
  <select id="postIds" resultType="int">select id from post where author_id = #{id} order by id</select>
  <select id="titles" resultType="string">select title from post where id in
    <foreach collection="mentor.mentor.postIds" item="id" open="(" separator="," close=")">#{id}</foreach> order by id</select>
  <insert id="copy">insert into author (full_name, mentor_id) values ('Di',
    <choose><when test="mentor != null and mentor.id != null">#{mentor.id}</when><otherwise>null</otherwise></choose>)</insert>
  <select id="copied" resultType="int">select mentor_id from author where full_name = 'Di'</select>`;

describeOnAll('a result as a parameter', (database) => {
  useBlog(database);

  test.each(['SIMPLE', 'BATCH'] as const)(
    'has the lazy properties loaded that a %s call reads',
    async (executorType) => {
      const { factory, sent } = await connect(database, MAPPER);
      await using session = factory.openSession({ executorType });
      const ann = await session.selectOne('lazy', 1);
      await Promise.all([session.insert('copy', ann), session.commit()]);
      expect(sent).toHaveLength(3);
      expect(await factory.session.selectOne('copied')).toBe(2);
      expect(await session.selectList('titles', ann)).toEqual(['First', 'Second']);
    },
  );

  test('may come from another factory', async () => {
    const [one, other] = [await connect(database, MAPPER), await connect(database, MAPPER)];
    await other.session.insert('copy', await one.session.selectOne('lazy', 1));
    expect([one.sent.length, await other.session.selectOne('copied')]).toEqual([2, 2]);
  });

  test('is refused where nothing can be loaded', async () => {
    const { factory, session, sent } = await connect(database, MAPPER);
    const ann = await session.selectOne('lazy', 1);
    expect(() => factory.render('copy', ann)).toThrow('"mentor", a lazy property');
    await expect(session.insert('copy', Object.freeze(ann))).rejects.toThrow(BindingError);
    expect(sent).toHaveLength(1);
  });

  test('what a cursor loads while a batch waits is not kept past that batch', async () => {
    const { factory } = await connect(
      database,
      `${AUTHORS}<resultMap id="m" type="P"><association property="author" column="author_id" select="author"/></resultMap>
      <select id="posts" resultMap="m" fetchSize="1">select author_id from post order by id</select>`,
    );
    await using session = factory.openSession({ executorType: 'BATCH' });
    const posts = session.selectCursor('posts');
    await posts.next();
    await session.update('rename', { id: 2, fullName: 'Bo' });
    await collect(posts);
    expect(await session.selectOne('author', 2)).toEqual({ id: 2, fullName: 'Bo' });
  });
});
