import { latin1Of } from '../../latin1';

/** Decoding costs most by the call, so the ASCII cells of a row up to this size are cut from one string. */
const SHORT_ROW = 400;
const MINUS = 0x2d;
const POINT = 0x2e;

/** Reads the protocol's length-encoded integers and strings. */
export class Bytes {
  /** The packet from `#latin1Start` on, a character to a byte. */
  #latin1: string | undefined;
  #latin1Start = 0;

  constructor(
    readonly buffer: Buffer,
    public at: number,
    readonly end = buffer.length,
  ) {}

  length(): number {
    const first = this.buffer[this.at++]!;
    if (first < 0xfb) return first;
    const size = first === 0xfc ? 2 : first === 0xfd ? 3 : 8;
    this.at += size;
    return this.buffer.readUIntLE(this.at - size, Math.min(size, 6));
  }

  /** Exact in all 64 bits. */
  integer(): number | bigint {
    if (this.buffer[this.at] !== 0xfe) return this.length();
    this.at += 9;
    return narrow(this.buffer.readBigUInt64LE(this.at - 8));
  }

  text(): string {
    const length = this.length();
    const { buffer, at: start } = this;
    const end = (this.at += length);
    let bits = this.end - start > SHORT_ROW ? 0x80 : 0;
    for (let at = start; at < end && bits < 0x80; at++) bits |= buffer[at]!;
    if (bits >= 0x80) return buffer.toString(undefined, start, end);
    this.#latin1 ??= latin1Of(buffer, (this.#latin1Start = start), this.end);
    return this.#latin1.slice(start - this.#latin1Start, end - this.#latin1Start);
  }

  /** A number in digits. Up to 15 of them are exact in a double, and so is their division by a power of ten. */
  numeral(isWhole: boolean): number | bigint {
    const length = this.length();
    const { buffer, at: start } = this;
    const end = (this.at += length);
    const isNegative = buffer[start] === MINUS;
    let value = 0;
    let scale = 0;
    let at = isNegative ? start + 1 : start;
    for (; at < end && length <= 15; at++) {
      const digit = buffer[at]! - 48;
      if (digit >= 0 && digit <= 9) {
        value = value * 10 + digit;
        scale *= 10;
      } else if (buffer[at] === POINT) scale = 1;
      else break;
    }
    if (isNegative) value = 0 - value;
    if (at === end) return scale === 0 ? value : value / scale;
    const text = buffer.toString('latin1', start, end);
    return isWhole ? narrow(BigInt(text)) : Number(text) + 0;
  }

  /** A copy, which does not keep the whole network buffer alive. */
  bytes(): Buffer {
    const length = this.length();
    return Buffer.from(this.buffer.subarray(this.at, (this.at += length)));
  }
}

export const narrow = (value: bigint): number | bigint => (Number.isSafeInteger(Number(value)) ? Number(value) : value);
