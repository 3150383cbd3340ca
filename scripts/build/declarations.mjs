import { readdirSync, readFileSync, rmdirSync, rmSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

const RELATIVE_IMPORT = /(?:from |import[ (])['"](\.[^'"]*?)(?:\.js)?['"]/g;

const isFile = (path) => statSync(path, { throwIfNoEntry: false })?.isFile();

/** Removes from dist/ the declarations that no entry point leads to. */
export function pruneDeclarations(entries) {
  const reached = new Set(entries.map((entry) => resolve(entry)));
  for (const file of reached) {
    for (const [, path] of readFileSync(file, 'utf8').matchAll(RELATIVE_IMPORT)) {
      const base = join(dirname(file), path);
      // An example in a comment may name a file that is not there.
      const target = [`${base}.d.ts`, join(base, 'index.d.ts')].find(isFile);
      if (target) reached.add(target);
    }
  }
  const paths = readdirSync('dist', { recursive: true }).map((path) => resolve('dist', path));
  for (const path of paths.sort().reverse()) {
    if (isFile(path)) {
      if (!reached.has(path)) rmSync(path);
    } else if (readdirSync(path).length === 0) rmdirSync(path);
  }
}
