const CODES = {
  bold: [1, 22],
  dim: [2, 22],
  red: [31, 39],
  green: [32, 39],
  yellow: [33, 39],
  cyan: [36, 39],
} as const;

export type Colors = Record<keyof typeof CODES, (text: string) => string>;

/** Colours for text that goes to `stream`. Off a terminal, or under NO_COLOR, they change nothing. */
export function colorsFor(stream: { readonly isTTY?: boolean }, env = process.env): Colors {
  const enabled = stream.isTTY === true && !env.NO_COLOR && env.TERM !== 'dumb';
  const entries = Object.entries(CODES).map(([name, [on, off]]) => [
    name,
    (text: string) => (enabled ? `\x1b[${on}m${text}\x1b[${off}m` : text),
  ]);
  return Object.fromEntries(entries) as Colors;
}
