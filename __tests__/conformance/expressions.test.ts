/**
 * @jest-environment ./__tests__/support/time-zone.js
 * @time-zone UTC
 */
import { load, mapper } from '../support/factories';
import { readCases, valueOf } from './cases';
import { differences, judge } from './differences';

const { parameter, cases } = readCases('expressions.json');

async function evaluate(expression: string, withValue: boolean) {
  const text = expression.replace(/[&<>"\n\t]/g, (character) => `&#${character.charCodeAt(0)};`);
  const { factory } = await load({
    mappers: [
      mapper(`<update id="test">a<if test="${text}">b</if></update>
        <update id="value"><bind name="v" value="${text}"/>#{v}</update>`),
    ],
  });
  const test = factory.render('test', valueOf(parameter)).sql.includes('b');
  return withValue ? { test, value: factory.render('value', valueOf(parameter)).values[0] } : { test };
}

test("expressions have OGNL's values", async () => {
  const faults: string[] = [];
  for (const each of cases) {
    const java = 'value' in each ? { test: each.test, value: each.value } : { test: each.test };
    const step = { label: each.expression, error: each.error };
    faults.push(
      ...(await judge(
        step,
        () => evaluate(each.expression, 'value' in each),
        (ours) => differences(java, ours),
      )),
    );
  }
  expect([cases.length, faults]).toEqual([803, []]);
});

test.each([
  [{ a: 1 }, { a: '1' }],
  [{ a: 1 }, { a: 1, b: 0 }],
  [
    [1, 2],
    [2, 1],
  ],
  [[1], [1, 2]],
  [{ $bigint: '1' }, 1],
  [{ $decimal: '1.0' }, '1'],
  [{ $date: '2024-01-01T00:00:00Z' }, new Date(0)],
  [{ $unordered: [1, 1] }, new Set([1, 2])],
  [{ self: { $ancestor: 1 } }, { self: {} }],
])('the comparison tells %j from %j', async (java, ours) => {
  expect(await differences(java, ours)).not.toEqual([]);
});
