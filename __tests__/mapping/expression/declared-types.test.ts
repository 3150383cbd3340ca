import fc from 'fast-check';
import type { FactoryOptions } from '../../../lib';
import { Decimal, ROUNDING_MODES } from '../../../lib/jvm/values/decimal';
import { failure, load, mapper } from '../../support/factories';
import { typeSpy } from '../../support/type-spy';

const FIELDS = {
  price: ['BigDecimal', '9.00'],
  limit: ['BigDecimal', '10.00'],
  free: ['BigDecimal', '0.00'],
  asNumber: ['BigDecimal', 9.5],
  ratio: ['double', 3],
  count: ['int', 7],
  weight: ['float', 0.1],
  id: ['long', -5],
  idAsText: ['long', '41'],
  snowflake: ['long', '9007199254740993'],
  ids: ['List<Long>', ['41', '9007199254740992']],
  page: ['int', '9'],
  pages: ['int', '10'],
  zero: ['Integer', '0'],
  share: ['double', '1.5'],
  code: ['String', 0],
  off: ['boolean', 'false'],
  huge: ['BigInteger', 10n ** 20n],
  grade: ['char', 'A'],
  day: ['LocalDate', '2024-01-31'],
  clock: ['LocalTime', '08:30:00'],
  stamp: ['LocalDateTime', new Date('2024-01-31T23:30:15.120+09:00')],
  instant: ['Instant', new Date('2024-01-31T00:00:00Z')],
  state: ['shop.State', 'DONE'],
  first: ['shop.State', 'PAID'],
  prices: ['List<BigDecimal>', ['9.5', '10.5']],
  ratios: ['List<Double>', [1, 2.5]],
  rates: ['Map<String, BigDecimal>', { tea: '0.10' }],
};
const pick = (at: number) => Object.fromEntries(Object.entries(FIELDS).map(([name, field]) => [name, field[at]]));
const types = {
  'shop.State': { enum: ['NEW', 'PAID', 'DONE'] },
  Query: { properties: pick(0) as Record<string, string> },
};

/** What `${}` prints for the expression, and the type that `#{}` binds it as. */
async function evaluate(expression: string, options: FactoryOptions = {}) {
  const { plugin, calls } = typeSpy();
  const bind = `<bind name="v" value="${expression.replaceAll('<', '&lt;')}"/>`;
  const { factory, session } = await load({
    ...options,
    types,
    dataSource: 'sqlite::memory:?timeZone=Asia/Seoul',
    plugins: [plugin],
    mappers: [
      mapper(`<select id="print" parameterType="Query">${bind}\${v}</select>
        <select id="bind" parameterType="Query">${bind}select #{v}</select>`),
    ],
  });
  await session.selectList('bind', pick(1));
  return [factory.render('print', pick(1)).sql, calls[0]!.types[0]];
}

test.each([
  ['snowflake in ids', 'false', 'boolean'],
  ['idAsText in ids', 'true', 'boolean'],
  ["snowflake == '9007199254740992'", 'false', 'boolean'],
  ["snowflake > '9007199254740992'", 'true', 'boolean'],
  ['ids.contains(41L)', 'true', 'boolean'],
  ['ids.indexOf(snowflake - 1)', '1', 'int'],
  ['prices.contains(asNumber)', 'true', 'boolean'],
  ['page + pages', '19', 'int'],
  ['page < pages', 'true', 'boolean'],
  ['(page - 1) * pages', '80', 'int'],
  ["zero != ''", 'true', 'boolean'],
  ["page == '9'", 'true', 'boolean'],
  ['share + 1', '2.5', 'double'],
  ["code != ''", 'true', 'boolean'],
  ['code + 1', '01', 'string'],
  ['off == false', 'true', 'boolean'],
  ['off', 'false', 'boolean'],
])('a value given in another form has its declared type: %s', async (expression, text, type) => {
  expect(await evaluate(expression)).toEqual([text, type]);
});

