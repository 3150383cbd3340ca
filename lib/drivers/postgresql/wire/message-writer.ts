import type { WireValue } from '../values/encode';

const NO_TYPES: readonly number[] = [];
const NO_VALUES: readonly WireValue[] = [];

/** The frontend messages of one round trip, in one buffer. pg's serializer makes a buffer and a write for each. */
export class MessageWriter {
  #bytes = Buffer.allocUnsafe(256);
  #length = 0;
  #messageStart = 0;

  get length(): number {
    return this.#length;
  }

  /** A whole round trip in the simple protocol. */
  query(sql: string): Buffer {
    return this.#open('Q').#cstring(sql).#close().#bytes.subarray(0, this.#length);
  }

  parse(statement: string, sql: string, types = NO_TYPES): this {
    this.#open('P').#cstring(statement).#cstring(sql).#int16(types.length);
    for (const type of types) this.#int32(type);
    return this.#close();
  }

  /** Results come as text. */
  bind(portal: string, statement: string, values = NO_VALUES): this {
    this.#open('B').#cstring(portal).#cstring(statement).#int16(values.length);
    for (const value of values) this.#int16(typeof value === 'string' ? 0 : 1);
    this.#int16(values.length);
    for (const value of values) this.#value(value);
    return this.#int16(0).#close();
  }

  describe(what: 'S' | 'P', name: string): this {
    return this.#open('D').#text(what).#cstring(name).#close();
  }

  execute(portal: string): this {
    return this.#open('E').#cstring(portal).#int32(0).#close();
  }

  /** Closing what does not exist is no error, and it works in a failed transaction. */
  close(what: 'S' | 'P', name: string): this {
    return this.#open('C').#text(what).#cstring(name).#close();
  }

  /** Runs SQL that has no parameters. */
  command(sql: string): this {
    return this.parse('', sql).bind('', '').execute('');
  }

  /** Ends the round trip with Sync. */
  finish(): Buffer {
    return this.#open('S').#close().#bytes.subarray(0, this.#length);
  }

  #open(code: string): this {
    this.#reserve(5);
    this.#bytes[this.#length] = code.charCodeAt(0);
    this.#messageStart = this.#length + 1;
    this.#length += 5;
    return this;
  }

  #close(): this {
    this.#setInt32(this.#messageStart, this.#length - this.#messageStart);
    return this;
  }

  #value(value: WireValue): void {
    const start = this.#int32(-1).#length;
    if (value === null) return;
    if (typeof value === 'string') this.#text(value);
    else {
      this.#reserve(value.length);
      this.#bytes.set(value, start);
      this.#length += value.length;
    }
    this.#setInt32(start - 4, this.#length - start);
  }

  #int16(value: number): this {
    this.#reserve(2);
    this.#length = this.#bytes.writeUInt16BE(value, this.#length);
    return this;
  }

  #int32(value: number): this {
    this.#reserve(4);
    this.#setInt32(this.#length, value);
    this.#length += 4;
    return this;
  }

  #setInt32(at: number, value: number): void {
    const bytes = this.#bytes;
    bytes[at] = value >> 24;
    bytes[at + 1] = value >> 16;
    bytes[at + 2] = value >> 8;
    bytes[at + 3] = value;
  }

  #cstring(text: string): this {
    this.#text(text).#reserve(1);
    this.#bytes[this.#length++] = 0;
    return this;
  }

  #text(text: string): this {
    this.#reserve(text.length < 1000 ? text.length * 3 : Buffer.byteLength(text));
    // Short ASCII is copied faster than a call into the encoder starts.
    if (text.length <= 32) {
      const bytes = this.#bytes;
      const start = this.#length;
      let at = 0;
      for (; at < text.length && text.charCodeAt(at) < 128; at++) bytes[start + at] = text.charCodeAt(at);
      if (at === text.length) {
        this.#length += at;
        return this;
      }
    }
    this.#length += this.#bytes.write(text, this.#length);
    return this;
  }

  #reserve(count: number): void {
    if (this.#length + count <= this.#bytes.length) return;
    const larger = Buffer.allocUnsafe(Math.max(this.#bytes.length * 2, this.#length + count + 256));
    this.#bytes.copy(larger, 0, 0, this.#length);
    this.#bytes = larger;
  }
}
