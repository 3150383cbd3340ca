import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { replay, type ReplayOptions } from '../../../lib/tools/verify';
import { folderOf } from '../migrate/harness';

export const fixture = (name: string) => join(__dirname, '../../../fixtures', name);

export const callsOf = (name: string): any[] =>
  readFileSync(join(fixture(name), 'calls.jsonl'), 'utf8')
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));

/** A line that is no string is written as JSON. */
export async function verdictsOf(lines: unknown[], paths: string[], more: Partial<ReplayOptions> = {}) {
  const text = lines.map((line) => (typeof line === 'string' ? line : JSON.stringify(line))).join('\n');
  const recording = join(folderOf({ 'calls.jsonl': text }), 'calls.jsonl');
  const verdicts: any[] = [];
  for await (const verdict of replay({ recording, paths, flags: {}, ...more })) verdicts.push(verdict);
  return verdicts;
}

export const brief = ({ outcome, why, row, difference: found }: any): string =>
  found ? `${row ? 'listed' : found.kind} ${found.path}: ${found.java} | ${found.node}` : (why ?? outcome);
