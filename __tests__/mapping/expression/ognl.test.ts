import fc from 'fast-check';
import { BatisError, ExpressionError } from '../../../lib';
import { getProperty } from '../../../lib/base/support/properties';
import { TimeZone } from '../../../lib/jvm/time/time-zone';
import { ExpressionCompiler } from '../../../lib/mapping/expression';
import { valueOf } from '../../../lib/mapping/expression/typed';
import { render } from '../../support/factories';

const VALUES = {
  zero: 0,
  n: 5,
  half: 0.5,
  big: 2n ** 60n,
  empty: '',
  word: 'abc',
  flag: 'Y',
  yes: true,
  list: [1, 2],
  none: null,
  when: new Date(0),
  user: { name: 'Ann', tags: [] },
  名字: 'x',
};
const untyped = () => undefined;
const scope = {
  timeZone: TimeZone.local,
  lookup: (name: string) => getProperty(VALUES, name),
  assign() {},
  findMember: () => undefined,
  doubtOrder() {},
  typeOf: untyped,
  typeOfMember: untyped,
  typeOfPath: untyped,
};
const evaluate = (text: string, statics = {}) => valueOf(new ExpressionCompiler(statics).compile(text).evaluate(scope));

test.each([
  ["zero != ''", false],
  ["flag == 'Y'", true],
  ["when != ''", true],
  ['word == 0', false],
  ['n / 2', 2],
  ['n / 2.0', 2.5],
  ["'%' + word + '%'", '%abc%'],
  ['n in {1, 5}', true],
  ['n gt 1 and not yes or none == null', true],
  ['list.size() > 1 ? list[1] : 0', 2],
  ['user.getName().toUpperCase().substring(1)', 'NN'],
  ['user.tags.isEmpty', true],
  ['user.size', 2],
  ['user.size != null or !(null == user.values)', false],
  ['n * 1 > 0 and user.keys == null', true],
  ['list.size != null', true],
  ['flag.name()', 'Y'],
  ['名字.length()', 1],
  ['@java.lang.Math@max(n, 7)', 7],
  ["@org.apache.commons.lang3.StringUtils@isBlank(' ')", true],
])('%s is %p', (text, value) => {
  expect(evaluate(text)).toBe(value);
});

test("statics come from the option, and an enum's constants from its shape", async () => {
  expect(evaluate('@shop.Util@twice(n)', { 'shop.Util': { twice: (n: number) => n * 2 } })).toBe(10);
  expect(() => evaluate('@shop.Util@twice(n)')).toThrow('statics');
  const types = { 'shop.Status': { enum: ['NEW'] } };
  expect((await render('<if test="s == @shop.Status@NEW">x</if>', { s: 'NEW' }, { types })).sql).toBe('x');
});

test.each([
  'user.constructor',
  "user['__proto__']",
  'word.constructor',
  'list.constructor',
  'process',
  "user['constr' + 'uctor']",
  'user.constructor()',
  '@java.lang.Math@constructor',
  '@Util@twice.constructor',
])('%s reaches nothing of JavaScript', (text) => {
  let result;
  try {
    result = evaluate(text, { Util: { twice() {} } });
  } catch (error) {
    result = error instanceof ExpressionError ? null : error;
  }
  expect(result).toBeNull();
});

test('any text gives a value or a BatisError', () => {
  const piece = fc.oneof(
    fc.constantFrom(
      ...Object.keys(VALUES),
      ...'. ( ) [ ] { } # @ ? : , + - / % << == ! \' " \\ 1 0x 1L 2.5B in new size toString'.split(' '),
      ' ',
    ),
    fc.string({ unit: 'binary', maxLength: 2 }),
  );
  const property = fc.property(fc.array(piece, { maxLength: 7 }), (pieces) => {
    try {
      return evaluate(pieces.join('')) !== undefined;
    } catch (error) {
      return error instanceof BatisError;
    }
  });
  fc.assert(property, { seed: 6, numRuns: 5000 });
});
