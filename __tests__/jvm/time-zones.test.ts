import { dateTime, localDate } from '../../lib/java';
import { load } from '../support/factories';

const open = (timeZone: string, dataSources = {}) =>
  load({ dataSource: { url: 'sqlite::memory:', timeZone }, dataSources });
const midnight = () => localDate.atStartOfDay('2024-03-01').toISOString();

test("translated code takes its data source's zone", async () => {
  const { factory } = await open('+08:00', { west: { url: 'sqlite::memory:', timeZone: '-05:00' } });
  expect(midnight()).toBe('2024-02-29T16:00:00.000Z');
  expect(await factory.using('west', midnight)).toBe('2024-03-01T05:00:00.000Z');
});

test('among factories of several zones it takes that of its transaction, or else refuses', async () => {
  const [{ factory: east }, { factory: west }] = [await open('+08:00'), await open('-05:00')];
  expect([await east.transaction(midnight), await west.transaction(midnight)]).toEqual([
    '2024-02-29T16:00:00.000Z',
    '2024-03-01T05:00:00.000Z',
  ]);
  expect(midnight).toThrow('different time zones');
});

test('two names for one offset are one zone', async () => {
  await Promise.all([open('+08:00'), open('Asia/Shanghai')]);
  expect(midnight()).toBe('2024-02-29T16:00:00.000Z');
});

test('code from an earlier release names its units in small letters', async () => {
  await open('UTC');
  expect(localDate.plus('2024-01-31', 1, 'months')).toBe('2024-02-29');
  expect(dateTime.plus(new Date(0), -2, 'hours').toISOString()).toBe('1969-12-31T22:00:00.000Z');
});
