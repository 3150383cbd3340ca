import { Spool } from '../../spool';
import { Bytes } from './bytes';

const BLOCK_SIZE = 64 * 1024;
const HEADER = 4;

/** Keeps rows as the server sent them, each after its length, until a cursor's reader wants them. */
export class RowSpool {
  readonly #spool = new Spool();
  #block = Buffer.alloc(0);
  #length = 0;

  add({ buffer, at, end }: Bytes): void {
    const size = HEADER + end - at;
    if (this.#length + size > this.#block.length) {
      this.#flush();
      this.#block = Buffer.allocUnsafe(Math.max(BLOCK_SIZE, size));
    }
    buffer.copy(this.#block, this.#block.writeUInt32LE(end - at, this.#length), at, end);
    this.#length += size;
  }

  /** Call it once, when all are added. */
  *rows(): Generator<Bytes, void, undefined> {
    this.#flush();
    for (let block; (block = this.#spool.take());) {
      for (let at = 0; at < block.length;) {
        const start = at + HEADER;
        at = start + block.readUInt32LE(at);
        yield new Bytes(block, start, at);
      }
    }
  }

  close(): void {
    this.#spool.close();
  }

  #flush(): void {
    if (this.#length > 0) this.#spool.add(this.#block.subarray(0, this.#length));
    this.#length = 0;
  }
}
