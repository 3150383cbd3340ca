import { ConfigurationError, type SourceLocation } from '../errors';

/** A file's text with its line ends made `\n`, which can say where an offset lies. */
export class SourceText {
  readonly text: string;
  readonly #lineStarts = [0];

  constructor(
    text: string,
    readonly file: string,
  ) {
    this.text = text.includes('\r') ? text.split('\r\n').join('\n').split('\r').join('\n') : text;
    for (let end = this.text.indexOf('\n'); end >= 0; end = this.text.indexOf('\n', end + 1)) {
      this.#lineStarts.push(end + 1);
    }
  }

  locate(offset: number): SourceLocation {
    const starts = this.#lineStarts;
    let low = 0;
    for (let high = starts.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if (starts[middle]! <= offset) low = middle;
      else high = middle - 1;
    }
    return { file: this.file, line: low + 1, column: offset - starts[low]! + 1 };
  }

  fail(offset: number, message: string, rule = 'malformed-xml'): never {
    throw new ConfigurationError([{ rule, message, location: this.locate(offset) }]);
  }
}
