import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, symlinkSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { join } from 'node:path';
import { compile as runCompiler } from '../../support/compiler';
import { folderWith } from '../../support/factories';
import { PAGES, ROOT, samplesIn } from './pages';

const samplesOf = (page: string) =>
  samplesIn(page).flatMap(({ language, code }) => (language === 'ts' ? `${code}\nexport {};` : []));

/** Compiles the files in a project that has batisjs installed. */
function compile(files: Record<string, string>, options: object) {
  const folder = folderWith(files);
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(ROOT, join(folder, 'node_modules/batisjs'), 'junction');
  for (const name of ['@types', '@nestjs', 'express', 'mysql2', 'reflect-metadata'])
    symlinkSync(join(ROOT, 'node_modules', name), join(folder, 'node_modules', name), 'junction');
  expect(runCompiler(folder, Object.keys(files), options)).toEqual([]);
  return folder;
}

test('every TypeScript sample compiles strictly', () => {
  const samples = PAGES.filter((page) => !page.endsWith('frameworks.md')).flatMap((page) =>
    samplesOf(page).map((code, i) => [`${page}.${i + 1}.mts`, code]),
  );
  expect(samples.length).toBeGreaterThan(15);
  const given =
    "declare const factory: import('batisjs').SqlSessionFactory; declare const session: import('batisjs').SqlSession;";
  compile({ ...Object.fromEntries(samples), 'given.d.ts': given }, { noEmit: true });
});

test.each(['Express', 'NestJS'])('the %s sample serves requests, rolls back and stops', async (name) => {
  const code = samplesOf('docs/frameworks.md')[name === 'Express' ? 0 : 1]!;
  const folder = compile({ 'main.mts': code }, { experimentalDecorators: true, emitDecoratorMetadata: true });
  const probe = createServer().listen(0, '127.0.0.1');
  await once(probe, 'listening');
  const { port } = probe.address() as AddressInfo;
  await once(probe.close(), 'close');

  const server = spawn(process.execPath, ['main.mjs'], {
    cwd: folder,
    env: { ...process.env, PORT: String(port) },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(server, 'exit');
  try {
    await Promise.race([once(server.stdout, 'data'), exited]);
    const url = `http://127.0.0.1:${port}/users`;
    const post = async (...names: string[]) =>
      (
        await fetch(url, {
          method: 'POST',
          headers: { 'content-type': 'application/json' },
          body: JSON.stringify(names),
        })
      ).status;
    expect([await post('Ann', 'Bob'), await post('Cy', 'Ann')]).toEqual([201, 409]);
    expect(await (await fetch(url)).text()).toBe('["Ann","Bob"]');
  } finally {
    server.kill();
    await exited;
  }
});
