import { spawnSync } from 'node:child_process';
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';
import { Workspace } from '../../tools/cli/workspace';
import { read, ROOT, type Sample } from './pages';

export const schemaWith = (key: string) =>
  read('fixtures/manual/schema.sql')
    .replace(/^--.*\n/gm, '')
    .replaceAll('KEY', key)
    .trim()
    .split('\n');

export const isConfig = ({ code }: Sample) => /^<configuration>/m.test(code);

/** The page's mappers that are not files. Statements that stand alone belong to shop.UserMapper. */
export const mappersOf = (samples: Sample[]) =>
  samples
    .filter((sample) => sample.language === 'xml' && !sample.file && !isConfig(sample))
    .map(({ code }) => ({
      xml: /^<mapper /m.test(code) ? code : `<mapper namespace="shop.UserMapper">${code}</mapper>`,
    }));

/** A reader's project, with its database and the files that the page shows. Beside it is the Java project `shop`. */
export function projectOf(samples: Sample[]) {
  const workspace = new Workspace({ 'app/package.json': '{}' }).withPackages();
  cpSync(join(ROOT, 'fixtures/manual'), workspace.folder, { recursive: true });
  const folder = join(workspace.folder, 'app');
  const write = (path: string, text: string) => workspace.write(`app/${path}`, text);
  for (const { file, code } of samples) if (file) write(file, code);
  new Sqlite(join(folder, 'shop.db')).exec(`begin; ${schemaWith('integer primary key').join('\n')} commit;`).close();
  return { folder, write };
}

/** Runs a program in the project, with none of the tests' servers in its environment, and gives what it printed. */
export function runIn(
  { folder }: { folder: string },
  program: string,
  args: string[],
  variables: Record<string, string> = {},
) {
  const env = { PATH: process.env.PATH, TMPDIR: process.env.TMPDIR, ...variables };
  const { status, stdout, stderr } = spawnSync(program, args, { cwd: folder, env, encoding: 'utf8', timeout: 55_000 });
  if (status !== 0) throw new Error(`The sample ended with ${status}:\n${stdout}${stderr}`);
  return stdout;
}

/** A sample that is run may name no server, so that it can reach none. */
export const expectNoServer = (code: string) => expect(code).not.toMatch(/:\/\//);
