import { inspect } from 'node:util';
import fc from 'fast-check';
import { Problems } from '../../lib/base/errors';
import { createDataSource } from '../../lib/drivers/data-source';
import { ProblemReporter } from '../../lib/drivers/sources/report';
import { readUrl } from '../../lib/drivers/sources/url';

const read = (url: string) => readUrl(url, new ProblemReporter(new Problems()));

function load(option: any) {
  const problems = new Problems();
  const source = createDataSource(option, problems);
  const [errors, warnings] = [problems.errors, problems.warnings].map((list) => list.map(({ message }) => message));
  return { source, errors: errors!, warnings: warnings! };
}

describe('URLs', () => {
  test.each([
    ['jdbc:mysql://db:3307/shop?useUnicode=true&characterEncoding=utf8', 'MySQL', 'db', 3307, 'shop'],
    ['jdbc:mariadb:sequential://a,b:2/shop', 'MariaDB', 'a', 3306, 'shop'],
    ['jdbc:mysql://address=(host=a)(port=7),(host=b,port=8)/shop', 'MySQL', 'a', 7, 'shop'],
    ['jdbc:log4jdbc:mysql://127.0.0.1/shop', 'MySQL', '127.0.0.1', 3306, 'shop'],
    ['mysql://u:p@ss@db/shop', 'MySQL', 'db', 3306, 'shop'],
    [' jdbc:postgresql://[::1]:5433/my%20shop\n', 'PostgreSQL', '::1', 5433, 'my shop'],
    ['jdbc:postgresql://db:1/shop?user=me@site&password=a@b/c', 'PostgreSQL', 'db', 1, 'shop'],
    ['jdbc:postgresql:shop', 'PostgreSQL', 'localhost', 5432, 'shop'],
    ['postgres://u@%2Fvar%2Frun:5432/shop', 'PostgreSQL', '/var/run', 5432, 'shop'],
  ])('%j', (url, productName, host, port, database) => {
    expect(load(url)).toMatchObject({
      source: { productName, address: { host, port, database } },
      errors: [],
      warnings: [],
    });
  });

  test.each([
    ['sqlite:data/100% a+b.db', 'data/100% a+b.db'],
    ['sqlite:///var/a.db?busy_timeout=1', '/var/a.db'],
    ['jdbc:sqlite:C:\\data\\a.db', 'C:\\data\\a.db'],
    ['jdbc:sqlite:file:///C:/my%20data/a.db', 'C:/my data/a.db'],
    ['sqlite::memory:', ':memory:'],
    ['jdbc:sqlite:file::memory:?cache=shared', ':memory:'],
  ])('%j', (url, database) => {
    expect(read(url)).toMatchObject({ dialect: 'sqlite', database });
  });

  test.each([
    ['jdbc:oracle:thin:scott/hunter2@db:1521:orcl', 'Oracle'],
    ['jdbc:sqlserver://db;password=hunter2', 'Microsoft SQL Server'],
    ['jdbc:h2:mem:test', 'H2'],
    ['jdbc:p6spy:hsqldb:mem:test', 'HSQL Database Engine'],
  ])('%s loads, and says at the first call that there is no driver', async (url, productName) => {
    const { source, errors } = load(url);
    expect([source.productName, source.dialect, errors]).toEqual([productName, undefined, []]);
    await expect(source.acquire()).rejects.toMatchObject({
      code: 'BATIS_UNSUPPORTED',
      message: expect.stringContaining(`no driver for ${productName}`),
    });
    expect(inspect(source)).not.toContain('hunter2');
  });

  test.each([
    ['', /must start with/],
    ['postgers://db/shop', /Did you mean "postgres"/],
    ['${db.url}', /\$\{db\.url\}, and that property is not set/],
    ['jdbc:mysql://${host}/shop', /property is not set/],
    ['mysql:db/shop', /\/\/host:port/],
    ['mysql://db:99999/shop', /host or port/],
    ['postgres://u:12/hunter2@db/shop', /%2F/],
    ['postgres://u:12?hunter2@db/shop', /%3F/],
    ['postgres://u:12?x=hunter2@db/shop', /%3F/],
    ['postgres://u:/hunter2?x=@db/shop', /%3F/],
    ['postgres://db/shop?sslmod=require', /could weaken TLS/],
    ['sqlite:', /needs a path/],
    ['sqlite:a.db?journal_mode=wal;drop', /word or a number/],
  ])('%j is refused', (url, message) => {
    const { source, errors } = load(url);
    expect(errors).toEqual([expect.stringMatching(message)]);
    expect(inspect([source, errors])).not.toContain('hunter2');
  });

  test('an unknown parameter gets a warning', () => {
    expect(load('postgres://db/shop?currentShema=a').warnings).toEqual([expect.stringContaining('"currentSchema"')]);
  });

  test('whatever is escaped comes back as it was', () => {
    const text = fc.string({ unit: 'grapheme', minLength: 1 });
    const port = fc.integer({ min: 1, max: 65_535 });
    const scheme = fc.constantFrom('mysql', 'postgres', 'jdbc:mysql', 'jdbc:mariadb', 'jdbc:postgresql');
    const property = fc.property(
      scheme,
      fc.domain(),
      port,
      fc.tuple(text, text, text, text),
      (start, host, port, texts) => {
        const [user, password, database, value] = texts.map(encodeURIComponent);
        expect(read(`${start}://${user}:${password}@${host}:${port}/${database}?name=${value}`)).toMatchObject({
          hosts: [{ host, port }],
          database: texts[2],
          parameters: Object.entries({ user: texts[0], password: texts[1], name: texts[3] }),
        });
      },
    );
    fc.assert(property, { seed: 1, numRuns: 500 });
  });

  test('any text gives a data source or a problem, and no password shows', () => {
    const start = fc.constantFrom(
      '',
      'jdbc:',
      'jdbc:mysql://',
      'jdbc:postgresql:',
      'postgres://',
      'mysql://',
      'sqlite:',
    );
    const marks = [...'/:?&=@,%()[]+#; ', '//', '%00', '%zz', 'address=', 'host', 'port', 'sslmode', 'timeZone', '1'];
    const noise = fc.string({ unit: fc.oneof(fc.constantFrom(...marks), fc.string({ unit: 'binary', maxLength: 2 })) });
    const property = fc.property(start, noise, noise, (prefix, a, b) => {
      const { source, errors } = load(prefix + a + b);
      expect(errors.length > 0 || source.productName !== '').toBe(true);
      expect(inspect(load(`postgres://user:${a}hunter2${b}@db/shop`), { depth: null })).not.toContain('hunter2');
    });
    fc.assert(property, { seed: 1, numRuns: 3000 });
  });
});

