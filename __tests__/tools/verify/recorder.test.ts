import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import { recorderSource } from '../../../lib/tools/verify/recorder';

const FIXTURES = join(__dirname, '../../../fixtures');
const classPath = process.env.MYBATIS_CLASSPATH;

test('the recorder imports only Java and MyBatis', () => {
  const imported = [...recorderSource().matchAll(/^import (java|org\.apache\.ibatis|[\w.]+)\./gm)];
  expect([...new Set(imported.map(([, name]) => name))]).toEqual(['java', 'org.apache.ibatis']);
});

(classPath ? describe : describe.skip)(`the recorder${classPath ? '' : ' (needs MYBATIS_CLASSPATH)'}`, () => {
  let folder: string;
  const textOf = (name: string) => readFileSync(join(folder, `${name}.jsonl`), 'utf8');
  const parse = (text: string) =>
    text
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line));
  const calls = (name: string) => parse(textOf(name));
  const long = (value: string) => ({ type: 'java.lang.Long', value });

  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), 'batisjs-recorder-'));
    writeFileSync(join(folder, 'BatisjsRecorder.java'), recorderSource());
    const sources = ['recorder', 'verify'].flatMap((fixture) =>
      readdirSync(join(FIXTURES, fixture), { recursive: true, encoding: 'utf8' })
        .filter((file) => file.endsWith('.java'))
        .map((file) => join(FIXTURES, fixture, file)),
    );
    const path = ['-cp', [folder, join(FIXTURES, 'verify/src/main/resources'), classPath].join(delimiter)];
    const run = (command: string, ...args: string[]) =>
      execFileSync(command, [...path, ...args], { cwd: folder, stdio: 'pipe' });
    run('javac', '--release', '8', '-parameters', '-d', '.', 'BatisjsRecorder.java', ...sources);
    const opens = ['java.lang', 'java.lang.invoke'].map((name) => `--add-opens=java.base/${name}=ALL-UNNAMED`);
    run('java', ...opens, 'Scenarios');
    run('java', ...opens, 'PlusScenarios');
    run('java', ...opens, '-Duser.timezone=Asia/Seoul', 'library.Traffic', 'library.jsonl');
  }, 180_000);

  afterAll(() => rmSync(folder, { recursive: true, force: true }));

  test('still writes the recording that the other tests replay', () => {
    const steady = (call) => ({ ...call, start: '', end: '', database: call.database.product });
    const kept = parse(readFileSync(join(FIXTURES, 'verify/calls.jsonl'), 'utf8'));
    expect(calls('library').map(steady)).toEqual(kept.map(steady));
  });

  test('keeps a few calls of each SQL text, with rows and without', () => {
    const kept = calls('samples').filter((call) => !call.cached);
    expect(kept.map((call) => call.arguments[0].value ?? call.arguments[0])).toEqual('6 5 3 2 id name'.split(' '));
  });

  test("keeps a default method's rare branch, with the rows of its common first statement", () => {
    const [, rare, ...others] = calls('rare');
    expect(others).toEqual([]);
    expect(rare).toMatchObject({ method: 'greet', default: true, result: 'CyAnn' });
    expect(rare.statements.map(({ results }) => results[0].rows.length)).toEqual([1, 3]);
  });

  test('bounds rows, lines and the file, and says what it cut', () => {
    const [call] = calls('rows');
    expect(call.cut).toEqual(['rows']);
    expect(call.statements[0].results[0]).toMatchObject({ cut: true, rows: { length: 2 } });
    expect(calls('bytes')).toMatchObject([{ method: 'ignore', cut: ['bytes'] }]);
    expect(Buffer.byteLength(textOf('bytes'))).toBeLessThanOrEqual(2000);
    expect(calls('file')).toHaveLength(3);
    expect(Buffer.byteLength(textOf('file'))).toBeLessThanOrEqual(2000);
  });

  test('loads no lazy property, of a result or of an argument', () => {
    const [found, given] = calls('lazy');
    const account = { type: 'Scenarios$Account', fields: { name: 'Bob', boss: { unloaded: true } } };
    expect(found).toMatchObject({ result: account, statements: { length: 1 } });
    expect(given).toMatchObject({ arguments: [account], statements: { length: 1 } });
  });

  test('masks a value in arguments, SQL, values, cells, results and messages', () => {
    expect(textOf('masks')).not.toMatch(/secret|5555|4321|8765/);
    const [found, counted, added, broken] = calls('masks');
    expect(found).toMatchObject({
      masked: true,
      arguments: ['***1***', '***1***'],
      statements: [{ values: [{ value: '***1***' }], results: [{ rows: [['Ann', '***1***', { masked: true }]] }] }],
      result: { fields: { name: 'Ann', passWord: '***1***', salary: { masked: true } } },
    });
    expect(counted).toMatchObject({ arguments: [{ masked: true }, { masked: true }], result: 1 });
    expect(added.statements[0].values.map(({ value }) => value)).toEqual(['Eve', '***1***']);
    expect(broken.statements[0].sql).toContain("hash = '***1***'");
    expect(broken.error.message).toContain("hash = '***1***'");
  });

  test('writes no values where a bound or a cache hides their columns from the masks', () => {
    expect(textOf('unsure')).not.toMatch(/Ann|Bob|Cy/);
    expect(calls('unsure').map(({ cut }) => cut)).toEqual([
      ['rows', 'unreadable', 'masks'],
      undefined,
      ['unreadable', 'masks'],
    ]);
  });

  test('writes values with their types, and uses up no stream', () => {
    const [call] = calls('values');
    expect(call.context).toEqual({ tenant: long('7') });
    expect(call.arguments[0].items).toMatchObject([
      { id: 2, fields: { boss: { ref: 2 } } },
      { ref: 2 },
      long('9223372036854775807'),
      { type: 'byte[]', value: 'AQID' },
      { type: 'int[]', items: [4] },
      { type: 'org.apache.ibatis.mapping.FetchType', enum: 'LAZY', ordinal: 0 },
      { type: 'java.time.LocalDate', value: '2024-02-29' },
      { type: 'java.lang.Double', value: 'NaN' },
      '"\\\n\ud800',
      { type: 'java.util.Optional', optional: 1 },
      { type: 'java.util.Scanner', opaque: true },
    ]);
  });

  test('marks the line, and lets the call pass, when a context or an argument throws', () => {
    expect(calls('faults')).toMatchObject([{ result: 1, cut: ['unreadable'], arguments: [{ opaque: true }] }]);
  });

  test("gives a handler's own calls their own lines", () => {
    const kept = calls('handler');
    expect(kept.map(({ method }) => method)).toEqual(['nameOf', 'nameOf', 'nameOf', 'each']);
    expect(kept[3].handled.map(({ fields }) => fields.name)).toEqual(['Ann', 'Bob', 'Cy']);
    expect(kept[3].statements).toHaveLength(1);
  });

  test('names the selects that a cache answered, nested ones too', () => {
    expect(calls('cache').map(({ cached, statements }) => [cached, statements.length])).toEqual([
      [undefined, 1],
      [['Scenarios$Accounts.eager'], 0],
      [['Scenarios$Accounts.eager'], 1],
    ]);
  });

  test('does not count a nested select as cached when its own call has the rows', () => {
    const [call] = calls('repeat');
    expect([call.cached, call.statements.length]).toEqual([undefined, 2]);
  });

  test('follows a batch from the calls that queue it to the one that sends it', () => {
    expect(textOf('batch')).not.toContain('secret');
    const entry = (name: string) => [{ value: name }, { setter: 'setString' }];
    expect(calls('batch')).toMatchObject([
      { session: 'insert', executor: 'BATCH', statements: [{ queued: true, batch: [entry('Eve')] }] },
      { session: 'insert', executor: 'BATCH', statements: [{ queued: true, batch: [entry('Fay')] }] },
      {
        session: 'flushStatements',
        statements: [{ carried: 2, batch: [entry('Eve'), entry('Fay')], results: [{ count: 1 }, { count: 1 }] }],
      },
    ]);
  });

  test.each([
    ['reuse', 2],
    ['threads', 60],
  ])('keeps calls apart under %s', (name, count) => {
    expect(calls(name)).toHaveLength(count);
    for (const call of calls(name)) {
      const [id] = call.arguments;
      const rows = [[['Ann', 'Bob', 'Cy'][id.value - 1]]];
      expect(call.statements).toMatchObject([{ values: [{ value: id }], results: [{ rows }] }]);
    }
  });

  test('reads a wrapper without dropping its last or(), and masks its values by their column', () => {
    const [call] = calls('plus');
    expect(call.arguments[0].wrapper.sqlSegment).toBe('((phone LIKE #{ew.paramNameValuePairs.MPGENVAL1}))');
    expect(call.statements[0].sql).toContain('((phone LIKE ?) OR id = ?)');
    expect(call.statements[0].values[0].value).toBe('%***1***%');
    expect(textOf('plus')).not.toContain('555-');
  });
});
