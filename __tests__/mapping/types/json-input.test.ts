import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { defineExample, Mapper } from '../../../lib';
import { BaseMapper, LambdaQueryWrapper, QueryWrapper } from '../../../lib/plus';
import { describeOnAll, type DatabaseName, type TestDatabase } from '../../support/databases';
import { load, mapper } from '../../support/factories';

// Each JSON value goes to each declared type. The rows to expect come from what real Jackson made of the value, which the
// plain driver stores and compares, so none of our conversions has a part in them.

type Answer = string | null | undefined;
const { answers }: { answers: [unknown, Record<string, Answer>][] } = JSON.parse(
  readFileSync(join(__dirname, '../../../fixtures/jackson/answers.json'), 'utf8'),
);

const quoted = (text: string) => `'${text.replaceAll("'", "''")}'`;
const clock = (text: string) => new Date(`${text}Z`).toISOString().slice(0, 23).replace('T', ' ').replace('.000', '');
const inZone = (instant: string) => clock(new Date(Date.parse(instant) + 8 * 3_600_000).toISOString().slice(0, -1));
const isModern = (answer: string) => /^(19|20)\d\d-/.test(answer);
const isText = (value: unknown, pattern: RegExp) => typeof value === 'string' && pattern.test(value);
const isRounded = (value: unknown) => Number.isInteger(value) && !Number.isSafeInteger(value);
const isFraction = (value: unknown) => typeof value === 'number' && !Number.isInteger(value);
const isNumeric = (value: unknown) => typeof value === 'number' || isText(value, /^\s*[-+]?[\d.]+\s*$/);

interface Kind {
  column: string | [sqlite: string, mysql: string, postgresql: string];
  /** Jackson's answer as SQL. Undefined where the column can't hold it. */
  literal(answer: string): string | undefined;
  /** Where docs/types.md says that we refuse what Jackson takes. */
  stricter?(value: unknown): boolean;
  /** Where the text that is sent is right, but this database compares it in a way of its own. */
  passesOver?(value: unknown, database: DatabaseName): boolean;
  /** Where it says that we read a value in a way of our own, and as what. */
  ownReading?(value: unknown, isWrapper: boolean, database?: DatabaseName): string | undefined;
}

const whole = (column: string, takesFlags: boolean): Kind => ({
  column,
  literal: (answer) => answer,
  stricter: (value) => isFraction(value) || isRounded(value) || value === '１２',
  ownReading(value, isWrapper) {
    if (typeof value === 'boolean' && isWrapper && takesFlags) return String(Number(value));
    return isText(value, /^[-+ ]?\d+\.0+$/) ? String(Number(value)) : undefined;
  },
});

/** The spellings of SQL, and days with no time. */
const SQL_DAY = /^(?:2024-3-1|2024\/03\/01|20240301|2024-03-01)$/;
const moment = (toClock: (answer: string) => string, offset: string, takesMilliseconds: boolean): Kind => ({
  column: ['datetime', 'datetime(3)', 'timestamp'],
  literal: (answer) => (isModern(answer) ? quoted(toClock(answer)) : undefined),
  stricter: (value) =>
    isText(value, /^2024-02-30|T25:/) || (isNumeric(value) && (!takesMilliseconds || Math.abs(Number(value)) < 1e10)),
  passesOver: (value, database) => database === 'sqlite' && SQL_DAY.test(JSON.stringify(value).replaceAll('"', '')),
  ownReading(value) {
    if (typeof value !== 'object' && SQL_DAY.test(String(value))) return `2024-03-01T00:00${offset}`;
    if (isText(value, /^2024-03-01[ T]18:00(:00)?$/)) return `2024-03-01T18:00${offset}`;
    // Here a LocalDateTime is a Date, so its JSON is an instant too.
    const instant = isText(value, /^\d{4}-.*T.*(?:Z|[+-]\d\d:?\d\d)$/) ? Date.parse(value as string) : NaN;
    return Number.isNaN(instant) ? undefined : inZone(new Date(instant).toISOString()).replace(' ', 'T') + offset;
  },
});

