import { Refusal } from '../faults';
import type { TimeZone } from '../time/time-zone';
import { wallOf, type Wall } from './wall-clock';

const RUN = /'((?:[^']|'')*)'|([a-zA-Z])\2*|[^'a-zA-Z]+|'/g;

const pad = (value: number, width: number): string => String(value).padStart(width, '0');

function inWords(date: Date, part: 'month' | 'weekday' | 'timeZoneName', width: number, timeZone?: string): string {
  const options = { [part]: width > 3 ? 'long' : 'short', timeZone };
  return new Intl.DateTimeFormat('en-US', options).formatToParts(date).find(({ type }) => type === part)!.value;
}

type Letter = (wall: Wall, width: number) => string;

const year: Letter = (wall, width) => pad(width === 2 ? wall.getUTCFullYear() % 100 : wall.getUTCFullYear(), width);

const LETTERS: Readonly<Record<string, Letter>> = {
  y: year,
  M: (wall, width) => (width > 2 ? inWords(wall, 'month', width, 'UTC') : pad(wall.getUTCMonth() + 1, width)),
  d: (wall, width) => pad(wall.getUTCDate(), width),
  E: (wall, width) => inWords(wall, 'weekday', width, 'UTC'),
  H: (wall, width) => pad(wall.getUTCHours(), width),
  h: (wall, width) => pad(wall.getUTCHours() % 12 || 12, width),
  m: (wall, width) => pad(wall.getUTCMinutes(), width),
  s: (wall, width) => pad(wall.getUTCSeconds(), width),
  a: (wall) => (wall.getUTCHours() < 12 ? 'AM' : 'PM'),
};

/** A pattern's plain text, or a run of one letter. */
type Piece = string | { readonly letter: string; readonly width: number };

export function piecesOf(pattern: string): Piece[] {
  return [...pattern.matchAll(RUN)].map(([run, quoted, letter]) => {
    if (run === "'") throw new Refusal('a quote in the date pattern is never closed.');
    if (quoted !== undefined) return quoted.replaceAll("''", "'") || "'";
    return letter ? { letter, width: run.length } : run;
  });
}

function fill(wall: Wall, pattern: string, letters: Readonly<Record<string, Letter>>): string {
  const texts = piecesOf(pattern).map((piece) => {
    if (typeof piece === 'string') return piece;
    const write = letters[piece.letter];
    if (!write) throw new Refusal(`a date pattern may use only the letters ${Object.keys(letters).join(' ')}.`);
    return write(wall, piece.width);
  });
  return texts.join('');
}

/** Fills a SimpleDateFormat's pattern, in English. */
export function formatDate(date: Date, pattern: string, zone: TimeZone): string {
  if (Number.isNaN(date.getTime())) throw new Refusal('the Date is invalid.');
  return fill(wallOf(date, zone), pattern, {
    ...LETTERS,
    S: (wall, width) => pad(wall.getUTCMilliseconds(), width),
    z: (_, width) => inWords(date, 'timeZoneName', width),
  });
}

/** Fills a DateTimeFormatter's pattern of numbers. Its words would depend on the JVM's language. */
export function formatWall(wall: Wall, pattern: string): string {
  if (/MMM|[[\]{}#]|([dHhms])\1\1/.test(pattern.replace(/'[^']*'/g, ' ')) || wall.getUTCFullYear() < 1)
    throw new Refusal("the date pattern has a month's name, an optional part or too many digits.");
  const { y, M, d, H, h, m, s } = LETTERS as Record<'y' | 'M' | 'd' | 'H' | 'h' | 'm' | 's', Letter>;
  const S: Letter = (time, width) => pad(time.getUTCMilliseconds(), 3).padEnd(width, '0').slice(0, width);
  return fill(wall, pattern, { y, u: y, M, d, H, h, m, s, S });
}

const WIDTHS: Readonly<Record<string, number>> = { y: 4, u: 4, M: 2, d: 2, H: 2, m: 2, s: 2, S: 3 };

/** The numbers of a text, by their letters. Undefined unless each has just the digits that its letters ask for. */
export function readFields(text: string, pattern: string): Partial<Record<string, number>> | undefined {
  const fields: Record<string, number> = {};
  let at = 0;
  for (const piece of piecesOf(pattern)) {
    if (typeof piece !== 'string' && WIDTHS[piece.letter] !== piece.width)
      throw new Refusal('a date can be read only by yyyy, MM, dd, HH, mm, ss and SSS.');
    const part = text.slice(at, (at += typeof piece === 'string' ? piece.length : piece.width));
    if (typeof piece === 'string' ? part !== piece : !/^\d+$/.test(part) || at > text.length) return undefined;
    if (typeof piece !== 'string') fields[piece.letter === 'u' ? 'y' : piece.letter] = Number(part);
  }
  return at === text.length ? fields : undefined;
}
