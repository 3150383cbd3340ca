import { isUtf8 } from 'node:buffer';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { readBytes } from '../../../base/xml';
import { findFiles, isFile, isFolder, resolvePath } from '../../../runtime/config/sources/paths';
import { EXIT, UsageError } from '../../terminal';

const HEADER = "// Written by `batisjs embed`. Don't edit it: run that again when the files change.\n";
const LOADED_KINDS = /\.(?:xml|ya?ml|properties)$/i;

export function runEmbed(paths: readonly string[], { out, check }: { out: string; check?: boolean }): void {
  if (!/\.[cm]?[jt]s$/.test(out)) throw new UsageError(`--out names a TypeScript or JavaScript file, not ${out}.`);
  const files = [...new Set(paths.flatMap(filesAt))].sort();
  const text = moduleOf(files, out);
  // Git may have changed the line ends.
  const before = isFile(out) ? readFileSync(out, 'utf8').replaceAll('\r\n', '\n') : undefined;
  if (check) {
    if (before === text) return;
    process.stderr.write(`${out} is out of date. Run this command without --check.\n`);
    process.exitCode = EXIT.problems;
    return;
  }
  if (before !== undefined && !before.startsWith(HEADER))
    throw new UsageError(`Nothing was written, since this command did not write ${out}. Choose another --out.`);
  mkdirSync(dirname(out), { recursive: true });
  writeFileSync(out, text);
  process.stdout.write(`Wrote ${out}, with ${files.length} ${files.length === 1 ? 'file' : 'files'}.\n`);
}

/** Their paths from the working folder. */
function filesAt(given: string): string[] {
  const path = resolvePath(given);
  const found = isFile(path)
    ? [path]
    : findFiles(isFolder(path) ? join(path, '**/*') : path).filter((file) => LOADED_KINDS.test(file));
  if (found.length === 0) throw new UsageError(`${given} matches no XML, YAML or properties file.`);
  return found.map((file) => relative('.', file).replaceAll(sep, '/'));
}

function moduleOf(files: readonly string[], out: string): string {
  const entries = files.map((file) => {
    const bytes = readBytes(file);
    const content = isUtf8(bytes)
      ? JSON.stringify(bytes.toString())
      : `Buffer.from("${bytes.toString('base64')}", "base64")`;
    return `  ${JSON.stringify(file)}: ${content},\n`;
  });
  const start = out.endsWith('.cjs') ? 'exports.files' : 'export const files';
  return `${HEADER}\n// prettier-ignore\n${start} = {\n${entries.join('')}};\n`;
}