describe('connection options', () => {
  test('win over the URL', () => {
    const url = 'postgres://a:1/first?host=c&dbname=third';
    expect(load({ url, host: 'b', database: 'second', timeZone: '+08:00' })).toMatchObject({
      source: { address: { host: 'b', port: 1, database: 'second' }, timeZone: { name: '+08:00' } },
      errors: [],
    });
  });

  test('need no URL', () => {
    const { source } = load({ dialect: 'postgresql', port: 7, password: 'hunter2' });
    expect(source.address).toMatchObject({ host: 'localhost', port: 7 });
    expect(inspect(source, { depth: null, showHidden: true })).not.toContain('hunter2');
  });

  test.each([
    [{}, /needs a url or a dialect/],
    [{ dialect: 'oracle' }, /one of postgresql/],
    [{ url: 'mysql://db', dialect: 'postgresql' }, /its url is for mysql/],
    [{ url: 'mysql://db', pasword: 'x' }, /Did you mean "password"/],
    [{ url: 'mysql://db', port: '3306' }, /port" must be a number/],
    [{ url: 'mysql://db', timeZone: 'Mars/Base' }, /must be a zone/],
    [{ url: 'mysql://db', pool: { max: 0 } }, /pool.max" must be a whole number, 1 or more/],
    [{ url: 'mysql://db', pool: { min: 1 } }, /There are: max,/],
    [null, /must be a URL/],
    [Promise.resolve(), /it is a Promise/],
  ])('%j are refused', (option, message) => {
    expect(load(option).errors).toEqual([expect.stringMatching(message)]);
  });
});
