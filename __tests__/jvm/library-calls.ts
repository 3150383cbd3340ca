import { LIBRARY, type Overload } from '../../lib/jvm/library';

// One small Java method and one OGNL expression for each method of the library, with awkward values to call them with.

interface Sample {
  /** The parameter's Java type. A constant needs no parameter. */
  type?: string;
  values?: unknown[];
  /** The argument, with `$` for the parameter. OGNL's differs only in how it names a class. */
  code?: string;
}

const TEXTS = [
  null,
  '',
  ' ',
  'a',
  'A',
  ',',
  'a,b,,c,',
  ' Ab c ',
  '\u3000x\u00a0',
  'user_name',
  'userID',
  '12',
  '-7',
  '+007',
  '1.50',
  '１２',
  '9223372036854775808',
  'ß😀',
  'İ',
  'a.b$1\\',
  'x\n',
  '{}-{}',
  '%s|%5s',
  'true',
  '2024-02-29',
  '2023-02-30',
  '08:30',
  '2024-03-10T03:30:15',
];
const WORDS = [null, 'a', 'b', ''];
const LISTS = [null, [], ['a'], ['b', 'a', 'b'], ['a', null, '']];
const INTS = [0, 1, 2, -1, 3, 12, 31, 59, 97, 2024, 2147483647, -2147483648];
const LONGS = ['0', '1', '-1', '7', '25', '-400', '4294967296', '9007199254740993', '-9223372036854775808'];
const PATTERNS = ['yyyyMM', 'yyyy-MM-dd', "yyyy-MM-dd'T'HH:mm:ss", 'yy/M/d h:m:s.SSS', 'YYYY'];
const MOMENTS = [
  '1970-01-01T00:00:00.000',
  '2024-02-29T23:59:59.999',
  '2023-01-31T08:30:00.000',
  '1969-12-31T12:00:00.500',
];

const of = (type: string, values: unknown[], code?: string): Sample[] => [{ type, values, code }];
const constants = (owner: string, names: string): Sample[] =>
  names.split(' ').map((name) => ({ code: `@${owner}@${name}` }));

