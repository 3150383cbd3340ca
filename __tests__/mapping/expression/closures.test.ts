import fc from 'fast-check';
import { TimeZone } from '../../../lib/jvm/time/time-zone';
import { listType } from '../../../lib/jvm/types/java-type';
import { parseOgnl } from '../../../lib/mapping/expression';
import { closureOf } from '../../../lib/mapping/expression/closures';
import { explain } from '../../../lib/mapping/expression/fault';
import { evaluateWithJexl } from '../../../lib/mapping/expression/jexl/emit';
import { markPresenceTests } from '../../../lib/mapping/expression/presence';
import { StaticClasses } from '../../../lib/mapping/expression/statics/classes';
import { settle, Typed } from '../../../lib/mapping/expression/typed';

const scalar = (name: string, kind: string): any => ({ kind: 'scalar', name, scalar: kind });
const INT = scalar('java.lang.Integer', 'integer');
const DECIMAL = scalar('java.math.BigDecimal', 'decimal');
const TYPES = [
  INT,
  DECIMAL,
  { ...DECIMAL, presumed: true },
  scalar('java.lang.Long', 'long'),
  scalar('java.lang.Double', 'float'),
  scalar('java.lang.Float', 'float'),
  scalar('java.lang.String', 'string'),
  scalar('java.lang.Boolean', 'boolean'),
  scalar('java.lang.Character', 'char'),
  scalar('java.time.LocalDate', 'date'),
  scalar('java.time.LocalDateTime', 'instant'),
  { kind: 'enum', name: 'State', constants: ['Y', 'abc'] },
  listType(INT),
  listType(DECIMAL),
];
const SCALARS = [null, undefined, true, false, 0, -0, 1, 5, 0.5, NaN, 5n, 2n ** 60n, new Date(0)];
const TEXTS = ['', ' ', 'Y', 'abc', '0', '5', '10', '5.00', 'false', '2024-01-31'];
const LITERALS = `null true false 0 1 5 5L 0.5 5.0 0.5f 5.00B 5H '' 'Y' '5' 'abc' "Y" "5" "x"`.split(' ');
const BINARY = '==,==,!=,!=,<,<=,>,>=,+,-,*,/,%,&,|,^,<<,>>,in,not in,and,or'.split(',');
const STEPS = '.x .x.x .size .isEmpty .length .size() .length() .isEmpty() .trim() .toString() .name()'.split(' ');

const item = fc.constantFrom<unknown>(...SCALARS, ...TEXTS);
const list = fc.array(item, { maxLength: 2 });
const value = fc.oneof(
  { arbitrary: item, weight: 6 },
  list,
  list.map((items) => new Set(items)),
  fc.oneof(item, list).map((x) => ({ x })),
  item.map((x) => new Map([['x', x]])),
);
const type = fc.option(fc.constantFrom(...TYPES), { nil: undefined, freq: 2 });
const declared = fc.record({ value, type });
const world = fc.record({ a: declared, b: declared, memberType: type, pathType: type });

const name = fc.constantFrom('a', 'a', 'a', 'b', 'b', 'missing', 'constructor');
const literal = fc.constantFrom(...LITERALS);
const { expression } = fc.letrec<{ expression: string }>((tie) => {
  const inner = tie('expression');
  const head = fc.oneof(
    name,
    inner.map((text) => `(${text})`),
  );
  const joined = (...parts: (string | fc.Arbitrary<string>)[]) =>
    fc.tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part))).map((all) => all.join(''));
  return {
    expression: fc.oneof(
      { maxDepth: 3 },
      fc.oneof(name, name, literal),
      joined('(', inner, ' ', fc.constantFrom(...BINARY), ' ', inner, ')'),
      joined('(', inner, fc.constantFrom(' == ', ' != '), literal, ')'),
      joined('(', inner, fc.constantFrom(' in {', ' not in {'), literal, ', ', literal, '})'),
      joined('(', inner, fc.constantFrom(' and ', ' or '), inner, fc.constantFrom(' and ', ' or '), inner, ')'),
      joined('(', fc.constantFrom('!', '-', '~'), inner, ')'),
      joined(head, fc.constantFrom(...STEPS)),
      joined(head, '[', inner, ']'),
      joined(head, fc.constantFrom('.equals(', '.contains(', '.get(', '.compareTo('), inner, ')'),
      joined(fc.constantFrom('@java.lang.String@valueOf(', '@java.lang.Math@abs(', '@a.Missing@run('), inner, ')'),
    ),
  };
});

/** All that a caller can tell: the value with its type, or the error with its place, and any warning. */
function outcome(evaluate: (scope: any) => unknown, text: string, given: any) {
  const entry = (key: string) => (Object.hasOwn(given, key) ? given[key] : undefined);
  let doubts = 0;
  const scope = {
    timeZone: TimeZone.local,
    lookup: (key: string) => entry(key)?.value ?? null,
    typeOf: (key: string) => entry(key)?.type,
    typeOfMember: (_holder: object, _type: unknown, key: string) =>
      /^(x|\d+)$/.test(key) ? given.memberType : undefined,
    typeOfPath: () => given.pathType,
    findMember: () => undefined,
    doubtOrder: () => doubts++,
  };
  try {
    const result = settle(evaluate(scope));
    return result instanceof Typed
      ? { value: result.value, type: result.type.name, doubts }
      : { value: result, doubts };
  } catch (thrown) {
    const { code, message } = explain(thrown, 'evaluate', text);
    return { code, message };
  }
}

test('a closure gives the value, type and error that jexl gives', () => {
  const classes = new StaticClasses({});
  const seen = { values: 0, errors: 0 };
  const property = fc.property(expression, fc.array(world, { minLength: 4, maxLength: 4 }), (text, worlds) => {
    const tree = markPresenceTests(parseOgnl(text));
    const [closure, jexl] = [closureOf(tree, classes)!, evaluateWithJexl(tree, classes)];
    for (const given of worlds) {
      const expected = outcome(jexl, text, given);
      expect(outcome(closure, text, given)).toEqual(expected);
      seen['code' in expected ? 'errors' : 'values']++;
    }
  });
  fc.assert(property, { seed: 4, numRuns: 1000 });
  expect(seen.values).toBeGreaterThan(800);
  expect(seen.errors).toBeGreaterThan(400);
});
