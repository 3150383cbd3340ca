import { defineMapper, Mapper, SelectProvider } from '../../../lib';
import { load } from '../../support/factories';

test("a provider's last argument is null when it is undefined, and not the one before it", async () => {
  const Pairs = defineMapper(Mapper('pairs'), { pair: SelectProvider(() => 'select #{param1} as a, #{param2} as b') });
  const { factory } = await load({ dataSource: 'sqlite::memory:' });
  expect(await factory.getMapper(Pairs).pair(1, undefined)).toEqual([{ a: 1, b: null }]);
});
