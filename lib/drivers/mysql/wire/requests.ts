import type { Literal } from '../text/literals';
import { TYPE } from './columns';

const COMMAND = { query: 0x03, ping: 0x0e, prepare: 0x16, execute: 0x17, close: 0x19 } as const;
const HEADER = 4;
const MAX_FRAME = 0xffffff;
const NO_CURSOR = 0;
const UNSIGNED = 0x80;

const BOUND_TYPES: Readonly<Record<Literal['kind'], number>> = {
  null: TYPE.null,
  integer: TYPE.longLong,
  decimal: TYPE.decimal,
  double: TYPE.double,
  string: TYPE.string,
  bytes: TYPE.blob,
};

/** Each of these gives a command's bytes. `attributes` says that the connection speaks MySQL 8's query attributes. */
export function queryPacket(sql: string, attributes: boolean): Buffer {
  return framed(Buffer.from(`\0\0\0\0${String.fromCharCode(COMMAND.query)}${attributes ? '\0\x01' : ''}${sql}`));
}

export const preparePacket = (sql: string): Buffer =>
  framed(Buffer.from(`\0\0\0\0${String.fromCharCode(COMMAND.prepare)}${sql}`));

export const pingPacket = (): Buffer => numbersPacket(COMMAND.ping);
export const closePacket = (id: number): Buffer => numbersPacket(COMMAND.close, id);

function numbersPacket(command: number, ...numbers: number[]): Buffer {
  const packet = Buffer.alloc(HEADER + 1 + 4 * numbers.length);
  packet[HEADER] = command;
  numbers.forEach((number, at) => packet.writeUInt32LE(number, HEADER + 1 + 4 * at));
  return framed(packet);
}

export function executePacket(id: number, literals: readonly Literal[], attributes: boolean): Buffer {
  const count = literals.length;
  let size = 32 + (count >> 3);
  for (const { value } of literals)
    size +=
      12 + (value === null || typeof value === 'number' || typeof value === 'bigint' ? 0 : Buffer.byteLength(value));
  const packet = Buffer.allocUnsafe(size);
  packet[HEADER] = COMMAND.execute;
  packet.writeUInt32LE(id, 5);
  packet[9] = NO_CURSOR;
  let at = packet.writeUInt32LE(1, 10);
  if (count === 0) return framed(packet.subarray(0, at));

  if (attributes) at = writeLength(packet, count, at);
  const nulls = at;
  while (at < nulls + ((count + 7) >> 3)) packet[at++] = 0;
  packet[at++] = 1;
  for (const { kind, value } of literals) {
    packet[at++] = BOUND_TYPES[kind];
    packet[at++] = typeof value === 'bigint' && value >= 2n ** 63n ? UNSIGNED : 0;
    if (attributes) packet[at++] = 0;
  }
  literals.forEach((literal, index) => {
    if (literal.value === null) packet[nulls + (index >> 3)]! |= 1 << (index & 7);
    else at = writeValue(packet, literal, at);
  });
  return framed(packet.subarray(0, at));
}

function writeValue(packet: Buffer, { kind, value }: Literal, at: number): number {
  switch (kind) {
    case 'null':
      return at;
    case 'integer':
      if (typeof value === 'bigint') return packet.writeBigUInt64LE(BigInt.asUintN(64, value), at);
      return packet.writeInt32LE(Math.floor(value / 2 ** 32), packet.writeUInt32LE(value >>> 0, at));
    case 'double':
      return packet.writeDoubleLE(Number(value), at);
    case 'bytes':
      at = writeLength(packet, value.length, at);
      packet.set(value, at);
      return at + value.length;
    default:
      at = writeLength(packet, Buffer.byteLength(value), at);
      return at + packet.write(value, at);
  }
}

function writeLength(packet: Buffer, length: number, at: number): number {
  if (length < 0xfb) return packet.writeUInt8(length, at);
  if (length <= 0xffff) return packet.writeUInt16LE(length, packet.writeUInt8(0xfc, at));
  if (length <= 0xffffff) return packet.writeUIntLE(length, packet.writeUInt8(0xfd, at), 3);
  return packet.writeBigUInt64LE(BigInt(length), packet.writeUInt8(0xfe, at));
}

/** Fills in the header. A command of 16 MB or more goes in several frames, of which the last is not full. */
function framed(packet: Buffer): Buffer {
  if (packet.length - HEADER < MAX_FRAME) {
    packet.writeUInt32LE(packet.length - HEADER, 0);
    return packet;
  }
  const parts: Buffer[] = [];
  for (let at = HEADER, sequence = 0; at <= packet.length; at += MAX_FRAME, sequence++) {
    const body = packet.subarray(at, at + MAX_FRAME);
    parts.push(Buffer.of(body.length, body.length >> 8, body.length >> 16, sequence), body);
  }
  return Buffer.concat(parts);
}

export const countFrames = (packet: Buffer): number => Math.ceil(packet.length / (HEADER + MAX_FRAME));

/** What the server holds against max_allowed_packet. */
export const payloadSize = (packet: Buffer): number => packet.length - HEADER * countFrames(packet);
