/**
 * @jest-environment ./__tests__/support/time-zone.js
 * @time-zone UTC
 */
import { Page, Service } from '../../lib/plus';
import { describeOnEach, type TestDatabase } from '../support/databases';
import { load, mapper } from '../support/factories';
import { scriptsOf, stepsFor, valueOf } from './cases';
import { differences, judge } from './differences';
import { argumentOf, openScript, type Progress } from './plus-script';
import { inScratchDatabase } from './scratch-database';

/** Steps that Java answers and we refuse, each for a reason in docs/compatibility.md. */
const REFUSED = new Set([
  // A column's name from outside must not carry SQL, so a subquery in `select` needs rawSql.
  'plus/tenant-mapper #18 selectMaps',
]);

async function call({ factory, classes }: any, step: any) {
  if (step.statement) {
    const target = step.call === 'render' ? factory : factory.session;
    return { result: await target[step.call](step.statement, argumentOf(step.parameter)), args: [] };
  }
  const handled: unknown[] = [];
  const args = argumentOf(step.args, handled);
  const calls = [[step.call, ...args], ...argumentOf(step.chain ?? [])];
  const base = factory.getMapper(classes[step.mapper ?? step.service]);
  const result = await calls.reduce(
    (target, [method, ...rest]) => target[method](...rest),
    step.service ? new Service(base) : base,
  );
  const page = calls.flat().find((argument) => argument instanceof Page);
  return { result: step.args.some((argument: any) => argument?.$collect) ? handled : result, args, page };
}

const withoutSpaces = (sql: string) =>
  sql
    .replace(/\s+/g, ' ')
    .replace(/ ?([(),?]) ?/g, '$1')
    .trim();

async function compare(step: any, { result, args, page }: any) {
  const java: any = {};
  const ours: any = {};
  const expectSame = (name: string, expected: unknown, actual: unknown) =>
    ([java[name], ours[name]] = [expected, actual]);
  if ('sql' in step) {
    expectSame('sql', withoutSpaces(step.sql), withoutSpaces(result.sql));
    expectSame('values', step.values, result.values);
  }
  for (const [name, value] of Object.entries(step.page ?? {})) expectSame(`page.${name}`, value, page[name]);
  if (step.page?.records) expectSame('isTheGivenPage', true, result === page);
  if ('batched' in step) expectSame('batched', step.batched, result.flatMap((batch: any) => batch.updateCounts).length);
  step.argsAfter?.forEach((after: unknown, at: number) => after !== null && expectSame(`args.${at}`, after, args[at]));
  // Where Java gives a list, the page that holds it is as good.
  if ('result' in step) expectSame('result', step.result, page && result === page ? page.records : result);
  return differences(java, ours, '');
}

/** Reads and resets the tables through a factory that has no plugin and no entity. */
async function tablesOf(database: TestDatabase, script: any) {
  const { factory, session } = await load({
    dataSource: database.url,
    settings: { textSubstitution: 'raw', callSettersOnNulls: true, returnInstanceForEmptyRow: true },
    mappers: [
      mapper(
        '<update id="run" statementType="STATEMENT">${sql}</update><select id="read" resultType="map">${sql}</select>',
      ),
    ],
  });
  return {
    close: () => factory.close(),
    seed: () =>
      factory.transaction(async () => {
        for (const sql of script.seed[database.name]) await session.update('run', { sql });
      }),
    async rows() {
      const lines: string[] = [];
      for (const [table, sql] of Object.entries(script.tables[database.name]))
        for (const row of await session.selectList<object>('read', { sql }))
          lines.push(lineOf(table, Object.values(row)));
      return lines;
    },
  };
}

const lineOf = (table: string, cells: unknown[]) =>
  `${table} ${JSON.stringify(cells.map((cell) => (cell === null ? null : String(cell))))}`;

/** The rows before, with those that came, must be the rows after, with those that went. */
function unexpectedRows({ changes, label }: any, before: string[], after: string[]) {
  const listed = (side: string) =>
    Object.entries<any>(changes).flatMap(([table, each]) =>
      (each[side] ?? []).map((cells: unknown[]) => lineOf(table, cells)),
    );
  const [java, ours] = [[...before, ...listed('new')].sort(), [...after, ...listed('gone')].sort()];
  if (java.join('\n') === ours.join('\n')) return [];
  const only = (rows: string[], others: string[]) => rows.filter((row) => !others.includes(row)).join(', ');
  return [`${label}: Java leaves [${only(java, ours)}], and we leave [${only(ours, java)}]`];
}

async function play(suite: string, script: any, database: TestDatabase) {
  const progress: Progress = { step: {}, nextId: 1 };
  const [tables, opened] = [await tablesOf(database, script), await openScript(script, database, progress)];
  const faults: string[] = [];
  let isSeeded = false;
  for (const step of stepsFor(script, database.name)) {
    if (!isSeeded && !step.continues) {
      await tables.seed();
      [progress.nextId, isSeeded] = [valueOf(script.plus.firstId ?? 1), true];
    }
    progress.step = step;
    const before = step.changes && (await tables.rows());
    const error = step.error || REFUSED.has(`${suite}/${script.name} ${step.label}`);
    faults.push(
      ...(await judge(
        { ...step, error },
        () => call(opened, step),
        (answer) => compare(step, answer),
      )),
    );
    if (!before) continue;
    faults.push(...unexpectedRows(step, before, await tables.rows()));
    isSeeded = false;
  }
  await Promise.all([opened.factory.close(), tables.close()]);
  return faults;
}

describeOnEach(['sqlite', 'mariadb', 'postgresql'], "MyBatis-Plus's answers", ({ server, name }) => {
  describe.each(['plus', 'plus-leaks'])('%s', (suite) => {
    test.each(scriptsOf(suite).filter((script) => stepsFor(script, name).length > 0))('$name', async (script) => {
      expect(await inScratchDatabase(server, script.setup[name], (database) => play(suite, script, database))).toEqual(
        [],
      );
    });
  });
});
