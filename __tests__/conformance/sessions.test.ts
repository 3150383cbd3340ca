/**
 * @jest-environment ./__tests__/support/time-zone.js
 * @time-zone UTC
 */
import { join } from 'node:path';
import type { SqlSessionFactory } from '../../lib';
import { describeOnEach } from '../support/databases';
import { collect, load } from '../support/factories';
import { scriptsOf, stepsFor, valueOf } from './cases';
import { differences, judge } from './differences';
import { inScratchDatabase } from './scratch-database';

async function call(session: any, step: any, parameter: unknown) {
  const bounds = 'limit' in step ? { offset: step.offset, limit: step.limit } : undefined;
  if (step.call === 'selectCursor') return collect(session.selectCursor(step.statement, parameter, bounds));
  if (step.call === 'flushStatements')
    return (await session.flushStatements()).map(({ updateCounts }: any) => updateCounts.length);
  return step.statement ? session[step.call](step.statement, parameter, step.mapKey ?? bounds) : session[step.call]();
}

/** A step that names no session has one to itself, which commits each call. */
async function play(factory: SqlSessionFactory, steps: any[]) {
  const faults: string[] = [];
  const named = new Map<string, any>();
  for (const step of steps) {
    if (step.call === 'open') {
      named.set(step.session, factory.openSession({ autoCommit: step.autoCommit, executorType: step.executorType }));
      continue;
    }
    const session = named.get(step.session) ?? factory.openSession({ autoCommit: true });
    const parameter = valueOf(step.parameter);
    const compare = async (result: unknown) => [
      ...('result' in step ? await differences(step.result, result) : []),
      ...('parameterAfter' in step ? await differences(step.parameterAfter, parameter, 'parameter') : []),
    ];
    faults.push(...(await judge(step, () => call(session, step, parameter), compare)));
    if (!step.session) await session.close();
  }
  for (const session of named.values()) await session.close();
  await factory.close();
  return faults;
}

const withoutShapes = (script: any) => ({
  ...script,
  name: `${script.name} without shapes`,
  types: undefined,
  steps: script.steps.map((step: any) => (step.needsTypes ? { ...step, databases: [] } : step)),
});

describeOnEach(['sqlite', 'mariadb', 'postgresql'], "sessions give MyBatis's answers", ({ server, name }) => {
  const runs = scriptsOf('sessions')
    .flatMap((script) => [script, ...(script.alsoWithoutTypes ? [withoutShapes(script)] : [])])
    .filter((script) => stepsFor(script, name).length > 0);

  test.each(runs)('$name', async (script) => {
    const { settings, types, folder } = script;
    const mappers = script.mappers.map((file: string) => join(folder, file));
    const faults = await inScratchDatabase(server, script.setup[name], async ({ url }) => {
      const { factory } = await load({ dataSource: url, databaseId: name, mappers, settings, types });
      return play(factory, stepsFor(script, name));
    });
    expect(faults).toEqual([]);
  });
});