// The texts and classes are those that OGNL gives in Java.
test.each([
  ['price >= limit', 'false', 'boolean'],
  ['price + limit', '19.00', 'decimal'],
  ['price / 4', '2.25', 'decimal'],
  ['limit / price', '1.11', 'decimal'],
  ['price * ratio', '27.000', 'decimal'],
  ['price * count', '63.00', 'decimal'],
  ['price % 4', '1', 'decimal'],
  ['-price', '-9.00', 'decimal'],
  ['price == 9', 'true', 'boolean'],
  ["price != ''", 'true', 'boolean'],
  ["free != ''", 'false', 'boolean'],
  ["price.equals(new java.math.BigDecimal('9.0'))", 'false', 'boolean'],
  ['price.divide(new java.math.BigDecimal(16))', '0.5625', 'decimal'],
  ['limit.divide(price, 3, @java.math.RoundingMode@CEILING)', '1.112', 'decimal'],
  ['price.negate().divide(limit, 0, @java.math.BigDecimal@ROUND_FLOOR)', '-1', 'decimal'],
  ['price.setScale(3)', '9.000', 'decimal'],
  ['price.stripTrailingZeros().toPlainString()', '9', 'string'],
  ['price.movePointLeft(3)', '0.00900', 'decimal'],
  ['price.max(limit)', '10.00', 'decimal'],
  ['price.remainder(new java.math.BigDecimal(4))', '1.00', 'decimal'],
  ['price.precision()', '3', 'int'],
  ['ratio / 2', '1.5', 'double'],
  ['count / ratio', '2.3333333333333335', 'double'],
  ["ratio + ' kg'", '3.0 kg', 'string'],
  ['weight == 0.1', 'false', 'boolean'],
  ['weight == 0.1f', 'true', 'boolean'],
  ['weight + weight', '0.2', 'float'],
  ['weight * 3', '0.30000000447034836', 'double'],
  ['weight + price', '9.10', 'decimal'],
  ['id + 1', '-4', 'long'],
  ['id / 2', '-2', 'long'],
  ['id.hashCode()', '4', 'int'],
  ['id >>> 60', '15', 'long'],
  ['count * 1000L', '7000', 'long'],
  ['id instanceof java.lang.Long', 'true', 'boolean'],
  ['count instanceof java.lang.Long', 'false', 'boolean'],
  ['huge + 1', '100000000000000000001', 'decimal'],
  ['huge / 7', '14285714285714285714', 'decimal'],
  ['huge * 0.5', '50000000000000000000.0', 'decimal'],
  ['huge > id', 'true', 'boolean'],
  ['huge.add(huge)', '200000000000000000000', 'decimal'],
  ["grade == 'A'", 'true', 'boolean'],
  ['grade + 1', 'A1', 'string'],
  ['grade > 64', 'true', 'boolean'],
  ['day.plusMonths(1)', '2024-02-29', 'localDate'],
  ['day.minusYears(1).lengthOfMonth()', '31', 'int'],
  ['day.dayOfWeek', 'WEDNESDAY', 'string'],
  ['day.getDayOfWeek().getValue()', '3', 'int'],
  ['day.dayOfYear', '31', 'int'],
  ['day.month', 'JANUARY', 'string'],
  ['day.toEpochDay()', '19753', 'long'],
  ['day.withDayOfMonth(1).plusWeeks(2)', '2024-01-15', 'localDate'],
  ['day.atStartOfDay()', '2024-01-31T00:00', 'localDateTime'],
  ['day.atTime(23, 59, 59)', '2024-01-31T23:59:59', 'localDateTime'],
  ['day.leapYear', 'true', 'boolean'],
  ['clock', '08:30', 'localTime'],
  ['clock.plusHours(16)', '00:30', 'localTime'],
  ['clock.hour', '8', 'int'],
  ['stamp', '2024-01-31T23:30:15.120', 'localDateTime'],
  ['stamp.year', '2024', 'int'],
  ['stamp.toLocalDate()', '2024-01-31', 'localDate'],
  ['stamp.toLocalTime()', '23:30:15.120', 'localTime'],
  ['stamp.plusMinutes(45).withSecond(0)', '2024-02-01T00:15:00.120', 'localDateTime'],
  ['stamp.isAfter(day.atStartOfDay())', 'true', 'boolean'],
  ['stamp.toLocalDate() == day', 'true', 'boolean'],
  ['instant', '2024-01-31T00:00:00Z', 'timestamp'],
  ['state', 'DONE', 'string'],
  ['state.ordinal()', '2', 'int'],
  ['state > first', 'true', 'boolean'],
  ['state.compareTo(first)', '1', 'int'],
  ['prices[0] + prices[1]', '20.0', 'decimal'],
  ['prices.get(1) > prices.get(0)', 'true', 'boolean'],
  ['@java.util.Collections@max(prices)', '10.5', 'decimal'],
  ['prices.{#this * 2}[1]', '21.0', 'decimal'],
  ['prices.{? #this > 10}.size()', '1', 'int'],
  ['ratios', '[1.0, 2.5]', 'array'],
  ["rates['tea'] + rates.tea", '0.20', 'decimal'],
  ["rates.get('tea') * 2", '0.20', 'decimal'],
  ['(price > limit ? price : limit) + 1', '11.00', 'decimal'],
  ['#p = price, #p + 1', '10.00', 'decimal'],
])('%s is %s, a %s', async (expression, text, type) => {
  expect(await evaluate(expression)).toEqual([text, type]);
  // A sequence is evaluated by jexl, not by closures.
  expect(await evaluate(`null, ${expression}`)).toEqual([text, type]);
});

