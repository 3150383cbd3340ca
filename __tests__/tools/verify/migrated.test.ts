import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { Workspace } from '../cli/workspace';
import { folderOf, migrate } from '../migrate/harness';
import { brief, callsOf, fixture } from './replaying';

/** A copy of a migrated project, in which each file has had one text replaced. */
function planted(folder: string, ...changes: (readonly [file: string, from: string, to: string])[]) {
  const copy = join(folderOf(), 'db');
  cpSync(folder, copy, { recursive: true });
  for (const [file, from, to] of changes) {
    const text = readFileSync(join(copy, file), 'utf8');
    expect(text).toContain(from);
    writeFileSync(join(copy, file), text.replace(from, to));
  }
  return copy;
}

/** The command's report. Jest can't load a module as the command does. */
function verify(lines: unknown[], path: string) {
  const text = lines.map((line) => (typeof line === 'string' ? line : JSON.stringify(line))).join('\n');
  const { status, stdout } = new Workspace({ 'calls.jsonl': text }).batisjs('verify', 'calls.jsonl', path, '--json');
  return { status, ...JSON.parse(stdout) };
}

const differences = (lines: unknown[], path: string): string[] =>
  verify(lines, path)
    .differences.map(
      ({ method, file, line, ...difference }: any) =>
        `${method.replace(/.*\./, '')} ${basename(file)}:${line} ${brief({ difference })}`,
    )
    .sort();

describe('a migrated project', () => {
  const calls = callsOf('verify');
  const [BOOKS, AUTHORS] = ['resources/mapper/BookMapper.xml', 'resources/mapper/AuthorMapper.xml'];
  let out: string;
  beforeAll(() => void ({ out } = migrate(fixture('verify'))));

  test('verifies with no database', () => {
    expect(verify(calls, out)).toMatchObject({ status: 0, totals: { calls: calls.length, same: calls.length } });
  });

  test('has each wrong condition, value, mapping and key named', () => {
    const wrong = planted(
      out,
      [BOOKS, `title != null and title != ''`, 'title != null'],
      [BOOKS, '</set>\n    where id = #{id}', '</set>'],
      [BOOKS, 'copies >= #{count}', 'copies >= #{id}'],
      [BOOKS, 'keyProperty="id"', 'keyProperty="copies"'],
      [AUTHORS, 'columnPrefix="book_"', 'columnPrefix="books_"'],
      [AUTHORS, 'property="books" column="id"', 'property="books" column="name"'],
      ['mappers/MemberMapper.ts', `'email'`, `'fullName'`],
    );
    expect(differences(calls, wrong)).toEqual([
      expect.stringMatching(/^findByEmail MemberMapper.ts:\d+ sql .* email = \? \| .* full_name = \?$/),
      'findById BookMapper.xml:52 value statements[1].values[0]: 1 (int) | "Jane Austen" (string)',
      'findWithBooks AuthorMapper.xml:18 result result[0].books.length: 3 | 0',
      'insert BookMapper.xml:60 argument arguments[0].id: 5 (Long) | null',
      expect.stringMatching(/^search BookMapper.xml:30 sql .*author_id order by .* \| .* where b.title like \?/),
      'takeCopies BookMapper.xml:74 value statements[0].values[2]: 2 (int) | 5 (long)',
      'update BookMapper.xml:65 sql statements[0].sql: update book set price = ? where id = ? | update book set price = ?',
    ]);
  });

  test('has each wrong type and default method named', () => {
    const wrong = planted(
      out,
      ['models/Book.ts', `price: 'java.math.BigDecimal'`, `price: 'java.lang.Double'`],
      ['mappers/BookMapper.ts', `@Returns('many')\n  countByGenre`, `@Returns('one')\n  countByGenre`],
      ['mappers/BookMapper.ts', '< 1', '< 0'],
    );
    const some = calls.filter(
      ({ mapper, method }) => /BookMapper$/.test(mapper) && /^(findById|countByGenre|lend)$/.test(method),
    );
    expect(differences(some, wrong)).toEqual([
      expect.stringMatching(/^countByGenre BookMapper.xml:56 error error: no error \| TooManyResultsError/),
      'findById BookMapper.xml:25 result result.price: 12.5 (BigDecimal) | 12.5 (number)',
      expect.stringMatching(/^lend BookMapper.xml:75 statements statements\[1\]: nothing more \| .*takeCopies/),
    ]);
  });

  test("differs from Java's calls whichever word, value or result of theirs is changed", () => {
    const changed = calls.flatMap((call) => [...withEachChange(call)]);
    expect(changed.length).toBeGreaterThan(500);
    expect(verify(changed, out).totals).toMatchObject({ calls: changed.length, differs: changed.length });
  });
});

function* withEachChange(call: any): Generator<string> {
  function* change(holder: any, key: string | number): Generator<string> {
    const value = holder[key];
    const other = (text: string) => text.replace(/\d/, (digit) => String((Number(digit) + 1) % 10));
    if (value?.fields) for (const field in value.fields) yield* change(value.fields, field);
    else if (value?.items) for (const at of value.items.keys()) yield* change(value.items, at);
    else if (value?.entries) for (const entry of value.entries) yield* change(entry, 1);
    else if (value?.ref === undefined) {
      holder[key] = value?.value ? { ...value, value: other(value.value) } : 'other';
      yield JSON.stringify(call);
      holder[key] = value;
    }
  }
  if (call.result !== undefined) yield* change(call, 'result');
  for (const at of call.argumentsAfter?.keys() ?? []) yield* change(call.argumentsAfter, at);
  for (const statement of call.statements) {
    for (const bound of statement.values) yield* change(bound, 'value');
    const { sql } = statement;
    for (const { 0: word, index } of sql.matchAll(/\w+|[<=>]/g)) {
      statement.sql = `${sql.slice(0, index)}other${sql.slice(index + word.length)}`;
      yield JSON.stringify(call);
    }
    statement.sql = sql;
  }
}

