import { randomBytes } from 'node:crypto';
import { open, unlink, type FileHandle } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { messageOf, SessionError } from '../../../errors';
import type { Cells, ResultSet } from '../../../types/columns';

/** Chunks that wait for their reader: the first in memory, and the rest in a temporary file that has no name. */
export class Spool {
  #first: ResultSet | undefined;
  #columns: ResultSet['columns'] | undefined;
  #file: FileHandle | undefined;
  /** The size of each chunk in the file. */
  readonly #sizes: number[] = [];
  #chunksRead = 0;
  #bytesRead = 0;

  async add(chunk: ResultSet): Promise<void> {
    if (!this.#columns) {
      this.#columns = chunk.columns;
      this.#first = chunk;
    } else if (chunk.rows.length > 0) {
      const bytes = serialize(chunk.rows);
      try {
        await (this.#file ?? (await this.#open())).appendFile(bytes);
      } catch (cause) {
        const advice = 'Point TMPDIR at a folder with room, or read the cursor within a transaction';
        throw new SessionError(`The cursor's rows can't be kept in a file (${messageOf(cause)}). ${advice}.`, {
          cause,
        });
      }
      this.#sizes.push(bytes.length);
    }
  }

  /** Undefined at the end. */
  async take(): Promise<ResultSet | undefined> {
    const first = this.#first;
    this.#first = undefined;
    const size = first ? undefined : this.#sizes[this.#chunksRead++];
    if (size === undefined) return first;
    const bytes = Buffer.alloc(size);
    for (let filled = 0; filled < size;) {
      const { bytesRead } = await this.#file!.read(bytes, filled, size - filled, this.#bytesRead + filled);
      if (bytesRead === 0) throw new SessionError("The file that holds the cursor's rows was cut short.");
      filled += bytesRead;
    }
    this.#bytesRead += size;
    return { columns: this.#columns!, rows: deserialize(bytes) as Cells[] };
  }

  async close(): Promise<void> {
    await this.#file?.close();
  }

  async #open(): Promise<FileHandle> {
    const path = join(tmpdir(), `batisjs-cursor-${randomBytes(12).toString('hex')}`);
    this.#file = await open(path, 'ax+', 0o600);
    await unlink(path);
    return this.#file;
  }
}