const SAMPLES: Record<string, Sample[]> = {
  'String CharSequence Text Formatted Sized Object': of('String', TEXTS),
  'T Item Key V C': of('String', WORDS),
  K: of('String', WORDS.slice(1)),
  capacity: of('int', [0, 16]),
  Separator: of('String', [',', ', ', null]),
  'char Character': of('char', ['a', 'Z', ',', ' ', '7', '１', 'ß', 'İ', '\u00a0']),
  int: of('int', INTS),
  Integer: of('Integer', [0, 5, -3, 2147483647, null]),
  long: of('long', LONGS),
  Long: of('Long', [...LONGS, null]),
  'double Double': of('double', [0, 1, -1, 0.1, 2.5, -2.5, 10, -5, 1e7, 1e-4, 1.005, 3e10, 1e19]),
  boolean: of('boolean', [true, false]),
  Boolean: of('Boolean', [true, false, null]),
  BigDecimal: of('java.math.BigDecimal', ['0', '1', '-2.50', '3', '0.125', '100.00', '12345678901234567890.5', null]),
  LocalDate: of('java.time.LocalDate', ['2024-02-29', '2023-01-31', '2024-12-31', '1969-12-31', null]),
  LocalTime: of('java.time.LocalTime', ['00:00:00', '08:30:15', '23:59:59.999', null]),
  LocalDateTime: of('java.time.LocalDateTime', [...MOMENTS, null]),
  Instant: of(
    'java.time.Instant',
    MOMENTS.map((text) => `${text}Z`),
  ),
  Date: of('java.util.Date', [...MOMENTS.map((text) => `${text}Z`), null]),
  'List Collection Iterable': of('java.util.List<String>', LISTS),
  Stream: of('java.util.List<String>', LISTS.slice(0, -1), '$.stream()'),
  array: of('String[]', LISTS),
  Map: of('java.util.Map<String, String>', [null, {}, { a: '12', b: null }, { '': ' 7 ', a: '2.5' }]),
  StringBuilder: of('String', ['', 'abc', 'a😀'], 'new java.lang.StringBuilder($)'),
  StringJoiner: of('String', [','], 'new java.util.StringJoiner($)'),
  Pattern: of('String', [',', '\\b', '(?i)a', '.$', '\\s+'], '@java.util.regex.Pattern@compile($)'),
  Matcher: of('String', ['', 'a1b22', 'x\n'], '@java.util.regex.Pattern@compile("(\\\\d+)|x$").matcher($)'),
  SimpleDateFormat: of('String', PATTERNS, 'new java.text.SimpleDateFormat($)'),
  DateTimeFormatter: of('String', PATTERNS, '@java.time.format.DateTimeFormatter@ofPattern($)'),
  Duration: of('long', ['0', '-1', '90061001', '-90061001'], '@java.time.Duration@ofMillis($)'),
  ZoneOffset: of('String', ['+8', '-05:30', '+0545', 'Z', '+19'], '@java.time.ZoneOffset@of($)'),
  MathContext: of('int', [0, 1, 3, 16], 'new java.math.MathContext($)'),
  DecimalFormat: of(
    'String',
    ['0.00', '#.##', '#.00', '#,##0.0#', '#', '000', '0.0%', ',###', '#.0#'],
    'new java.text.DecimalFormat($)',
  ),
  YearMonth: of('java.time.LocalDate', ['2024-02-29', '2023-12-01'], '@java.time.YearMonth@from($)'),
  Period: of(
    'java.time.LocalDate',
    ['2024-02-29', '2023-01-31', '2025-03-30', '2024-03-31'],
    '@java.time.Period@between($, @java.time.LocalDate@of(2024, 3, 30))',
  ),
  ZoneId: [{ code: '@java.time.ZoneId@systemDefault()' }],
  Locale: constants('java.util.Locale', 'ROOT'),
  RoundingMode: constants('java.math.RoundingMode', 'HALF_UP HALF_EVEN FLOOR'),
  ChronoUnit: constants('java.time.temporal.ChronoUnit', 'SECONDS HOURS DAYS WEEKS MONTHS YEARS'),
  TimeUnit: constants('java.util.concurrent.TimeUnit', 'MILLISECONDS HOURS'),
  DayOfWeek: constants('java.time.DayOfWeek', 'MONDAY SUNDAY'),
  Month: constants('java.time.Month', 'MARCH'),
  TemporalAdjuster: ['firstDayOfMonth', 'lastDayOfMonth', 'firstDayOfNextMonth', 'firstDayOfYear', 'lastDayOfYear'].map(
    (name) => ({ code: `@java.time.temporal.TemporalAdjusters@${name}()` }),
  ),
};

const samplesOf = (type: string): Sample[] => {
  const name = /^(?:T|Text|Object|Item)\[\]$/.test(type) ? 'array' : type.replace(/<.*/, '');
  if (name === 'number') return ['long', 'double', 'BigDecimal'].flatMap(samplesOf);
  return Object.entries(SAMPLES).find(([names]) => names.split(' ').includes(name))?.[1] ?? [];
};

