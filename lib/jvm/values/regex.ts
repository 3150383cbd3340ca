import { Fault, Refusal } from '../faults';

const POSIX_CLASSES = new Map(
  Object.entries({
    ...{ Lower: 'a-z', Upper: 'A-Z', Alpha: 'a-zA-Z', Digit: '0-9', Alnum: 'a-zA-Z0-9', XDigit: '0-9a-fA-F' },
    ...{ Punct: '!-\\/:-@\\[-`\\{-~', Blank: ' \\t', Space: ' \\t-\\r', ASCII: '\\x00-\\x7f' },
  }),
);
const SHORTHANDS = new Map(Object.entries({ s: ' \\t-\\r', h: ' \\t\\u00a0\\u2000-\\u200a\\u3000' }));
const LINE_ENDS = '\\n\\r\\u0085\\u2028\\u2029';
/** Java's end of the text may come before a last line break. */
const END = `(?:(?![^])|(?=\\r\\n(?![^]))|(?!(?<=\\r)\\n)(?=[${LINE_ENDS}](?![^])))`;
/** Up to Java 18, a word's edge counts the letters and digits of every script. */
const WORD = '[\\p{L}\\p{Nd}_]';
const EDGE = `(?<=${WORD})(?!${WORD})|(?<!${WORD})(?=${WORD})`;
const ANCHORS = new Map(
  Object.entries({ A: '(?<![^])', z: '(?![^])', Z: END, S: '[^ \\t-\\r]', b: `(?:${EDGE})`, B: `(?!${EDGE})` }),
);

const literally = (text: string): string =>
  text.replace(/\W/gu, (character) => `\\u{${character.codePointAt(0)!.toString(16)}}`);

function unsupported(): Fault {
  return new Refusal('the regular expression is malformed, or uses syntax that only Java has, such as a++ or [a&&b].');
}

/** Rewrites Java's syntax for the `u` flag, under which JavaScript refuses what it does not know. */
function translate(pattern: string, flags: string): string {
  let inClass = false;
  const members = (set: string): string => (inClass ? set : `[${set}]`);
  return pattern.replace(/\\Q[^]*?(?:\\E|$)|\\[pP]\{\w+\}|\\[^]|\{\d+(?:,\d*)?\}|&&|[[\]}$.^]/gu, (piece) => {
    if (piece === '[' || piece === '&&') {
      if (inClass) throw unsupported();
      inClass = piece === '[';
    } else if (piece === ']' && inClass) inClass = false;
    else if (piece === ']' || piece === '}') return literally(piece);
    else if (piece === '$' && !inClass && !flags.includes('m')) return END;
    // No line starts at the end of the text, or between \r and \n.
    else if (piece === '^' && !inClass && flags.includes('m')) return '(?:^(?=[^])(?<!\\r(?=\\n)))';
    else if (piece === '.' && !inClass && !flags.includes('s')) return `[^${LINE_ENDS}]`;
    if (!piece.startsWith('\\')) return piece;

    const escaped = piece.slice(1);
    if (escaped.startsWith('Q')) return literally(escaped.slice(1).replace(/\\E$/, ''));
    if (!/^[a-z\d]/i.test(escaped)) return literally(escaped);
    if (escaped === 'v') throw unsupported();
    const set = escaped.startsWith('p{') ? POSIX_CLASSES.get(escaped.slice(2, -1)) : SHORTHANDS.get(escaped);
    if (set !== undefined) return members(set);
    return (inClass ? undefined : ANCHORS.get(escaped)) ?? piece.replace(/\{Is(?=\w{3})/, '{Script=');
  });
}

function compile(pattern: string, flags: string, wrap = (source: string) => source): RegExp {
  const prefix = /^(?:\(\?[ims]+\))*/.exec(pattern)![0];
  const inline = [...new Set(prefix.match(/[ims]/g))].join('');
  if (inline.includes('i') && /(?![\0-\x7f])\p{Cased}/u.test(pattern))
    throw new Refusal('the regular expression ignores case, which Java does for English letters alone.');
  try {
    return new RegExp(wrap(translate(pattern.slice(prefix.length), inline)), `u${flags}${inline}`);
  } catch {
    // The SyntaxError quotes the pattern, which may be a parameter.
    throw unsupported();
  }
}

export function matchWhole(text: string, pattern: string): RegExpExecArray | undefined {
  return compile(pattern, 'y', (source) => `(?:${source})(?![^])`).exec(text) ?? undefined;
}

export const matches = (text: string, pattern: string): boolean => matchWhole(text, pattern) !== undefined;

export function* matchAll(text: string, pattern: string): Generator<RegExpExecArray, undefined> {
  for (const match of text.matchAll(compile(pattern, 'g'))) {
    // V8 may find an end of the text between the halves of a character.
    if (match[0] === '' && text.codePointAt(match.index - 1)! > 0xffff) continue;
    yield match;
    if (match[0] === '' && text.codePointAt(match.index)! > 0xffff)
      throw new Refusal('the regular expression matches no text before a character that Java would cut in two.');
  }
}

export function replace(text: string, pattern: string, replacement: string, most = Infinity): string {
  let result = '';
  let end = 0;
  for (const match of matchAll(text, pattern)) {
    if (most-- === 0) break;
    result += text.slice(end, match.index) + expand(replacement, match);
    end = match.index + match[0].length;
  }
  return result + text.slice(end);
}

export function expand(replacement: string, match: RegExpExecArray): string {
  return replacement.replace(/\\[^]?|\$(?:\{\w+\}|\d{1,2})?/g, (piece) => {
    const rest = piece.slice(1);
    if (piece.startsWith('\\') && rest) return rest;
    if (match.groups && rest.slice(1, -1) in match.groups) return match.groups[rest.slice(1, -1)] ?? '';
    const group = Number(rest) < match.length ? rest : rest.slice(0, 1);
    if (group && Number(group) < match.length) return (match[Number(group)] ?? '') + rest.slice(group.length);
    throw new Fault('the replacement names a group that is not there. Put a backslash before a plain $ or \\.');
  });
}

/** Java's `split`: groups are not kept, and without a limit neither are empty parts at the end. */
export function split(text: string, pattern: string, limit: number): string[] {
  const parts: string[] = [];
  let start = 0;
  for (const match of matchAll(text, pattern)) {
    if (parts.length === limit - 1) break;
    if (match.index === 0 && match[0] === '') continue;
    parts.push(text.slice(start, match.index));
    start = match.index + match[0].length;
  }
  if (parts.length === 0) return [text];
  parts.push(text.slice(start));
  while (limit === 0 && parts.at(-1) === '') parts.pop();
  return parts;
}
