import { printable } from './words';

interface Output {
  readonly isTTY?: boolean;
  readonly columns?: number;
  write(text: string): unknown;
}

const REDRAW_MS = 80;
const LOG_MS = 3000;

/** Progress on stderr: one line that is redrawn on a terminal, and a line every few seconds in a log. */
export class Progress {
  readonly #output: Output;
  readonly #redraws: boolean;
  #shownAt: number;
  #drawn = false;

  constructor(output: Output = process.stderr, env = process.env) {
    this.#output = output;
    this.#redraws = output.isTTY === true && env.TERM !== 'dumb';
    this.#shownAt = this.#redraws ? 0 : Date.now();
  }

  update(work: string, done?: number, total?: number): void {
    if (Date.now() - this.#shownAt < (this.#redraws ? REDRAW_MS : LOG_MS)) return;
    this.#shownAt = Date.now();
    const amount = [done, total].filter((number) => number !== undefined).join('/');
    const line = printable(`${work} ${amount}`).replace(/\s+/g, ' ').trim();
    this.#output.write(this.#redraws ? `\r\x1b[K${line.slice(0, (this.#output.columns || 80) - 1)}` : `${line}\n`);
    this.#drawn = this.#redraws;
  }

  /** Takes the line away. Call it before printing anything else. */
  clear(): void {
    if (this.#drawn) this.#output.write('\r\x1b[K');
    this.#drawn = false;
  }
}
