import { nameOfOddSpace, ODD_SPACE } from '../../../../base/support/odd-spaces';
import { locationWithin } from '../../../../mapping/dynamic-sql/read-nodes';
import type { Study } from '../../study/study';
import { finding, type Finding } from '../finding';

/** Finds what looks like a space but is a letter to the database, once for each line. */
export function* oddSpaces({ sql }: Study): Iterable<Finding> {
  const lines = new Set<string>();
  for (const { kind, text, holes, location: start } of sql.words) {
    if (kind === 'string' || kind === 'quotedName') continue;
    const written = kind === 'placeholder' && holes[0] ? `#{${holes[0].content}}` : text;
    const at = written.search(ODD_SPACE);
    if (at < 0 || lines.has(`${start.file}:${start.line}`)) continue;
    lines.add(`${start.file}:${start.line}`);
    const message = `This is ${nameOfOddSpace(written[at]!)}, which is read as part of a name.`;
    yield finding('no-break-space', locationWithin(written, at, start), message, 'Type a plain space in its place.');
  }
}
