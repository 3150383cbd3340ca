import fc from 'fast-check';
import { describeOnAll } from '../../support/databases';
import { connect } from '../../support/factories';

const COLUMNS = ['i', 'big', 'f', 'amount', 'flag', 'words', 'bytes', 'born', 'alarm', 'moment'];
const STATEMENTS = `
  <insert id="add">insert into v values (#{id}, ${COLUMNS.map((name) => `#{${name}}`).join(', ')})</insert>
  <select id="get" resultType="V">select * from v where id = #{id}</select>
  <delete id="clear">delete from v</delete>`;

const date = fc.date({ min: new Date('1901-01-02'), max: new Date('2200-01-01'), noInvalidDate: true });
const safe = (value: bigint) => (Number.isSafeInteger(Number(value)) ? Number(value) : value);
const values = {
  i: fc.integer(),
  big: fc.oneof(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.bigInt(-5n, 5n)).map(safe),
  f: fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0),
  amount: fc
    .tuple(fc.integer(), fc.nat(9), fc.integer({ min: 1, max: 9 }))
    .map(([whole, tenths, hundredths]) => `${whole}.${tenths}${hundredths}`),
  flag: fc.boolean(),
  words: fc.string({ unit: 'grapheme' }),
  bytes: fc.uint8Array().map((bytes) => Buffer.from(bytes)),
  born: date.map((day) => day.toISOString().slice(0, 10)),
  alarm: date.map((day) => day.toISOString().slice(11, 19)),
  moment: date,
};
const row = fc.record(
  Object.fromEntries(Object.entries(values).map(([name, value]) => [name, fc.option<unknown>(value)])),
);

describeOnAll('values', (database) => {
  beforeAll(() =>
    database.run(
      `create table v (id int, i int, big bigint, f double precision, amount decimal(14, 2), flag boolean, words text,
        bytes ${database.name === 'postgresql' ? 'bytea' : 'blob'}, born date, alarm time, moment ${database.name === 'mysql' ? 'datetime(3)' : 'timestamp'})`,
    ),
  );

  test.each(['UTC', 'Asia/Seoul', 'America/New_York', '-03:30'])(
    'of every type survive two round trips in %s',
    async (timeZone) => {
      const { session } = await connect(database, STATEMENTS, {
        dataSource: { url: database.url, timeZone },
        logger: undefined,
      });
      const property = fc.asyncProperty(row, async (stored) => {
        await session.delete('clear');
        await session.insert('add', { ...stored, id: 1 });
        await session.insert('add', { ...(await session.selectOne('get', 1)), id: 2 });
        expect(await session.selectOne('get', 2)).toEqual({ ...stored, id: 2 });
      });
      await fc.assert(property, { seed: 11, numRuns: 40 });
    },
  );

  test.each([
    ['auto', 5],
    ['bigint', 5n],
    ['string', '5'],
  ] as const)('bigIntegers: %s', async (bigIntegers, big) => {
    const { session } = await connect(database, STATEMENTS, { settings: { bigIntegers } });
    await session.delete('clear');
    await session.insert('add', { id: 1, i: 5, big });
    expect(await session.selectOne('get', 1)).toMatchObject({ i: 5, big });
  });
});
