import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const ROOT = join(__dirname, '../..');
/** TypeScript 7 takes a tenth of the time. `.ci/run` repeats the tests that compile with TYPESCRIPT=6. */
const TSC = join(ROOT, 'node_modules', process.env.TYPESCRIPT === '6' ? 'typescript' : 'typescript-7', 'bin/tsc');
const DIAGNOSTIC = /^(?:(.+?)\((\d+),\d+\): )?error TS\d+: (.*(?:\n .*)*)/gm;

/** For a folder that has no batisjs installed. */
export const BATISJS_PATHS = {
  batisjs: [join(ROOT, 'dist/index.d.ts')],
  'batisjs/*': [join(ROOT, 'dist/*.d.ts')],
};

/** Runs `tsc --strict` on these files of the folder, and gives its errors. Their paths start from the folder. */
export function compile(folder: string, files: string[], options: object = {}) {
  const compilerOptions = {
    strict: true,
    target: 'es2022',
    module: 'node20',
    typeRoots: [join(ROOT, 'node_modules/@types')],
    types: ['node'],
    skipLibCheck: true,
    rootDir: folder,
    ...options,
  };
  // The configuration is kept elsewhere, since migrate and generate would heed it.
  const aside = mkdtempSync(join(tmpdir(), 'batisjs-tsc-'));
  const config = join(aside, 'tsconfig.json');
  writeFileSync(config, JSON.stringify({ compilerOptions, files: files.map((file) => resolve(folder, file)) }));
  const command = [TSC, '--project', config, '--pretty', 'false'];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { cwd: folder, encoding: 'utf8' });
  rmSync(aside, { recursive: true });
  const errors = [...stdout.matchAll(DIAGNOSTIC)].map(([, file = '', line, message]) => ({
    file,
    line: Number(line),
    message: message!.replace(/\s*\n\s*/g, ' '),
  }));
  if ((status === 0) !== (errors.length === 0)) throw new Error(`tsc ended with ${status}:\n${stdout}${stderr}`);
  return errors;
}

/** The lines of `source`, which is `file`, that have an error. An error elsewhere comes as its message. */
export function refusedLines(errors: ReturnType<typeof compile>, file: string, source: string) {
  const lines = source.split('\n');
  const refused = new Map(errors.map((error) => [`${error.file}:${error.line}`, error]));
  return [...refused.values()].map((error) =>
    error.file === file ? lines[error.line - 1] : `${error.file}: ${error.message}`,
  );
}
