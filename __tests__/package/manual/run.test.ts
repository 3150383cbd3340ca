import { join } from 'node:path';
import { transformSync } from 'esbuild';
import type { SqlSessionFactory } from '../../../lib';
import { describeOnEach, type ServerName } from '../../support/databases';
import { load } from '../../support/factories';
import { PAGES, pagesWith, samplesIn, type Sample } from './pages';
import { expectNoServer, isConfig, mappersOf, projectOf, runIn, schemaWith } from './project';

describe('XML samples', () => {
  const PARAMETER = {
    id: 1,
    ids: [1, 2],
    list: [{ name: 'Di' }],
    name: 'Cy',
    email: 'cy@example.com',
    sort: 'id',
    amount: 1,
    rate: '0.15',
  };

  const serverFor = (page: string, code: string): ServerName =>
    page.endsWith('/postgresql.md') || code.includes('CALLABLE')
      ? 'postgresql'
      : page.endsWith('/mysql.md')
        ? 'mariadb'
        : 'sqlite';

  async function runStatements(factory: SqlSessionFactory, xml: string) {
    const namespace = /namespace="(.*?)"/.exec(xml)![1];
    const session = factory.openSession();
    try {
      for (const [, kind, id] of xml.matchAll(/<(select|insert|update|delete) id="(.*?)"/g))
        await session[kind === 'select' ? 'selectList' : 'update'](`${namespace}.${id}`, { ...PARAMETER });
    } finally {
      await session.close();
    }
  }

  const isMapper = (sample: Sample) => sample.language === 'xml' && !isConfig(sample);

  for (const server of ['sqlite', 'mariadb', 'postgresql'] as const) {
    const pages = PAGES.filter((page) =>
      samplesIn(page).some((sample) => isMapper(sample) && serverFor(page, sample.code) === server),
    );
    if (pages.length === 0) continue;
    describeOnEach([server], 'statements run', (database) => {
      beforeAll(() => database.run(...schemaWith(database.serial)));

      test.each(pages)('%s', async (page) => {
        const mappers = mappersOf(samplesIn(page).map((sample) => ({ ...sample, file: undefined })));
        const { factory, warnings } = await load({ dataSource: database.url, mappers });
        for (const { xml } of mappers) if (serverFor(page, xml) === server) await runStatements(factory, xml);
        expect(warnings).toEqual([]);
      });
    });
  }

  test.each(pagesWith(isConfig))('the config files of %s load', async (page) => {
    const { folder } = projectOf(samplesIn(page));
    for (const { file } of samplesIn(page).filter(isConfig)) {
      const { warnings } = await load({ config: join(folder, file!), classpath: [folder] });
      expect(warnings).toEqual([]);
    }
  });
});

describe('programs print what their `// =>` comments say', () => {
  const saidBy = (code: string) => [...code.matchAll(/\/\/ =>(.*(?:\n\/\/ {2}.*)*)/g)].map(([, text]) => text!);
  const tidy = (text: string) => text.replace(/^\/\//gm, '').replace(/\s+/g, ' ').trim();
  const prints = ({ code }: Sample) => saidBy(code).length > 0;

  /** Gives a sample the `factory` and `session` that it takes for granted, over the page's mappers. */
  function whole(code: string, samples: Sample[]) {
    const mappers = mappersOf(samples);
    const options = {
      dataSource: 'sqlite:shop.db',
      mappers: mappers.length > 0 ? mappers : ['mappers'],
      settings: { mapUnderscoreToCamelCase: true },
    };
    const given = `globalThis.factory = await (await import('batisjs')).createSqlSessionFactory(${JSON.stringify(options)});
      globalThis.session = globalThis.factory.session;`;
    const program = code.includes('createSqlSessionFactory') ? code : given + code;
    return transformSync(program, { loader: 'ts', target: 'es2022' }).code;
  }

  // One process runs all of a page's programs, each on a fresh copy of the database.
  const RUNNER = `
    import { copyFileSync, renameSync, rmSync } from 'node:fs';
    renameSync('shop.db', 'fresh.db');
    for (const program of process.argv.slice(2)) {
      for (const end of ['', '-wal', '-shm']) rmSync('shop.db' + end, { force: true });
      copyFileSync('fresh.db', 'shop.db');
      await import('./' + program);
      console.log('\\f');
    }`;

  test.each(pagesWith(prints))('%s', (page) => {
    const samples = samplesIn(page);
    const programs = samples.filter(prints);
    const project = projectOf(samples);
    const files = programs.map(({ code }, i) => {
      expectNoServer(code);
      project.write(`sample-${i}.mjs`, whole(code, samples));
      return `sample-${i}.mjs`;
    });
    project.write('runner.mjs', RUNNER);
    const printed = runIn(project, process.execPath, ['runner.mjs', ...files]).split('\f');
    expect(printed.slice(0, -1).map(tidy)).toEqual(programs.map(({ code }) => tidy(saidBy(code).join('\n'))));
  });
});
