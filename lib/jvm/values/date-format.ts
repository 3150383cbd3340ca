import { Fault } from '../faults';

const pad = (value: number, width: number): string => String(value).padStart(width, '0');

function inWords(date: Date, part: 'month' | 'weekday' | 'timeZoneName', width: number): string {
  const parts = new Intl.DateTimeFormat('en-US', { [part]: width > 3 ? 'long' : 'short' }).formatToParts(date);
  return parts.find(({ type }) => type === part)!.value;
}

const LETTERS = new Map<string, (date: Date, width: number) => string>([
  ['y', (date, width) => pad(width === 2 ? date.getFullYear() % 100 : date.getFullYear(), width)],
  ['M', (date, width) => (width > 2 ? inWords(date, 'month', width) : pad(date.getMonth() + 1, width))],
  ['d', (date, width) => pad(date.getDate(), width)],
  ['H', (date, width) => pad(date.getHours(), width)],
  ['h', (date, width) => pad(date.getHours() % 12 || 12, width)],
  ['m', (date, width) => pad(date.getMinutes(), width)],
  ['s', (date, width) => pad(date.getSeconds(), width)],
  ['S', (date, width) => pad(date.getMilliseconds(), width)],
  ['a', (date) => (date.getHours() < 12 ? 'AM' : 'PM')],
  ['E', (date, width) => inWords(date, 'weekday', width)],
  ['z', (date, width) => inWords(date, 'timeZoneName', width)],
]);

/** Fills a SimpleDateFormat pattern, in English and in the process's time zone. */
export function formatDate(date: Date, pattern: string): string {
  if (Number.isNaN(date.getTime())) throw new Fault('the Date is invalid.');
  return pattern.replace(/'([^']*)'|([a-zA-Z])\2*/g, (run, quoted: string | undefined, letter: string) => {
    if (quoted !== undefined) return quoted || "'";
    const format = LETTERS.get(letter);
    if (!format) throw new Fault(`a date pattern may use only the letters ${[...LETTERS.keys()].join(' ')}.`);
    return format(date, run.length);
  });
}
