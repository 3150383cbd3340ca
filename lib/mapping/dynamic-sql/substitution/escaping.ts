import type { SqlToken } from '../../../sql/reader/lexer';
import type { SqlSyntax } from '../../../sql/reader/syntax';
import type { Literal } from './places';

const KEYWORDS = 'and|or|not|like|regexp|in|is|as|between|case|when|then|else|end|select|from|where|union|all|escape';
/** What can stand right before a string and make it a literal of another kind. */
const PREFIXES = String.raw`[nexb]|_\w+|binary|date|timestamp`;
const JOINT_START = new RegExp(String.raw`^(?:[\s,.;:)\]|+=<>!]|/\*|(?:${KEYWORDS})\b)`, 'i');
const JOINT_END = new RegExp(String.raw`(?:[\s,.([|+=<>]|\*/|\b(?:${KEYWORDS}|${PREFIXES}))$`, 'i');
/** LIKE's escapes, which MySQL leaves in a string under every setting. */
const LIKE_ESCAPES = /\\[%_]/g;
const DATA_VERBS = /^(?:select|values|insert|replace|update|delete|call|set|do)$/;
const BEFORE_OPERAND =
  /^(?:[(,=<>+|-]|select|distinct|where|and|or|not|like|rlike|regexp|between|case|when|then|else|binary)$/;

/**
 * Whether the value makes good SQL between its quotes as it stands, and so means something else once it is escaped:
 * `a','b` is two strings to Java, and `O''Brien` has been escaped already.
 */
export function isWrittenAsSql(value: string, { quote = '', backslashes }: SqlToken): boolean {
  if (!hasEscapes(quote)) return false;
  const bare = backslashes ? value.replace(/\\./gs, '_') : value;
  const parts = bare.split(quote);
  if (parts.length % 2 === 0 || (backslashes && bare.endsWith('\\'))) return false;
  if (parts.length > 1) return parts.every((part, i) => i % 2 === 0 || isJoint(part));
  const escaped = backslashes ? (value.match(/\\./gs) ?? []).map((pair) => pair[1]!) : [];
  return escaped.some((each) => each === '\\' || each === quote) && escaped.every((each) => `\\'"%_nr0`.includes(each));
}

/** Whether this could be the SQL between two strings. In prose, such as `it's Bob's`, a word touches one of the quotes. */
function isJoint(text: string): boolean {
  return text === '' || (JOINT_START.test(text) && JOINT_END.test(text));
}

/** Dollar quotes and brackets have none, so there a value can only be checked. */
const hasEscapes = (quote: string): boolean => /^['"`]$/.test(quote);

/** How the values in one pair of quotes are written, and what goes around the pair. */
export interface Spelling {
  readonly before: string;
  readonly after: string;
  readonly escape: (value: string) => string;
}

/**
 * A spelling that gives the values back whatever the server's settings say of backslashes. Undefined where there is
 * none. The token is in `sql`, which does not hold the values yet.
 */
export function spellingFor(
  values: readonly string[],
  sql: string,
  token: SqlToken,
  literal: Literal | undefined,
  { quotingSetting }: SqlSyntax,
): Spelling | undefined {
  const { quote = '', start, end, backslashes } = token;
  const plain = (value: string): string => (hasEscapes(quote) ? value.replaceAll(quote, quote + quote) : value);
  const doubled = (value: string): string => plain(value.replaceAll('\\', '\\\\'));
  const asItIs = { before: '', after: '', escape: plain };
  if (!literal || !hasEscapes(quote) || !values.some((value) => value.includes('\\'))) return asItIs;

  const { words, verb } = literal.command;
  const [previous, next] = [words[literal.at - 1], words[literal.at + 1]];
  const own = sql.slice(start, end);
  const isAlone = previous?.kind !== 'string' && next?.kind !== 'string';
  if (quotingSetting === undefined) return backslashes ? { ...asItIs, escape: doubled } : asItIs;
  if (quotingSetting === 'standard_conforming_strings') {
    if (!own.startsWith("'")) return { ...asItIs, escape: doubled };
    const hasPrefix = previous?.end === start && /^[nbx&]$/.test(previous.key);
    return isAlone && !hasPrefix && !own.includes('\\') ? { before: ' E', after: '', escape: doubled } : undefined;
  }
  if (!backslashes || !values.some((value) => value.replace(LIKE_ESCAPES, '').includes('\\'))) return asItIs;
  const isPath = previous?.key === '>' && /^[->]$/.test(words[literal.at - 2]?.key ?? '') && own[1] === '$';
  const isOperand = DATA_VERBS.test(verb) && BEFORE_OPERAND.test(previous?.key ?? '') && !isPath;
  if (!isAlone || !isOperand || own.includes('\\\\')) return undefined;
  // '\\' is one backslash, or two under NO_BACKSLASH_ESCAPES. Only then does this change anything: it halves each pair.
  return { before: ' replace(', after: String.raw`, '\\', left('\\', 1))`, escape: doubled };
}
