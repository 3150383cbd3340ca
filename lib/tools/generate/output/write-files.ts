import { existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Problems } from '../../../base/errors';
import { decodeText, readBytes } from '../../../base/xml';
import { decodeXml } from '../../../base/xml/encoding';
import { MANIFEST, manifestText, type ManifestEntry, type Hashes, type Manifest } from './manifest';
import { hashesOf, merge, type Edit } from './merge';
import { splitMapper, WHOLE_FILE, type FilePart } from './parts';

export interface Output {
  readonly out: string;
  /** Text by path from `out`. */
  readonly files: ReadonlyMap<string, string>;
  readonly tables: readonly ManifestEntry[];
  readonly earlier: Manifest;
  readonly force: boolean;
}

const isXml = (file: string): boolean => file.endsWith('.xml');
const split = (text: string, file: string): FilePart[] =>
  isXml(file) ? splitMapper(text, file) : [{ key: WHOLE_FILE, text }];

/** Writes nothing if that would lose an edit. Gives the number of files that changed. */
export function writeFiles({ out, files, tables, earlier, force }: Output, problems: Problems): number {
  const kept = tables.flatMap((entry) => entry.files).filter((path) => earlier.files[path]);
  const hashes: Record<string, Hashes> = Object.fromEntries(kept.map((path) => [path, earlier.files[path]!]));
  const changes = new Map<string, string>();
  for (const [path, text] of files) {
    const file = join(out, path);
    const fresh = split(text, file);
    hashes[path] = hashesOf(fresh);
    const changed = existsSync(file)
      ? problems.attempt(() => update(file, fresh, earlier.files[path] ?? {}, force, problems))
      : text;
    if (changed !== undefined) changes.set(file, changed);
  }
  problems.throwIfAny();

  for (const [file, text] of changes) replaceFile(file, text);
  // Last, so that a run that is cut short can be run again.
  replaceFile(join(out, MANIFEST), manifestText({ tables, files: hashes }));
  return changes.size;
}

/** The file's new text, if it changes. Its kind of line end is kept, and is no edit. */
function update(
  file: string,
  fresh: FilePart[],
  recorded: Hashes,
  force: boolean,
  problems: Problems,
): string | undefined {
  const written = (isXml(file) ? decodeXml : decodeText)(readBytes(file), file);
  const present = written.replace(/\r\n?/g, '\n');
  const { text, edits } = merge(split(present, file), fresh, recorded, force);
  for (const edit of edits) report(edit, file, edit.key in recorded, force, problems);
  if (text === present) return undefined;
  const declared = text.replace(/^(<\?xml[^>]*?encoding\s*=\s*["'])[^"']*/, '$1UTF-8');
  return written.includes('\r\n') ? declared.replaceAll('\n', '\r\n') : declared;
}

function report(
  { key, line, conflicts }: Edit,
  file: string,
  isKnown: boolean,
  force: boolean,
  problems: Problems,
): void {
  const location = { file, line, column: 1 };
  const fact = `${key === WHOLE_FILE ? 'This file' : key} was ${isKnown ? 'edited' : 'not written by batisjs generate'}`;
  if (force) problems.warn('edited', `${fact}, and is overwritten.`, location);
  else if (!conflicts) problems.warn('edited', `${fact}, and is kept.`, location);
  else {
    const advice = 'Nothing was written. Move your work out of it, or overwrite it with --force.';
    problems.error('edited', `${fact}, and would be overwritten. ${advice}`, location);
  }
}

/** In one step, so that a full disk can't cost the statements that were added by hand. */
function replaceFile(file: string, text: string): void {
  mkdirSync(dirname(file), { recursive: true });
  const temporary = `${file}.${process.pid}.tmp`;
  writeFileSync(temporary, text);
  renameSync(temporary, file);
}