const KINDS: Record<string, Kind> = {
  String: { column: 'varchar(80)', literal: quoted, stricter: isRounded },
  Short: whole('smallint', true),
  Integer: whole('int', true),
  Long: whole('bigint', false),
  Double: {
    column: 'double precision',
    literal: (answer) => (Number.isFinite(Number(answer)) ? answer : undefined),
    stricter: (value) => typeof value === 'string' && !/^\s*[-+]?[\d.]+(e[-+]?\d{1,2})?\s*$/i.test(value),
  },
  BigDecimal: {
    column: 'decimal(50, 20)',
    literal: (answer) => (/^-?\d{1,15}(\.\d{1,9})?$|^1E[+-]\d$/.test(answer) ? answer : undefined),
    stricter: (value) => isText(value, /e\d{4}|１２/),
  },
  Boolean: {
    column: 'boolean',
    literal: (answer) => answer,
    stricter: isRounded,
    ownReading(value, isWrapper, database) {
      if (database === 'postgresql' && isText(value, /^(?:[tfyn]|yes|no|on|off)$/i))
        return String(isText(value, /^(?:[ty]|on)/i));
      // A wrapper compares a number as a number, as Java's does.
      if (isWrapper && typeof value === 'number' && value !== 0 && value !== 1) return 'null';
      return value === '1' ? 'true' : value === '0' ? 'false' : undefined;
    },
  },
  Date: moment(inZone, '+08:00', true),
  Instant: moment(inZone, '+08:00', false),
  LocalDateTime: moment(clock, '', false),
  LocalDate: {
    column: 'date',
    literal: (answer) => (isModern(answer) ? quoted(answer) : undefined),
    stricter: isNumeric,
    passesOver: (value, database) => database === 'postgresql' && value === '2024-03-01 18:00:00',
    ownReading(value) {
      if (typeof value !== 'object' && SQL_DAY.test(String(value))) return '2024-03-01';
      return isText(value, /^2024-03-01T\d\d:00:00.*[+-]\d\d:?\d\d$/) ? '2024-03-01' : undefined;
    },
  },
  LocalTime: {
    column: 'time',
    literal: (answer) => (/^\d\d:\d\d(:\d\d)?$/.test(answer) ? quoted(answer.padEnd(8, ':00')) : undefined),
    stricter: (value) => isText(value, /T[\d:]+$/),
    passesOver: (value, database) =>
      isText(value, database === 'sqlite' ? /^0?8:30$/ : /T10:00:00\.123|T18:00:00\.123/),
    ownReading(value) {
      if (value === '8:30') return '08:30';
      const instant = isText(value, /^\d{4}-.*T.*(?:Z|[+-]\d\d:?\d\d)$/) ? Date.parse(value as string) : NaN;
      return Number.isNaN(instant) ? undefined : inZone(new Date(instant).toISOString()).slice(11);
    },
  },
  State: {
    column: 'int',
    literal: (answer) => ({ NEW: '0', PAID: '1' })[answer],
    stricter: isNumeric,
    // A wrapper also takes a constant's code.
    ownReading: (value, isWrapper) =>
      isWrapper && (isNumeric(value) || typeof value === 'boolean')
        ? (['NEW', 'PAID'][Number(value)] ?? 'none')
        : undefined,
  },
};

/** Stores each answer once, and gives the ids of the rows that the database finds equal to an answer. */
async function fill(database: TestDatabase, name: string, { column, literal, ownReading }: Kind) {
  const readings = answers.flatMap(([value, made]) => [made[name], ownReading?.(value, false)]);
  const literals = [...new Set(readings.flatMap((answer) => (typeof answer === 'string' && literal(answer)) || []))];
  const [sqlite, mysql, postgresql] = typeof column === 'string' ? [column, column, column] : column;
  const pairs = await database.run(
    'drop table if exists item',
    `create table item (id int primary key, v ${database.pick({ sqlite, mysql, postgresql })})`,
    `insert into item values ${literals.map((sql, id) => `(${id}, ${sql})`).join()}`,
    'select a.id as a, b.id as b from item a join item b on a.v = b.v order by b.id',
  );
  return (answer: Answer): number[] => {
    const id = typeof answer === 'string' ? literals.indexOf(literal(answer)!) : -1;
    return pairs.filter(({ a }) => a === id).map(({ b }) => b);
  };
}

