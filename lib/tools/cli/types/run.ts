import { mkdirSync, readFileSync, watch, writeFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { BatisError } from '../../../base/errors';
import { findFolders, isFile, isFolder, resolvePath } from '../../../runtime/config/sources/paths';
import { declarationMap } from '../../check/types/declaration-map';
import { HEADER, writeDeclarations } from '../../check/types/declarations';
import type { ProjectFlags } from '../../project/flags';
import { pathsOrDefault, Project, readOptions } from '../../project/project';
import { colorsFor, count, EXIT, printable, UsageError } from '../../terminal';

export interface TypesFlags extends ProjectFlags {
  readonly out: string;
  readonly watch?: boolean;
  readonly check?: boolean;
}

/** An editor saves a file in several steps. */
const SETTLE_MS = 100;
const SOURCE_FILE = /\.(xml|[cm]?[jt]s|ya?ml|properties)$/i;

export async function runTypes(paths: readonly string[], flags: TypesFlags): Promise<void> {
  if (!/\.[cm]?ts$/.test(flags.out))
    throw new UsageError(`--out takes a TypeScript file, such as ${flags.out}/statements.d.ts.`);
  const before = isFile(flags.out) ? readFileSync(flags.out, 'utf8') : '';
  if (before.trim() !== '' && !before.startsWith(HEADER)) {
    throw new UsageError(`${flags.out} was not written by this command. Remove it, or give another --out.`);
  }
  if (!flags.watch) return update(paths, flags, () => undefined);

  const watched = new Set<string>();
  let timer: NodeJS.Timeout | undefined;
  let running = Promise.resolve();
  const again = (): Promise<void> =>
    update(paths, flags, (files) => files.forEach((file) => follow(dirname(file)))).catch((error: unknown) => {
      if (!(error instanceof BatisError)) throw error;
      process.stderr.write(
        `${colorsFor(process.stderr).red('error:')} ${printable(error.message)}\n${flags.out} stays as it was.\n`,
      );
    });
  // One watcher for each folder: a recursive one would walk node_modules.
  const follow = (folder: string): void => {
    if (watched.has(folder)) return;
    watched.add(folder);
    watch(folder, (_event, name) => {
      const path = resolve(folder, name ?? '');
      if (path === resolve(flags.out) || !(SOURCE_FILE.test(path) || isFolder(path))) return;
      if (isFolder(path) && name !== 'node_modules') follow(path);
      clearTimeout(timer);
      timer = setTimeout(() => void (running = running.then(again)), SETTLE_MS);
    }).on('error', () => watched.delete(folder));
  };
  for (const path of pathsOrDefault(paths).map((each) => resolvePath(each))) {
    const folders = isFile(path) ? [dirname(path)] : isFolder(path) ? [path, ...findFolders(resolve(path, '**'))] : [];
    folders.forEach(follow);
  }
  await (running = again());
  if (watched.size === 0) throw new UsageError('There is no folder to watch.');
  process.stdout.write('Watching for changes.\n');
}

async function update(
  paths: readonly string[],
  flags: TypesFlags,
  onFiles: (files: readonly string[]) => void,
): Promise<void> {
  const { out } = flags;
  const before = isFile(out) ? readFileSync(out, 'utf8').replaceAll('\r\n', '\n') : undefined;
  const project = new Project(await readOptions(paths, flags));
  const { mappers, dataSource } = project.configuration;
  try {
    onFiles(
      [...mappers.files, ...project.problems.errors.flatMap(({ location }) => location?.file ?? [])].filter(isFile),
    );
    project.problems.throwIfAny();
    const connection = flags.database === undefined ? undefined : await dataSource!.acquire();
    const { text, refusals, places } = await writeDeclarations(project, connection).finally(() =>
      connection?.release(),
    );
    for (const refusal of refusals) {
      const warning = `Typed without the database, which refuses ${printable(refusal)}`;
      process.stderr.write(`${colorsFor(process.stderr).yellow('warning:')} ${warning}\n`);
    }
    const statements = count(mappers.catalog.statements.size, 'statement');
    if (text === before) process.stdout.write(`${out} is up to date: ${statements}.\n`);
    else if (flags.check) {
      process.stdout.write(
        `${out} is ${before === undefined ? 'missing' : 'out of date'}. Run this again without --check.\n`,
      );
      process.exitCode = EXIT.problems;
    } else {
      mkdirSync(dirname(out), { recursive: true });
      writeFileSync(out, text);
      process.stdout.write(`Wrote ${out}: ${statements}.\n`);
    }
    // It changes whenever a line moves, so --check leaves it alone. TypeScript reads a map only for a declaration file.
    if (!flags.check && /\.d\.[cm]?ts$/.test(out)) writeFileSync(`${out}.map`, declarationMap(text, out, places));
  } finally {
    await project.close();
  }
}
