/** A line of a Java project. `file` is from the project's root. */
export interface Place {
  readonly file: string;
  readonly line: number;
}

/** Takes note of a class that the reader left out, or a file that it could not read. */
export interface ReadingFaults {
  add(topic: 'left-out' | 'unreadable', place: Place, what: string, advice: string): void;
}
