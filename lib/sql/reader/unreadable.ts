/** Stops the reading of a statement. It never leaves the reader, and its message quotes none of the text. */
export class Unreadable extends Error {
  constructor(
    reason: string,
    readonly position: number,
  ) {
    super(reason);
  }
}
