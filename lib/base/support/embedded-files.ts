import { basename, dirname, resolve } from 'node:path';

/** The text or bytes of files, by their paths from the working folder. */
type FileContents = Readonly<Record<string, string | Uint8Array>>;

/** The `files` option: files that a program carries within itself. They lie over those on the disk. */
export class EmbeddedFiles {
  readonly #contents = new Map<string, string | Uint8Array>();
  readonly #folders = new Map<string, Set<string>>();

  constructor(files: FileContents = {}) {
    for (const [name, content] of Object.entries(files)) {
      const file = resolve(name.replaceAll('\\', '/'));
      this.#contents.set(file, content);
      for (let path = file; path !== dirname(path); path = dirname(path)) {
        this.#folders.set(dirname(path), (this.#folders.get(dirname(path)) ?? new Set()).add(basename(path)));
      }
    }
  }

  isFile(path: string): boolean {
    return this.#contents.has(resolve(path));
  }

  isFolder(path: string): boolean {
    return this.#folders.has(resolve(path));
  }

  namesIn(folder: string): string[] {
    return [...(this.#folders.get(resolve(folder)) ?? [])];
  }

  read(path: string): Buffer | undefined {
    const content = this.#contents.get(resolve(path));
    return content === undefined ? undefined : Buffer.from(content);
  }

  /** Makes these the `embedded()` files while `read` runs, which must be synchronous. */
  during<T>(read: () => T): T {
    const before = current.files;
    current.files = this;
    try {
      return read();
    } finally {
      current.files = before;
    }
  }
}

const current = { files: new EmbeddedFiles() };

/** The files of the factory that is loading. */
export function embedded(): EmbeddedFiles {
  return current.files;
}