test.each([
  ["state == 'DONE' and state == @shop.State@DONE and state in {'DONE'}", 'true'],
  ['@shop.State@DONE > @shop.State@PAID and state > @shop.State@NEW', 'true'],
  ["@shop.State@valueOf('PAID').ordinal()", '1'],
  ["day != '' and clock == '08:30' and stamp != ''", 'true'],
  ['day.substring(0, 4) + state.length()', '20244'],
  ['stamp.time', '1706711415120'],
  ['idAsText + 1', '42'],
  ['9223372036854775807L + id * -1', '9223372036854775812'],
  ['price.movePointLeft(9)', '0.00000000900'],
])('%s, which Java refuses or gets wrong, is %s', async (expression, text) => {
  expect((await evaluate(expression))[0]).toBe(text);
});

test("the application's own code gets the values that it passed", async () => {
  const seen: unknown[] = [];
  const statics = { Spy: { see: (...values: unknown[]) => seen.push(values) } };
  await evaluate('@Spy@see(price, asNumber, idAsText, weight, state, clock, stamp, prices, {ratio}, price + 1)', {
    statics,
  });
  expect(seen[0]).toEqual(['9.00', 9.5, '41', 0.1, 'DONE', '08:30:00', FIELDS.stamp[1], ['9.5', '10.5'], [3], '10.00']);
});

test.each([
  ['limit.divide(price)', /not exact/],
  ['price.setScale(100000)', /at most 999/],
  ['price.add(null)', /null/],
  ['day.withDayOfMonth(32)', /from 1 to 31/],
  ['day.plusYears(999999)', /years 0 to 9999/],
  ['state.label', /an enum has no property "label".*getters of the enum/],
])('%s is refused', async (expression, message) => {
  expect(await failure(evaluate(expression))).toMatchObject({
    name: 'ExpressionError',
    message: expect.stringMatching(message),
  });
});

test('a rounded quotient is within one last digit of the true one, on the side that its mode names', () => {
  const decimal = fc.tuple(fc.bigInt(-9999n, 9999n), fc.nat(4)).map(([digits, scale]) => new Decimal(digits, scale));
  const divisor = decimal.filter((each) => each.signum() > 0);
  const property = fc.property(
    decimal,
    divisor,
    fc.nat(4),
    fc.constantFrom(...ROUNDING_MODES.slice(0, -1)),
    (a, b, scale, mode) => {
      const error = a.divide(b, scale, mode).multiply(b).subtract(a);
      const size = error.signum() < 0 ? error.negate() : error;
      const step = new Decimal(1n, scale).multiply(b);
      const side = { UP: a.signum(), DOWN: -a.signum(), CEILING: 1, FLOOR: -1 }[mode as string];
      if (side === undefined) return size.add(size).subtract(step).signum() <= 0;
      return size.subtract(step).signum() < 0 && error.signum() * side >= 0;
    },
  );
  fc.assert(property, { seed: 11, numRuns: 500 });
});
