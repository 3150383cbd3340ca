import { closeSync, lstatSync, mkdirSync, openSync, readdirSync, rmSync } from 'node:fs';
import { hostname, tmpdir } from 'node:os';
import { join } from 'node:path';

/** The length of the stretches of time that are claimed, in milliseconds. */
export const WINDOW = 65_536;
/** A day's worth, so that a clock that is set back meets the claims that were made then. */
const WINDOWS_KEPT = 1320;

/**
 * Lets the processes and threads of a machine agree on who may use an identity during a window of time. A claim is an
 * empty file that only one of them can create. It is never given back, so a crash leaves nothing to repair.
 */
export class Claims {
  readonly #folder: string;

  constructor(parent = tmpdir()) {
    this.#folder = join(parent, `batisjs-ids-${hostname().replace(/\W/g, '_')}-${process.getuid?.() ?? 0}`);
  }

  /** Takes the first of these identities that is free. Throws if the folder can't be written. */
  takeOne(window: number, identities: Iterable<number>): number | undefined {
    const folder = join(this.#folder, String(window));
    const isNew = mkdirSync(folder, { recursive: true, mode: 0o700 }) !== undefined;
    const owner = lstatSync(this.#folder);
    if (!owner.isDirectory() || owner.uid !== (process.getuid?.() ?? owner.uid))
      throw new Error(`${this.#folder} is another user's`);
    if (isNew) this.#forgetBefore(window - WINDOWS_KEPT);
    for (const identity of identities) {
      try {
        closeSync(openSync(join(folder, String(identity)), 'wx'));
        return identity;
      } catch (error) {
        if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
      }
    }
    return undefined;
  }

  #forgetBefore(window: number): void {
    for (const name of readdirSync(this.#folder)) {
      if (/^\d+$/.test(name) && Number(name) < window)
        rmSync(join(this.#folder, name), { recursive: true, force: true });
    }
  }
}
