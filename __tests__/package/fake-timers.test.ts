import { randomUUID } from 'node:crypto';
import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describeOnEach } from '../support/databases';
import { ROOT, Workspace } from '../tools/cli/workspace';

const XML = `<mapper namespace="m"><cache/>
  <select id="count" resultType="int">select count(*) from tick</select>
  <select id="all" resultType="int" fetchSize="1">select id from tick order by id</select>
  <update id="add">insert into tick values (#{id})</update>
  <update id="touch" flushCache="false">update tick set id = id where id = 1</update>
  <update id="empty">delete from tick</update></mapper>`;

/** The fake timers are on before batisjs loads in one test, and after it in the other. */
const BODY = `
async function useEverything(load) {
  const [{ createSqlSessionFactory }, { redisCache }] = [await load('batisjs'), await load('batisjs/redis')];
  fake();
  const { DATABASE_URL, REDIS_URL, PREFIX } = process.env;
  const [warnings, sent] = [[], []];
  const factory = await createSqlSessionFactory({
    dataSource: DATABASE_URL,
    mappers: [{ xml: ${JSON.stringify(XML)} }],
    caches: REDIS_URL ? { PERPETUAL: redisCache(REDIS_URL, { prefix: PREFIX, timeout: 20000 }) } : {},
    onWarning: (warning) => warnings.push(warning),
    logger: { debug: (line) => line.includes('count(*)') && sent.push(line) },
  });
  const { session } = factory;
  await session.update('empty');
  await factory.transaction(async () => {
    await session.update('add', 1);
    void session.update('add', 2);
  });
  for (let reads = 0; reads < 4; reads++) expect(await session.selectOne('count')).toBe(2);
  expect(sent.length).toBeLessThan(3);
  const ids = [];
  for await (const id of session.selectCursor('all')) ids.push(id);
  expect(ids).toEqual([1, 2]);

  const holder = factory.openSession();
  await holder.update('touch');
  await expect(session.update('touch', null, { timeout: 0.1 })).rejects.toThrow('stopped on the server');
  await holder.close();
  const endless = factory.transaction(() => new Promise(() => {}), { timeout: 3600 });
  advance(3600 * 1000);
  await expect(endless).rejects.toThrow('past its timeout');
  await session.update('empty');
  await factory.close();
  expect(warnings).toEqual([]);
}
`;

const RUNNERS = {
  Jest: {
    files: {
      'a.test.js': `const fake = () => jest.useFakeTimers({ now: 0 }), advance = (ms) => jest.advanceTimersByTime(ms);
        ${BODY}
        afterEach(() => void jest.useRealTimers().resetModules());
        test('after', () => useEverything(require), 40000);
        test('before', () => (fake(), useEverything(require)), 40000);`,
    },
    args: [join(ROOT, 'node_modules/jest/bin/jest.js'), '-i'],
  },
  Vitest: {
    files: Object.fromEntries(
      ['after', 'before'].map((order) => [
        `${order}.test.mjs`,
        `import { createRequire } from 'node:module';
        import { expect, test, vi } from 'vitest';
        const toFake = 'setTimeout clearTimeout setInterval clearInterval setImmediate clearImmediate nextTick queueMicrotask Date performance hrtime';
        const fake = () => vi.isFakeTimers() || vi.useFakeTimers({ now: 0, toFake: toFake.split(' ') });
        const advance = (ms) => vi.advanceTimersByTime(ms);
        ${BODY}
        test('${order}', async () => {
          ${order === 'before' ? 'fake();' : ''}
          await useEverything(createRequire(import.meta.url)).finally(() => vi.useRealTimers());
        }, 40000);`,
      ]),
    ),
    // Vitest can't fake nextTick in a child process.
    args: [join(ROOT, 'node_modules/vitest/vitest.mjs'), 'run', '--pool=threads', '--no-file-parallelism'],
  },
};

describeOnEach(['sqlite', 'mariadb', 'mysql8', 'postgresql'], 'fake timers', (database) => {
  beforeAll(() => database.run('create table tick (id int primary key)'));

  test.each(['Jest', 'Vitest'] as const)('hold up no call under %s', async (runner) => {
    const { files, args } = RUNNERS[runner];
    const project = new Workspace({ ...files, 'package.json': '{ "jest": { "transform": {} } }' }).withPackages();
    symlinkSync(join(ROOT, 'node_modules/vitest'), join(project.folder, 'node_modules/vitest'), 'junction');
    const prefix = `batisjs-test:${randomUUID()}:`;
    const env = { DATABASE_URL: database.url, PREFIX: prefix, NO_COLOR: '1', FORCE_COLOR: '0' };
    const { status, stdout, stderr } = project.node(args, env);
    if (process.env.REDIS_URL) {
      const redis = new (jest.requireActual<any>('ioredis').default)(process.env.REDIS_URL);
      await redis.del(['state', 'entries', 'order'].map((part) => `${prefix}{m}:${part}`));
      await redis.quit();
    }
    expect(stdout + stderr).toMatch(/Tests:? +2 passed/);
    expect(status).toBe(0);
  });
});
