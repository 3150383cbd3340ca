import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { compileErrors, folderOf, importWritten, java, migrate } from './harness';

// Each static method of the project was called in Java with every combination of the samples: see its record.sh.
const PROJECT = join(__dirname, '../../../fixtures/java/subset');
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

describe('outside the subset', () => {
  const CASES = [
    ['return a == b;', 'compares their identity'],
    ['return a.equals(1L);', 'always false in Java'],
    ['return "" + new Date();', 'the text of Date'],
    ['return "" + 1f;', 'the text of float'],
    ['return "" + 1.5f * 2;', 'the text of float'],
    ['Object held = 1.0; return "" + held;', 'may be a double'],
    ['int[] r = {0}; return r[0]++;', 'an assignment to a field or an item inside an expression'],
    ['return new TreeMap<java.math.BigDecimal, String>();', 'a sorted set or map of BigDecimal'],
    ['return new LinkedHashMap<Integer, String>();', 'whose keys are numbers'],
    ['Object held = a; return held instanceof Long;', 'instanceof Long'],
    ['return new Shape().equals(new Shape());', 'equals of Shape'],
    ['return new Shape().getArea();', 'which Square overrides'],
    ['return Shape.count;', 'which can change'],
    ['return Shape.NAMES.size();', 'which other code may fill'],
    ['return new Logged(1);', 'does more than set fields'],
    ['return List.of(a).stream().map(each -> one()).toList();', 'inside a lambda'],
    ['try { return one(); } catch (Exception e) { return 0; }', 'a catch of Exception'],
    ['try { return a / b; } catch (IllegalStateException e) { return 0; }', 'a catch of IllegalStateException'],
    ['try { one(); } finally { return 1; }', 'a finally block that jumps'],
    ['return String.format("%.2e", 1.0);', 'the format %.2e'],
    ['return org.library.Ids.next();', 'Ids.next()'],
  ];
  const methods = CASES.map(([body], i) => `default Object case${i}(Integer a, Integer b) { ${body} }`);
  const refused = migrate(
    folderOf(
      java({
        'a.Cases': `public interface Cases { @Select("select 1") int one();\n${methods.join('\n')} }`,
        'a.Shape': `public class Shape { int side; static int count; static final List<String> NAMES = new ArrayList<>();
          int getArea() { return side * 2; } }`,
        'a.Square': 'public class Square extends Shape { int getArea() { return side * side; } }',
        'a.Logged': 'public class Logged { int id; Logged(int id) { Shape.count++; } }',
      }),
    ),
  );

  test.each(CASES.map((each, i) => [...each, i] as const))('`%s` is reported, and fails', async (_, reason, i) => {
    const lines = refused.read('MIGRATION.md').split('\n');
    expect(lines.find((line) => line.includes(`Cases.java:${Number(i) + 2}\``))).toContain(reason);
    await expect(written.Cases.prototype[`case${i}`](1, 1)).rejects.toThrow(`Cases.case${i} is not ported`);
  });
  const written = importWritten(refused.out);
});
