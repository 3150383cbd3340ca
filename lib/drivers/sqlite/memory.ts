import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type Sqlite from 'better-sqlite3';
import { Handle } from './handle';
import { MEMORY } from './settings';

export const MEMORY_CONNECTIONS = 10;

/**
 * A database that lasts as long as its data source. SQLite's own `:memory:` belongs to one connection, on which one
 * session's transaction would stop all the others. So it is a temporary file that is never synced. Like SQLite's own
 * temporary files it loses its name once open, so that not even a killed process leaves it behind.
 */
export class MemoryDatabase {
  readonly #all: Handle[] = [];
  readonly #free: Handle[];
  #folder: string | undefined;

  constructor(open: (path: string) => Sqlite.Database) {
    try {
      this.#folder = mkdtempSync(join(tmpdir(), 'batisjs-memory-'));
      while (this.#all.length < MEMORY_CONNECTIONS) {
        const database = open(join(this.#folder, 'memory.db'));
        this.#all.push(new Handle(database));
        // The select makes the connection open the write-ahead log, before that file is unlinked.
        database.exec('pragma synchronous = off; pragma journal_mode = wal; select count(*) from sqlite_master');
      }
      this.#free = [...this.#all];
    } catch {
      // With nowhere to write, the sessions take turns on one connection.
      this.close();
      this.#all.push(new Handle(open(MEMORY)));
      this.#free = new Array<Handle>(MEMORY_CONNECTIONS).fill(this.#all[0]!);
    }
    this.#removeFolder();
  }

  take(): Handle {
    return this.#free.pop()!;
  }

  giveBack(handle: Handle): void {
    this.#free.push(handle);
  }

  close(): void {
    for (const { database } of this.#all.splice(0)) database.close();
    this.#removeFolder();
  }

  #removeFolder(): void {
    try {
      if (this.#folder) rmSync(this.#folder, { recursive: true, force: true });
      this.#folder = undefined;
    } catch {
      // Windows keeps a file's name until it is closed.
    }
  }
}
