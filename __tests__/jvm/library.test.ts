/**
 * @jest-environment ./__tests__/support/time-zone.js
 * @time-zone UTC
 */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { types } from 'node:util';
import { TimeZone } from '../../lib/jvm/time/time-zone';
import { load, mapper } from '../support/factories';
import { compileErrors, folderOf, importWritten, java, migrate } from '../tools/migrate/harness';
import { javaMethod, LIBRARY_CALLS, type LibraryCall } from './library-calls';

/** In it, `{}` is an exception, and 0 an answer that is too long to keep. See record-answers.ts. */
const JAVA = JSON.parse(readFileSync(join(__dirname, '../../fixtures/java/library-answers.json'), 'utf8'));
const [THROWS, REFUSED] = [{}, 'refused'];

/** With a null argument, one of us fails where the other answers. */
const DIFFERS_FOR_NULL = /containsAny|replace(?:All|First)\(|Util\.join|DelimitedString/;
/** Java's own last digit depends on its processor. */
const APPROXIMATE = /Math\.(?:pow|sin|cos|tan|exp|log)/;

function isJavas({ id }: LibraryCall, values: unknown[], inJava: unknown, ours: unknown) {
  if (ours === REFUSED || inJava === undefined || inJava === 0) return true;
  if (DIFFERS_FOR_NULL.test(id) && values.includes(null) && (ours === THROWS || JSON.stringify(inJava) === '{}'))
    return true;
  if (APPROXIMATE.test(id)) return Number(inJava).toPrecision(14) === Number(ours).toPrecision(14);
  return JSON.stringify(inJava) === JSON.stringify(ours);
}

const source = `public interface Calls { @Select("select 1") int one();\n${LIBRARY_CALLS.map(javaMethod).join('\n')} }`;
const migrated = migrate(folderOf(java({ 'a.Calls': source })));
const translated = importWritten(migrated.out).CallsHelper;

function argumentOf(value: any, type: string, zone: TimeZone): unknown {
  if (value === null) return null;
  if (/^[lL]ong$/.test(type)) return Number.isSafeInteger(Number(value)) ? Number(value) : BigInt(value);
  if (type.endsWith('.LocalDateTime')) return new Date(zone.instantOf(Date.parse(`${value}Z`)));
  return /\.(?:Date|Instant)$/.test(type) ? new Date(value) : structuredClone(value);
}

/** As the recorder writes a value. A LocalDateTime is what the clock shows. */
function plain(value: any, returns: string, zone: TimeZone): unknown {
  if (value === null || value === undefined || typeof value === 'boolean') return value ?? null;
  if (types.isDate(value)) return String(+value + (returns === 'LocalDateTime' ? zone.offsetAt(+value) : 0));
  if (types.isSet(value)) return [...value].map(String).sort();
  if (Array.isArray(value)) return value.map((item) => plain(item, returns, zone));
  if (typeof value === 'object')
    return [...(types.isMap(value) ? value : Object.entries(value))].map(([key, item]) => `${key}=${item}`).sort();
  return Object.is(value, -0) && /^[dD]ouble$/.test(returns) ? '-0' : String(value);
}

/** Java spells some values otherwise. */
function asOurs(answer: any, returns: string): unknown {
  if (typeof answer !== 'string') return answer;
  if (returns === 'LocalTime') return answer.length === 5 ? `${answer}:00` : answer;
  if (/^[dD]ouble$/.test(returns)) return answer === '-0.0' ? '-0' : String(Number(answer));
  return answer;
}

function attempt(call: () => unknown, { returns }: LibraryCall, zone: TimeZone): unknown {
  try {
    return plain(call(), returns, zone);
  } catch (error: any) {
    return /not ported|more than 1000000/.test(error.message) ? REFUSED : THROWS;
  }
}

test('every method is translated, and compiles', () => {
  expect(LIBRARY_CALLS.length).toBeGreaterThan(600);
  expect(
    migrated
      .read('MIGRATION.md')
      .split('\n')
      .filter((line) => line.includes('not translated')),
  ).toEqual([]);
  expect(compileErrors(join(migrated.out, 'index.ts'))).toEqual([]);
});

test.each(['UTC', 'Asia/Shanghai', 'America/New_York'])(
  "XML and translated code give Java's answers in %s",
  async (timeZone) => {
    const zone = TimeZone.named(timeZone)!;
    let taken: unknown;
    const escape = (text: string) => text.replace(/[&<"]/g, (character) => `&#${character.charCodeAt(0)};`);
    const statements = LIBRARY_CALLS.map(({ ognl, isVoid }, at) => {
      const value = isVoid ? `(${ognl}, p0)` : ognl;
      return `<update id="m${at}" parameterType="P${at}"><bind name="v" value="@Test@take(${escape(value)})"/>x</update>`;
    });
    const shapes = LIBRARY_CALLS.map((call, at) => [
      `P${at}`,
      { properties: Object.fromEntries(call.types.map((type, place) => [`p${place}`, type])) },
    ]);
    const { factory } = await load({
      dataSource: { url: 'sqlite::memory:', timeZone },
      mappers: [mapper(statements.join(''))],
      types: Object.fromEntries(shapes),
      statics: { Test: { take: (value: unknown) => void (taken = value) } },
    });

    const faults: string[] = [];
    const counts = { all: 0, refused: 0 };
    for (const [at, call] of LIBRARY_CALLS.entries()) {
      for (const [number, values] of call.calls.entries()) {
        const given = () => values.map((value, place) => argumentOf(value, call.types[place]!, zone));
        const parameter = Object.fromEntries(given().map((value, place) => [`p${place}`, value]));
        const inXml = attempt(() => (factory.render(`m${at}`, parameter), taken), call, zone);
        const inCode = attempt(() => translated[`m${at}`](...given()), call, zone);
        const inJava = asOurs(JAVA[call.id]?.[number], call.returns);
        counts.all++;
        if (inCode === REFUSED) counts.refused++;
        if (!isJavas(call, values, inJava, inCode) || JSON.stringify(inXml) !== JSON.stringify(inCode))
          faults.push(
            `${call.id} of ${JSON.stringify(values)}: ${JSON.stringify({ inJava, inXml, inCode }).slice(0, 200)}`,
          );
      }
    }
    expect(faults.slice(0, 20)).toEqual([]);
    expect(counts.refused).toBeLessThan(counts.all / 10);
  },
);