describe("a project with MyBatis-Plus's plugins", () => {
  const calls = callsOf('verify-plus');
  const VETS = 'resources/VetMapper.xml';
  const APP = `import { AsyncLocalStorage } from 'node:async_hooks';
import { optimisticLocker, pagination, tenantLine } from 'batisjs/plus';
import { options as migrated } from './index';
const request = new AsyncLocalStorage();
const tenants = tenantLine({ tenantId: () => request.getStore()?.tenant, ignoreTable: (table) => table === 'vet' });
export const options = { ...migrated, plugins: [tenants, pagination(), optimisticLocker()] };`;
  let out: string;
  beforeAll(() => {
    ({ out } = migrate(fixture('verify-plus')));
    writeFileSync(join(out, 'app.ts'), APP);
  });
  const only = (names: RegExp) => calls.filter(({ method }) => names.test(method));
  const app = (folder: string) => join(folder, 'app.ts');

  test('raises no false alarm, and says what it could not judge', () => {
    const report = verify(calls, app(out));
    expect(report.differences).toEqual([]);
    expect(report.totals).toMatchObject({ same: 20, unjudged: 13 });
    const others = report.unjudged.filter(
      ({ method, why }: any) => !(/PetMapper/.test(method) && /^The filter's SQL/.test(why)),
    );
    expect(others.map(({ method }: any) => method)).toEqual([
      'clinic.VetMapper.stream',
      'clinic.VetMapper.countCached',
    ]);
  });

  test('has faults found behind paging, batches and the filter', () => {
    const wrong = planted(
      out,
      [VETS, '#{least} and active', '#{least}'],
      [VETS, 'name = #{name} where id = #{id}', 'name = #{id} where id = #{name}'],
      [VETS, ' fetchType="lazy"', ''],
      [VETS, 'mode=OUT,', 'mode=INOUT,'],
      ['mappers/PetMapper.ts', 'p.deleted = 0 and ', ''],
      ['app.ts', ', optimisticLocker()', ''],
    );
    expect(differences(only(/^(page|rename|withMentor|twice|heavierThan|updateById)$/), app(wrong))).toEqual([
      expect.stringMatching(/^heavierThan PetMapper.ts:\d+ sql .*where p.deleted = 0 .* \| .*where p.tenant_id/),
      'page VetMapper.xml:27 sql statements[0].sql: from vet where id >= ? and active | from vet where id >= ?',
      'rename VetMapper.xml:53 value statements[0].batch[0].values[0]: "Bob" (string) | 2 (long)',
      'rename VetMapper.xml:53 value statements[0].values[0]: "Ada" (string) | 2 (long)',
      'twice VetMapper.xml:55 value statements[0].values[1]: an OUT parameter | null',
      expect.stringMatching(/^updateById PetMapper.ts:\d+ error .*Add optimisticLocker/),
      expect.stringMatching(/^withMentor VetMapper.xml:16 statements statements\[1\]: nothing more \| .*findById/),
    ]);
  });

  test.each([
    ['another tenant', 'request.getStore()?.tenant', '8', 'selectById', 'value statements[0].filter: 7 | 8'],
    ['no filter', `table === 'vet'`, 'true', 'selectById', /^sql .*tenant_id = 7 \| /],
    ['a filter on a shared table', `table === 'vet'`, 'false', 'byId', /^sql .* \| .*tenant_id/],
    [
      'another size of page',
      'pagination()',
      'pagination({ maxLimit: 1 })',
      'selectPage',
      /page: offset 0, limit 2 \| offset 0, limit 1/,
    ],
    [
      'the context that the module gives',
      'const tenants',
      'export const withContext = ({ tenant }, call) => request.run({ tenant: tenant + 2 }, call);\nconst tenants',
      'selectById',
      'value statements[0].filter: 7 | 9',
    ],
  ])('has %s named', (_, from, to, method, expected) => {
    const [found] = verify(only(new RegExp(`^${method}$`)), app(planted(out, ['app.ts', from, to]))).differences;
    expect(brief({ difference: found })).toMatch(expected);
  });

  test('needs a tenant in the recorded context', () => {
    const [call] = only(/^selectById$/);
    const { unjudged } = verify([{ ...call, context: undefined }], app(out));
    expect(unjudged).toMatchObject([{ why: 'The call needs a tenant, and the recorded context has no "tenant".' }]);
  });

  test("takes a new id or time for one of Java's only if the call made it", () => {
    const text = JSON.stringify(only(/^insert$/)[0]);
    const [id] = /\d{19}/.exec(text)!;
    const lines = [
      text.replace(/("argumentsAfter".*?)\d{19}/, `$1${BigInt(id) + 1n}`),
      text.replace(/"start":"\d{4}/, '"start":"2001').replace(/"end":"\d{4}/, '"end":"2001'),
    ];
    const report = verify(lines, app(out));
    expect(report.differences.map(({ path }: any) => path).sort()).toEqual([
      'arguments[0].id',
      'statements[0].values[5]',
    ]);
  });
});
