import { randomBytes } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf, SessionError } from '../base/errors';

const MAX_IN_MEMORY = 4 * 1024 * 1024;

/**
 * Blocks of a cursor's rows that wait for their reader: the first few in memory, and the rest in a temporary file that
 * has no name. Where no file can be made, all stay in memory. Writing blocks the thread, so a fast server can't outrun it.
 */
export class Spool {
  /** Each block, or its size if it is in the file. */
  readonly #blocks: (Buffer | number | undefined)[] = [];
  /** Null if none can be made. */
  #file: number | null | undefined;
  #bytesAdded = 0;
  #blocksRead = 0;
  #position = 0;

  add(block: Buffer): void {
    this.#bytesAdded += block.length;
    if (this.#file === undefined && this.#bytesAdded > MAX_IN_MEMORY) this.#file = openNameless();
    if (typeof this.#file !== 'number') return void this.#blocks.push(block);
    try {
      writeFileSync(this.#file, block);
    } catch (cause) {
      throw new SessionError(
        `The cursor's rows can't be kept in a file (${messageOf(cause)}). Point TMPDIR at a folder with room.`,
        { cause },
      );
    }
    this.#blocks.push(block.length);
  }

  /** Undefined at the end. */
  take(): Buffer | undefined {
    const kept = this.#blocks[this.#blocksRead];
    if (kept === undefined) return undefined;
    this.#blocks[this.#blocksRead++] = undefined;
    if (typeof kept !== 'number') return kept;
    const block = Buffer.allocUnsafe(kept);
    for (let filled = 0; filled < kept;) {
      const count = readSync(this.#file!, block, filled, kept - filled, this.#position + filled);
      if (count === 0) throw new SessionError("The file that holds the cursor's rows was cut short.");
      filled += count;
    }
    this.#position += kept;
    return block;
  }

  close(): void {
    if (typeof this.#file === 'number') closeSync(this.#file);
    this.#file = null;
  }
}

function openNameless(): number | null {
  const path = join(tmpdir(), `batisjs-cursor-${randomBytes(12).toString('hex')}`);
  let file: number | undefined;
  try {
    file = openSync(path, 'ax+', 0o600);
    unlinkSync(path);
    return file;
  } catch {
    // With nowhere to write, the rows stay in memory.
    if (file !== undefined) closeSync(file);
    return null;
  }
}
