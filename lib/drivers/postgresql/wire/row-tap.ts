import type { Socket } from 'node:net';
import { latin1Of } from '../../latin1';
import { asBigInteger, asNumber, type CellParser } from '../values/cells';
import type { Answer } from './exchange';

const DATA_ROW = 0x44;
const HEADER = 5;
/** A cell cut from its row's text keeps that text alive, so only short rows are decoded whole. */
const SHORT_ROW = 512;
/** Up to 15 digits, and these powers of ten, are exact doubles, so one division rounds as Number() would. */
const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

/**
 * Reads data rows straight from the socket's bytes, ahead of pg's parser, which makes a string of every cell.
 * Every other message, and a row that is split between two reads, goes on to pg in order.
 */
export function tapRows(socket: Socket, currentAnswer: () => Answer | undefined): void {
  const listeners = socket.listeners('data') as ((chunk: Buffer) => void)[];
  const forward = listeners[0];
  if (!forward || listeners.length > 1) return;
  /** The bytes yet to come of a split message, and the start of a split header. */
  let owed = 0;
  let header: Buffer | undefined;

  socket.removeListener('data', forward).on('data', (received: Buffer) => {
    const chunk = header ? Buffer.concat([header, received]) : received;
    let at = owed;
    let passed = 0;
    while (at + HEADER <= chunk.length) {
      const end = at + 1 + int32(chunk, at + 1);
      if (chunk[at] === DATA_ROW && end <= chunk.length) {
        if (passed < at) forward(chunk.subarray(passed, at));
        const answer = currentAnswer();
        if (answer?.shape) answer.add(readRow(chunk, at + HEADER + 2, end, answer.shape.parsers), answer.shape);
        passed = answer?.shape ? end : at;
      }
      at = end;
    }
    owed = Math.max(0, at - chunk.length);
    header = at < chunk.length ? chunk.subarray(at) : undefined;
    const whole = Math.min(at, chunk.length);
    if (passed < whole) forward(passed === 0 && !header ? chunk : chunk.subarray(passed, whole));
  });
}

function int32(bytes: Buffer, at: number): number {
  return (bytes[at]! << 24) | (bytes[at + 1]! << 16) | (bytes[at + 2]! << 8) | bytes[at + 3]!;
}

function readRow(bytes: Buffer, start: number, end: number, parsers: readonly CellParser[]): unknown[] {
  const cells = new Array<unknown>(parsers.length);
  let rowText: string | undefined;
  for (let column = 0, at = start; column < parsers.length; column++) {
    const length = int32(bytes, at);
    at += 4;
    if (length < 0) {
      cells[column] = null;
      continue;
    }
    const parse = parsers[column]!;
    const from = at;
    at += length;
    const number = (parse === asNumber || parse === asBigInteger) && length <= 15 ? readNumber(bytes, from, at) : NaN;
    if (!Number.isNaN(number)) cells[column] = number;
    else if (end - start <= SHORT_ROW && isAscii(bytes, from, at)) {
      rowText ??= latin1Of(bytes, start, end);
      cells[column] = parse(rowText.slice(from - start, at - start));
    } else cells[column] = parse(bytes.toString('utf8', from, at));
  }
  return cells;
}

/** NaN for anything but plain digits with a sign and a point. */
function readNumber(bytes: Buffer, from: number, to: number): number {
  const negative = bytes[from] === 0x2d;
  let value = 0;
  let decimals = 0;
  for (let at = negative ? from + 1 : from; at < to; at++) {
    const digit = bytes[at]! - 0x30;
    if (digit >= 0 && digit <= 9) value = value * 10 + digit;
    else if (bytes[at] === 0x2e) decimals = to - at - 1;
    else return NaN;
  }
  if (decimals > 0) value /= POWERS_OF_TEN[decimals]!;
  return negative ? -value : value;
}

function isAscii(bytes: Buffer, from: number, to: number): boolean {
  let bits = 0;
  for (let at = from; at < to; at++) bits |= bytes[at]!;
  return bits < 0x80;
}
