import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compileErrors, importWritten, migrate } from './harness';

// Each static method of the project was called in Java with every combination of the samples: see its record.sh.
const PROJECT = join(__dirname, '../../fixtures/java/subset');
const THROWS = '!';

const revive = (_: string, value: any) => (value?.bigint ? BigInt(value.bigint) : value);
const { samples, answers } = JSON.parse(readFileSync(join(PROJECT, 'answers.json'), 'utf8'), revive);

const combinations = ([type, ...others]: string[]): unknown[][] =>
  type === undefined
    ? [[]]
    : samples[type].flatMap((value: unknown) => combinations(others).map((rest) => [value, ...rest]));

/** As the recorder writes a value. */
function recorded(value: unknown): unknown {
  if (typeof value === 'number' && !Number.isFinite(value)) return String(value);
  if (Array.isArray(value) || value instanceof Set) return Array.from(value, recorded);
  if (typeof value !== 'object' || value === null) return value;
  return Object.fromEntries(
    Object.entries(value).flatMap(([key, each]) => (each === null ? [] : [[key, recorded(each)]])),
  );
}

const migrated = migrate(PROJECT);
const db = importWritten(migrated.out);

test('all of it is translated, and compiles', () => {
  expect(migrated.read('MIGRATION.md')).not.toContain('not translated');
  expect(compileErrors(join(migrated.out, 'index.ts'))).toEqual([]);
});

test.each(Object.entries<[string[], unknown[]]>(answers))('%s gives what Java gave', (name, [types, expected]) => {
  const [owner, method] = name.split('.');
  const translated = db[`${owner}Helper`][method];
  const call = (values: unknown[]) => {
    try {
      return recorded(translated(...values.map((value) => (Array.isArray(value) ? [...value] : value))));
    } catch {
      return THROWS;
    }
  };
  const all = combinations(types);
  const inJava = all.map((values, i) => [values, expected[i]]);
  expect(all.map((values) => [values, call(values)])).toEqual(inJava);
  // A missing value counts as null.
  expect(all.map((values) => [values, call(values.map((value) => value ?? undefined))])).toEqual(inJava);
});
