/**
 * Java's source, to be shown to a reader. It is no string, so that it can't be searched by mistake: what code does is
 * read from its tree.
 */
export class Excerpt {
  readonly #text: string;

  constructor(text: string) {
    this.#text = text;
  }

  equals(other: Excerpt): boolean {
    return this.#text === other.#text;
  }

  slice(start?: number, end?: number): Excerpt {
    return new Excerpt(this.#text.slice(start, end));
  }

  onOneLine(): string {
    return this.#text.replace(/\s+/g, ' ');
  }

  toString(): string {
    return this.#text;
  }
}
