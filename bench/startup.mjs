// From the start of a new process to its first row: importing, setting up, connecting and one select by id.
import { execFileSync } from 'node:child_process';
import { MAPPER } from './contenders/batisjs.mjs';
import { median } from './measure.mjs';

const ROUNDS = 21;

const REPORT = `
  const { user, system } = process.cpuUsage();
  console.log(JSON.stringify({ cpu: (user + system) / 1000, wall: performance.now(), name: row.itemName }));
  process.exit();`;

const DIALECTS = {
  postgresql: `new PostgresDialect({ pool: new (await load('pg')).Pool({ connectionString: url }) })`,
  mysql: `new MysqlDialect({ pool: (await load('mysql2')).createPool(url) })`,
};

const programsFor = (name) => ({
  Kysely: `
    const { CamelCasePlugin, Kysely, MysqlDialect, PostgresDialect } = await load('kysely');
    const db = new Kysely({ dialect: ${DIALECTS[name]}, plugins: [new CamelCasePlugin()] });
    const row = await db.selectFrom('item').selectAll().where('id', '=', 7).executeTakeFirst();`,
  batisjs: `
    const { createSqlSessionFactory } = await load('batisjs');
    const settings = { mapUnderscoreToCamelCase: true };
    const factory = await createSqlSessionFactory({ dataSource: url, mappers: [${JSON.stringify(MAPPER)}], settings });
    const row = await factory.session.selectOne('bench.one', 7);`,
});

function runOnce(program, loader, url) {
  const script = `const load = (name) => ${loader}(name); (async (url) => { ${program}${REPORT} })(process.argv[1]);`;
  const run = JSON.parse(execFileSync(process.execPath, ['-e', script, url]));
  if (run.name !== 'item 7') throw new Error('A contender gave the wrong row.');
  return run;
}

/** The contenders take turns. CPU time is the steadier figure, since it leaves out waiting for a busy machine. */
export function benchStartup(name, url) {
  const programs = Object.entries(programsFor(name));
  for (const loader of ['require', 'import']) {
    const rounds = Array.from({ length: ROUNDS }, (_, round) =>
      Object.fromEntries(
        (round % 2 ? programs.toReversed() : programs).map(([who, program]) => [who, runOnce(program, loader, url)]),
      ),
    );
    const figures = ['cpu', 'wall'].map((figure) => {
      const ms = median(rounds.map(({ Kysely }) => Kysely[figure]));
      const ratio = median(rounds.map(({ Kysely, batisjs }) => batisjs[figure] / Kysely[figure]));
      return `${figure} ${ratio.toFixed(2)} × Kysely's ${ms.toFixed(0)} ms`;
    });
    console.log(`${`first query, by ${loader}`.padEnd(42)}${figures.join('; ')}`);
  }
}
