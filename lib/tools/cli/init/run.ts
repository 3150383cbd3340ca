import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { UsageError } from '../../terminal';
import { SCRIPT, STARTER } from './starter';

export function runInit(dir: string, { force }: { readonly force?: boolean }): void {
  const files = Object.entries(STARTER).map(([path, text]) => ({ path: join(dir, path), text }));
  const taken = files.map(({ path }) => path).filter((path) => existsSync(path));
  if (taken.length > 0 && !force) {
    throw new UsageError(`Nothing was written, since this would overwrite ${taken.join(', ')}. Add --force to do so.`);
  }
  for (const { path, text } of files) {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
    process.stdout.write(`Wrote ${path}\n`);
  }
  const folders = createRequire(resolve(dir, SCRIPT)).resolve.paths('batisjs') ?? [];
  const missing = ['batisjs', 'better-sqlite3'].filter(
    (name) => !folders.some((folder) => existsSync(join(folder, name))),
  );
  const steps = [
    ...(resolve(dir) === resolve() ? [] : [`cd ${/^[\w./-]+$/.test(dir) ? dir : JSON.stringify(dir)}`]),
    ...(missing.length > 0 ? [`npm install ${missing.join(' ')}`] : []),
    `node ${SCRIPT}`,
    'npx batisjs run search',
  ];
  process.stdout.write(`\nNext:\n${steps.map((step) => `  ${step}\n`).join('')}`);
}