async function open(database: TestDatabase, type: string) {
  @Mapper('t')
  class Items extends BaseMapper<any>('Item') {}
  const select = (id: string, attributes: string, where: string) =>
    `<select id="${id}" resultType="int" ${attributes}>select id from item where ${where}</select>`;
  const xml = [
    '<resultMap id="BaseResultMap" type="Item"><result property="v" column="v"/></resultMap>',
    select('shape', 'parameterType="Item"', 'v = #{v}'),
    select('javaType', '', `v = #{v,javaType=${type}}`),
    select('argument', '', '<bind name="w" value="v"/> v = #{w}'),
    select('loop', 'parameterType="Filter"', 'v in (<foreach collection="all" item="v">#{v}</foreach>)'),
    select(
      'example',
      '',
      '<foreach collection="oredCriteria[0].criteria" item="c">${c.condition} #{c.value}</foreach>',
    ),
    '<select id="joined" resultType="int">select i.id from item i join item j on j.id = i.id ${ew.customSqlSegment}</select>',
  ];
  const { factory, session } = await load({
    dataSource: { url: database.url, timeZone: '+08:00' },
    mappers: [mapper(xml.join('')), Items],
    types: {
      State: { enum: ['NEW', 'PAID'], values: [0, 1] },
      Item: { properties: { id: 'Integer', v: type }, table: {} },
      Filter: { properties: { all: `List<${type}>` } },
    },
  });
  const items = factory.getMapper(Items);
  const methods = session.getMapper('t', { argument: { params: [{ name: 'v', type }] } });
  const Example = defineExample<any>()({ v: 'v' });
  const ids = async (rows: Promise<any[]>) => (await rows).map(({ id }) => id);
  const declared: Record<string, (v: any) => Promise<unknown>> = {
    shape: (v) => session.selectList('shape', { v }),
    javaType: (v) => session.selectList('javaType', { v }),
    argument: (v) => methods.argument!(v),
    loop: (v) => session.selectList('loop', { all: [v] }),
    entity: (v) => items.selectObjs(new QueryWrapper<any>({ v }, 'id')),
    example(v) {
      const example = new Example();
      example.createCriteria().andVEqualTo(v);
      return session.selectList('example', example);
    },
  };
  const wrapped: typeof declared = {
    property: (v) => items.selectObjs(new LambdaQueryWrapper<any>().select('id').eq('v', v)),
    list: (v) => items.selectObjs(new QueryWrapper<any>().select('id').in('V', [v])),
    alias: (v) => session.selectList('joined', { ew: new QueryWrapper<any>().eq('j.v', v) }),
    map: (v) => ids(items.selectByMap({ v })),
  };
  return { declared, wrapped };
}

async function outcomeOf(call: () => Promise<unknown>) {
  try {
    return ((await call()) as number[]).sort((a, b) => a - b);
  } catch (error: any) {
    if (/^(Conversion|Binding|Database)Error$/.test(error.name)) return 'refused';
    throw error;
  }
}

describeOnAll('a JSON value for a declared type', (database) => {
  test.each(Object.entries(KINDS))("is refused, or reaches the rows of Jackson's %s", async (name, kind) => {
    const rowsOf = await fill(database, name, kind);
    const { declared, wrapped } = await open(database, name);
    const routeOf = (routes: object) => fc.constantFrom(...Object.keys(routes));
    const picks = fc.sample(fc.tuple(routeOf(declared), routeOf(wrapped)), { seed: 20, numRuns: answers.length });
    const wrong: string[] = [];
    for (const [at, [value, made]] of answers.entries()) {
      if (kind.passesOver?.(value, database.name)) continue;
      for (const route of picks[at]!) {
        const isWrapper = route in wrapped;
        // In a map, empty text asks for NULL.
        if (route === 'map' && value === '') continue;
        const answer = kind.ownReading?.(value, isWrapper, database.name) ?? made[name];
        const isHeld = typeof answer === 'string' && kind.literal(answer) !== undefined;
        const mayRefuse =
          !isHeld ||
          typeof value === 'object' ||
          kind.stricter?.(value) ||
          (isWrapper && name === 'String' && typeof value === 'boolean') ||
          answer === 'null';
        const outcome = await outcomeOf(() => (wrapped[route] ?? declared[route])!(value));
        const expected = kind.stricter?.(value) && isFraction(value) ? [] : rowsOf(answer);
        if (outcome === 'refused' ? !mayRefuse : String(outcome) !== String(expected))
          wrong.push(`${JSON.stringify(value)} by ${route} gave [${outcome}], not [${expected}]`);
      }
    }
    expect(wrong).toEqual([]);
  });
});

describeOnAll('any array or object', (database) => {
  test.each(['String', 'Long', 'BigDecimal', 'Boolean', 'Date', 'State'])('is refused as a %s', async (name) => {
    await fill(database, name, KINDS[name]!);
    const { declared, wrapped } = await open(database, name);
    const containers = fc.oneof(fc.array(fc.jsonValue()), fc.dictionary(fc.string(), fc.jsonValue()));
    const routes = fc.constantFrom(...Object.values({ ...declared, ...wrapped }));
    await fc.assert(
      fc.asyncProperty(containers, routes, async (value, route) => (await outcomeOf(() => route(value))) === 'refused'),
      { seed: 20, numRuns: 60 },
    );
  });
});
