import { createSqlSessionFactory, type FactoryOptions } from '../../../lib';

const xml = `<mapper namespace="t">
  <resultMap id="box" type="Box"><id property="id" column="id"/>
    <collection property="items" column="id" select="items" fetchType="\${fetch}"/></resultMap>
  <select id="items" resultType="int">select 5</select>
  <select id="nested" resultMap="box">select 1 as id</select>
  <select id="nulls" resultType="Box">select 1 as id, null as size, null as label union all select 2, 3, ' a '</select>
  <select id="echo" parameterType="Box" resultType="string">select #{size} || '|' || coalesce(#{label}, 'null')</select>
</mapper>`;

const open = (options: FactoryOptions = {}, fetch = 'eager') =>
  createSqlSessionFactory({
    dataSource: 'sqlite::memory:',
    mappers: [{ xml: xml.replace('${fetch}', fetch) }],
    types: {
      Box: {
        properties: { id: 'int', size: 'int', label: 'string', items: 'java.util.List<int>' },
        defaults: { size: 0, label: 'none', items: () => [] },
        trimmed: ['label'],
      },
    },
    ...options,
  });

test("a NULL leaves a shape's default, and each result has a list of its own", async () => {
  await using factory = await open();
  const rows = await factory.session.selectList<any>('t.nulls');
  expect(rows).toEqual([
    { id: 1, size: 0, label: 'none', items: [] },
    { id: 2, size: 3, label: 'a', items: [] },
  ]);
  expect(rows[0].items).not.toBe(rows[1].items);
});

test("under callSettersOnNulls, a NULL replaces a default unless that is a primitive's", async () => {
  await using factory = await open({ settings: { callSettersOnNulls: true } });
  expect((await factory.session.selectList('t.nulls'))[0]).toEqual({ id: 1, size: 0, label: null, items: [] });
});

test.each(['eager', 'lazy'])('a nested select takes the place of a default, where it is %s', async (fetch) => {
  await using factory = await open({}, fetch);
  expect(await (await factory.session.selectOne<any>('t.nested')).items).toEqual([5]);
});

test('a parameter gets the default for a missing property, and keeps a null', async () => {
  await using factory = await open();
  const echo = (box: object) => factory.session.selectOne('t.echo', box);
  expect([await echo({}), await echo({ size: 2, label: null }), await echo({ label: ' b ' })]).toEqual([
    '0|none',
    '2|null',
    '0|b',
  ]);
});
