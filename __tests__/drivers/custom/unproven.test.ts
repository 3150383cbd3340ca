import * as batis from '../../../lib';
import { dialects, driverSource, type DialectDescription } from '../../../lib/driver';
import { sandbox } from '../../../lib/testing';
import { load, mapper } from '../../support/factories';

// These drivers have no database. They show what a driver is sent, and what becomes of its answers.

const dialect: DialectDescription = {
  name: 'other',
  productName: 'Other',
  nameQuotes: [],
  strings: [],
  comments: [],
  aliasCase: 'kept',
  paging: 'orderedOffsetFetch',
  ddlCommits: false,
  maxParameters: 100,
};
const rowsOf = (type: string, ...cells: unknown[]) => ({
  columns: [{ name: 'id', type }],
  rows: cells.map((cell) => [cell]),
});

async function answering(answer: unknown, xml: string, more: object = {}) {
  const sent: string[] = [];
  const names = ['begin', 'commit', 'rollback', 'ping', 'close', 'savepoint', 'rollbackToSavepoint'];
  const connect = (): any => ({
    ...Object.fromEntries(names.map((name) => [name, () => undefined])),
    run: ({ sql }: any) => (sent.push(sql.replace(/\s+/g, ' ').trim()), answer),
  });
  const dataSource = driverSource({ dialect, connect, ...more });
  return { ...(await load({ dataSource, mappers: [mapper(xml)], plugins: [batis.paging()] })), sent };
}
const select = (sql: string) => `<select id="s" resultType="map">${sql}</select>`;
const WRITE = '<update id="w">update t set a = 1</update>';

test('a select must give rows, and a write a count', async () => {
  const counting = await answering({ count: 3 }, select('select id from t'));
  await expect(counting.session.selectList('s')).rejects.toThrow('a select must give { columns, rows }');
  const storing = await answering({ count: 3 }, select('select id into u from t'));
  expect(await storing.session.selectList('s')).toEqual([]);
  const empty = await answering({ columns: [], rows: [] }, WRITE + select('select id from t'));
  await expect(empty.session.update('w')).rejects.toThrow('a write that has no columns must give { count }');
  expect(await empty.session.selectList('s')).toEqual([]);
});

test('a time zone on the driver is not ignored', () => {
  const driver: any = { dialect, connect() {}, timeZone: 'Asia/Seoul' };
  expect(() => driverSource(driver)).toThrow('second argument');
  expect(driverSource(driver, { timeZone: 'Asia/Seoul' }).driverFor).toBe('Other');
});

test('a REAL has the digits of a float, and a DOUBLE keeps its own', async () => {
  const cells = [Math.fround(0.1), 0.123456789012, 2 ** 40];
  const read = async (type: string) =>
    (await (await answering(rowsOf(type, ...cells), select('select id from t'))).session.selectList<any>('s')).map(
      ({ id }) => id,
    );
  expect(await read('REAL')).toEqual([0.1, 0.123456789012, 2 ** 40]);
  expect(await read('DOUBLE')).toEqual(cells);
});

test('a sandbox works on a driver that speaks as PostgreSQL', async () => {
  const { factory, session, sent } = await answering({ count: 1 }, WRITE, { dialect: dialects.postgresql });
  const undo = await sandbox(factory);
  await session.update('w').finally(undo);
  expect(sent).toEqual(['update t set a = 1', 'set constraints all immediate']);
});

describe('paging', () => {
  async function paged(sql: string) {
    const { session, sent } = await answering(rowsOf('INTEGER', 7, 8, 9), select(sql));
    const page = await batis.paginate({ pageNum: 2, pageSize: 2 }, () => session.selectList('s'));
    return { page, sent };
  }

  test.each(['for json path', 'for xml auto', 'with ur', 'with fill', 'desc rows 3', 'settings final = 1'])(
    'a select whose order ends in "%s" is run as it is',
    async (clause) => {
      const sql = `select id from t order by id ${clause}`;
      const { page, sent } = await paged(sql);
      expect([sent, page.total, page.list]).toEqual([[sql], 3, [{ id: 9 }]]);
    },
  );

  test.each([
    't.id desc nulls last, 2 asc',
    'lower(a) collate latin1',
    "case when a is not null and b like 'x' then 0 else 1 end desc",
    'case a when 1 then b end',
  ])('the database pages by %s', async (order) => {
    const { session, sent } = await answering(rowsOf('INTEGER', 7), select(`select id from t order by ${order}`));
    await batis.paginate({ pageNum: 2, pageSize: 2 }, () => session.selectList('s'));
    expect(sent[1]).toBe(`select id from t order by ${order} offset ? rows fetch next ? rows only`);
  });

  test('a count keeps the order that an OFFSET needs', async () => {
    const sql = 'select id from t order by id offset 1 rows fetch next 9 rows only';
    const { session, sent } = await answering(rowsOf('INTEGER', 7), select(sql));
    await batis.paginate({ pageNum: 1, pageSize: 2 }, () => session.selectList('s'));
    expect(sent[0]).toBe(`select count(0) from ( ${sql} ) page_count`);
  });
});
