import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { messageOf } from '../../../base/errors';
import { UsageError } from '../../terminal';
import type { RecordedCall } from './format';
import { parseLine } from './parse-line';

export interface RecordedLine {
  readonly line: number;
  /** Or why the line can't be read. */
  readonly call: RecordedCall | string;
}

const NEWLINE = 10;
/** Far above the recorder's own bound. A file that is no recording may have no line break at all. */
const MAX_LINE_BYTES = 64 * 1024 * 1024;

/** The lines that are not blank. Only one is in memory at a time. */
export async function* readRecording(
  path: string,
  onProgress?: (bytesRead: number, bytes: number) => void,
): AsyncGenerator<RecordedLine, void, undefined> {
  let parts: Buffer[] = [];
  let [line, lineBytes, bytesRead] = [0, 0, 0];
  const add = (part: Buffer): void => void ((lineBytes += part.length) <= MAX_LINE_BYTES && parts.push(part));
  const take = (): RecordedLine | undefined => {
    const isTooLong = lineBytes > MAX_LINE_BYTES;
    // `trim` also removes a byte order mark.
    const text = isTooLong ? '' : (parts.length === 1 ? parts[0]! : Buffer.concat(parts)).toString().trim();
    [parts, lineBytes] = [[], 0];
    line++;
    if (isTooLong) return { line, call: 'The line is longer than 64 MB, which no recorded call is.' };
    return text === '' ? undefined : { line, call: parsed(text) };
  };
  for await (const [chunk, bytes] of chunksOf(path)) {
    let from = 0;
    for (let end; (end = chunk.indexOf(NEWLINE, from)) >= 0; from = end + 1) {
      add(chunk.subarray(from, end));
      const taken = take();
      if (taken) yield taken;
    }
    add(chunk.subarray(from));
    onProgress?.((bytesRead += chunk.length), bytes);
  }
  const last = take();
  if (last) yield last;
}

function parsed(text: string): RecordedCall | string {
  try {
    return parseLine(text);
  } catch (error) {
    if (error instanceof RangeError) return 'The line is nested more deeply than any recorded call is.';
    throw error;
  }
}

async function* chunksOf(path: string): AsyncGenerator<[chunk: Buffer, fileSize: number]> {
  try {
    const { size } = await stat(path);
    for await (const chunk of createReadStream(path)) yield [chunk as Buffer, size];
  } catch (cause) {
    throw new UsageError(`The recording ${path} can't be read: ${messageOf(cause)}`, { cause });
  }
}
