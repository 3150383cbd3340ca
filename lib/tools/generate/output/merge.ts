import { createHash } from 'node:crypto';
import type { Hashes } from './manifest';
import type { FilePart } from './parts';

export interface Edit {
  readonly key: string;
  readonly line: number;
  /** The generator has something new for the same part. */
  readonly conflicts: boolean;
}

const GAP = '\n  ';

const hash = (text: string): string => createHash('sha256').update(text).digest('hex').slice(0, 12);

export function hashesOf(parts: readonly FilePart[]): Hashes {
  return Object.fromEntries(parts.flatMap(({ key, text }) => (key === undefined ? [] : [[key, hash(text)]])));
}

/**
 * Brings the generated parts of a file up to date, and leaves all others where they are. A generated part that
 * was edited since `recorded` stays, unless `force` is set.
 */
export function merge(
  present: readonly FilePart[],
  fresh: readonly FilePart[],
  recorded: Hashes,
  force: boolean,
): { text: string; edits: Edit[] } {
  const wanted = new Map(fresh.flatMap(({ key, text }) => (key === undefined ? [] : [[key, text] as const])));
  const edits: Edit[] = [];
  const merged: FilePart[] = [];
  let line = 1;
  for (const part of present) {
    const { key = '', text } = part;
    const replacement = wanted.get(key);
    const isEdited = hash(text) !== recorded[key] && text !== replacement;
    if (replacement !== undefined) {
      if (isEdited) edits.push({ key, line, conflicts: hash(replacement) !== recorded[key] });
      merged.push(isEdited && !force ? part : { key, text: replacement });
    } else if (isEdited) merged.push(part);
    else if (merged.at(-1)?.text.trim() === '') merged.pop();
    line += text.split('\n').length - 1;
  }

  // What is new goes after the generated part that comes before it.
  let after = -1;
  for (const [key, text] of wanted) {
    const at = merged.findIndex((part) => part.key === key);
    if (at < 0) merged.splice(after + 1, 0, { key, text: GAP + text });
    after = at < 0 ? after + 1 : at;
  }
  return { text: merged.map(({ text }) => text).join(''), edits };
}
