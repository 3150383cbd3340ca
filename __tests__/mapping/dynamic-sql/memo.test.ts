import { Memo, MEMO_BYTES } from '../../../lib/base/support/memo';
import { load, mapper } from '../../support/factories';

const TENTH = MEMO_BYTES / 10 - 1000;
const pushEverythingOut = () => [0, 1, 2, 3].forEach(() => new Memo().set('filler', true, MEMO_BYTES));

test('memos share one bound, under which the entry that was used longest ago goes', () => {
  const memos = Array.from({ length: 12 }, () => new Memo<number>());
  memos.forEach((memo, at) => {
    memo.set('key', at, TENTH);
    memos[0].get('key');
  });
  expect(memos.map((memo) => memo.get('key'))).toEqual([0, undefined, undefined, 3, 4, 5, 6, 7, 8, 9, 10, 11]);
});

test('an entry that is set again counts once, and one above the bound leaves room for others', () => {
  const memo = new Memo<string>();
  memo.set('first', 'kept', TENTH);
  for (let times = 0; times < 20; times++) memo.set('grown', `${times}`, TENTH);
  memo.set('huge', 'kept', 10 * MEMO_BYTES);
  expect(['first', 'grown', 'huge'].map((key) => memo.get(key))).toEqual(['kept', '19', 'kept']);
});

test('a statement gives the same answers after all that was kept for it has gone', async () => {
  const xml = `<select id="sum" resultType="map">select 0 <foreach collection="list" item="n">+ #{n}</foreach> as total</select>`;
  const { session } = await load({ dataSource: 'sqlite::memory:', mappers: [mapper(xml)] });
  const sums = () => Promise.all([[1], [1, 2], [3]].map((list) => session.selectOne('sum', list)));
  const expected = [{ total: 1 }, { total: 3 }, { total: 3 }];
  expect(await sums()).toEqual(expected);
  pushEverythingOut();
  expect(await sums()).toEqual(expected);
});