/** How a result that is an object of the library becomes a value. */
const READ_BY: Record<string, string> = {
  StringBuilder: '.toString()',
  StringJoiner: '.toString()',
  Duration: '.toMillis()',
  ZonedDateTime: '.toInstant()',
  Stream: '.toList()',
  Pattern: '.pattern()',
  Matcher: '.find()',
  YearMonth: '.toString()',
  Period: '.getDays()',
};
const NOT_VALUES =
  /^(?:Iterator|Calendar|DecimalFormat|MathContext|ZoneOffset|SimpleDateFormat|DateTimeFormatter|ZoneId|TemporalAdjuster|BigInteger|float|TreeSet|IntStream|LongStream)$|Entry|^byte\[/;
const CHANGES_WITH_TIME = /^(?:now|random|randomUUID|currentTimeMillis)$/;
const MOST_CALLS = 24;

export interface LibraryCall {
  /** Its Java code, with the parameters' types. */
  readonly id: string;
  readonly types: string[];
  readonly java: string;
  readonly ognl: string;
  /** The Java type of the result. */
  readonly returns: string;
  /** The method gives nothing, so its first argument is looked at afterwards. */
  readonly isVoid: boolean;
  readonly calls: unknown[][];
}

const product = <T>(lists: T[][]): T[][] =>
  lists.reduce<T[][]>((all, list) => all.flatMap((start) => list.map((each) => [...start, each])), [[]]);

/** All combinations if they are few. Otherwise each value comes at least once, in company that a fixed series picks. */
function combinations(lists: unknown[][]): unknown[][] {
  if (lists.reduce((count, { length }) => count * length, 1) <= 2 * MOST_CALLS) return product(lists);
  let seed = 21;
  const pick = (list: unknown[]) => list[(seed = (seed * 48271) % 2147483647) % list.length];
  const count = Math.max(MOST_CALLS, ...lists.map(({ length }) => length));
  return lists.flatMap((_, led) =>
    Array.from({ length: led < 2 ? count : 0 }, (_, at) =>
      lists.map((list, place) => (place === led ? list[at % list.length] : pick(list))),
    ),
  );
}

function callsOf(
  className: string,
  { name, owner, isStatic, isVariadic, parameters, returns }: Overload,
): LibraryCall[] {
  const own = (type: string) => (type === 'S' ? owner : type);
  const result = own(returns.type).replace(/<.*/, '');
  const isCapacity = name === 'new' && result === owner && parameters[0]?.type === 'int' && owner !== 'Integer';
  const isNumberFormat = owner === 'DecimalFormat' && name === 'format';
  const slots = isNumberFormat
    ? [owner, 'number']
    : isCapacity
      ? ['capacity']
      : [
          ...(isStatic ? [] : [owner]),
          ...parameters.map(({ type }) => own(type)),
          ...(isVariadic ? [parameters.at(-1)!.type] : []),
        ];
  if (NOT_VALUES.test(own(returns.type)) || CHANGES_WITH_TIME.test(name) || slots.length > 6) return [];
  if (name === 'new' && owner === 'Date' && slots.length === 0) return [];
  const isVoid = result === 'void';
  if (isVoid && !/^(?:List|Collection|Map)\b/.test(slots[0]!)) return [];
  return product(slots.map((type) => samplesOf(type).map((each) => ({ ...each })))).map((samples) => {
    const given = samples.filter(({ type }) => type);
    const codes = samples.map((sample) => (sample.code ?? '$').replace(/\$(?!")/, `p${given.indexOf(sample)}`));
    // A primitive has no methods.
    const boxed = !isStatic && /^[a-z]+$/.test(samples[0]!.type ?? '') && !samples[0]!.code;
    const types = given.map(({ type }, at) => (boxed && at === 0 ? owner : type!));
    const callee =
      name === 'new' ? `new ${className}` : isStatic ? `@${className}@${name}` : `${codes.shift()}.${name}`;
    const ognl = `${callee}(${codes.join(', ')})${READ_BY[result] ?? ''}`;
    const java = ognl.replace(/@([\w.]+)@/g, '$1.');
    const calls = combinations(given.map(({ values }) => values!));
    return {
      id: `(${types.join(', ')}) ${java}`,
      types,
      java,
      ognl,
      isVoid,
      calls,
      returns: isVoid ? types[0]! : result,
    };
  });
}

const distinct = (calls: LibraryCall[]) => [...new Map(calls.map((each) => [each.id, each])).values()];

export const LIBRARY_CALLS = distinct(
  [...new Set(LIBRARY.values())].flatMap(({ names: [name], overloads }) =>
    overloads().flatMap((each) => callsOf(name!, each)),
  ),
);

export function javaMethod({ types, java, isVoid }: LibraryCall, at: number): string {
  const body = isVoid ? `${java}; return p0;` : `return ${java};`;
  return `static Object m${at}(${types.map((type, place) => `${type} p${place}`).join(', ')}) throws Exception { ${body} }`;
}
