import type { AsyncResource } from 'node:async_hooks';
import type { RowTaker } from '../../../drivers/connection';
import type { ResultMapper } from '../../../mapping/results/result-mapper';
import type { Bounds, RowFolder } from '../../../mapping/results/row-folder';
import type { ResultSet } from '../../../mapping/types/columns';

/** Makes a select's objects from its first rows, while the server is still sending the rest. */
export class EarlyObjects implements RowTaker {
  taken = 0;
  readonly #folder: RowFolder;
  /** Kept for `finish`, since `take` runs in a socket's listener. */
  #failure: { readonly error: unknown } | undefined;

  constructor(
    readonly mapper: ResultMapper,
    bounds: Bounds,
    /** Type handlers and setters may read the caller's async context. */
    private readonly caller: AsyncResource,
  ) {
    this.#folder = mapper.folder(bounds);
  }

  take(part: ResultSet): boolean {
    try {
      if (!this.#failure && !this.caller.runInAsyncScope(() => this.mapper.foldPart(this.#folder, part))) return false;
    } catch (error) {
      this.#failure = { error };
    }
    this.taken += part.rows.length;
    return true;
  }

  /** All the objects, with those of the rows that were left. */
  finish(rest: ResultSet): unknown[] {
    if (this.#failure) throw this.#failure.error;
    this.mapper.foldPart(this.#folder, rest);
    this.#folder.end();
    return this.#folder.objects;
  }
}
