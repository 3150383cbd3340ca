/**
 * @jest-environment ./__tests__/support/time-zone.js
 * @time-zone UTC
 */
import { join } from 'node:path';
import type { SqlSessionFactory } from '../../lib';
import { describeOnEach, type TestDatabase } from '../support/databases';
import { collect, load } from '../support/factories';
import { scriptsOf, stepsFor, valueOf } from './cases';
import { differences, judge } from './differences';
import { inScratchDatabase } from './scratch-database';

/** Under a `jdbc:` URL, so that the settings are those of Java's driver. */
function jdbcSource({ name, url }: TestDatabase, parameters = '') {
  if (name === 'sqlite') return { url: `jdbc:${url}` };
  const { host, pathname, username, password } = new URL(url);
  const login = { user: decodeURIComponent(username), password: decodeURIComponent(password) };
  return { url: `jdbc:${name}://${host}${pathname}${parameters && `?${parameters}`}`, ...login };
}

async function call(session: any, step: any) {
  const { statement, params } = step;
  const parameter = valueOf(step.parameter);
  if (step.call === 'selectCursor') return collect(session.selectCursor(statement, parameter));
  if (step.call === 'batch') {
    for (const item of parameter) await session.update(statement, item);
    return (await session.flushStatements()).map(({ updateCounts }: any) => updateCounts.length);
  }
  if (!params) return session[step.call](statement, parameter);
  const [, namespace, method] = /(.*)\.(.*)/.exec(statement)!;
  return session.getMapper(namespace, { [method!]: { params } })[method!](...valueOf(step.arguments));
}

/** A write is read back and rolled back, so that no step depends on another. */
async function play(factory: SqlSessionFactory, step: any) {
  const { then: check } = step;
  const session = factory.openSession({ autoCommit: !check, executorType: step.call === 'batch' ? 'BATCH' : 'SIMPLE' });
  const compare = async (result: unknown) => [
    ...(await differences(step.result, result)),
    ...(check ? await differences(check.result, session.selectList(check.statement), 'stored') : []),
  ];
  return judge(step, () => call(session, step), compare).finally(() => session.close());
}

const SERVERS = ['sqlite', 'mariadb', 'mysql8', 'mysql57', 'postgresql'] as const;

describeOnEach([...SERVERS], "declared types give MyBatis's answers", ({ server, name }) => {
  test.each(scriptsOf('typed').filter((script) => stepsFor(script, server).length > 0))('$name', async (script) => {
    const faults: string[] = [];
    await inScratchDatabase(server, script.setup[name], async (database) => {
      const { factory } = await load({
        dataSource: { ...jdbcSource(database, script.urlParameters?.[name]), pool: { max: 1 } },
        databaseId: name,
        mappers: script.mappers.map((file: string) => join(script.folder, file)),
        types: script.types,
      });
      for (const step of stepsFor(script, server)) faults.push(...(await play(factory, step)));
      await factory.close();
    });
    expect(faults).toEqual([]);
  });
});
