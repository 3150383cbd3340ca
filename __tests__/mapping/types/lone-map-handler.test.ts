import { createSqlSessionFactory } from '../../../lib';

test.each([
  ['java.util.HashMap', '{"name":"Ann"}'],
  // Java finds no handler for a map by its interface.
  ['java.util.Map', 'Ann'],
])('a lone %s with a type handler binds %s', async (type, bound) => {
  await using factory = await createSqlSessionFactory({
    dataSource: 'sqlite::memory:',
    mappers: [{ xml: '<mapper namespace="m"><select id="echo" resultType="string">select #{name}</select></mapper>' }],
    typeHandlers: { JsonHandler: { javaType: type, toDatabase: (value) => JSON.stringify(value) } },
  });
  const mapper = factory.getMapper('m', { echo: { returns: 'one', params: [{ type }] } });
  expect(await mapper.echo!({ name: 'Ann' })).toBe(bound);
});
