import { BindingError } from '../../../base/errors';
import { tokenize } from '../../../sql/reader/lexer';
import type { SqlSyntax } from '../../../sql/reader/syntax';
import { wordsOf } from '../../../sql/reader/words';
import { HIDDEN } from '../../scrub';
import type { Literal } from './literals';

/** What would run into a literal after it or before it, and make one token of the two. */
const JOINS_NEXT = /(?:[\w$'".\\\u0080-\uffff]|[^'"`]@|\de[+-]|\*!)$/i;
const JOINS_PREVIOUS = /^[\w$'".\u0080-\uffff]/;

/**
 * Backslashes that would escape the quote after them, if the server read the text otherwise than expected: with escapes
 * when it is thought to have none, or in a character set such as GBK, which can swallow the first of a doubled pair.
 */
const RISKY_UNESCAPED = /(?<!\\)(\\+)(?='|$)/;
const RISKY_ESCAPED = /(?<=[\u0080-\uffff])(\\+)(?='|$)/;

const SHOWN_LENGTH = 80;

/**
 * A statement's text, with a gap for each value. The session's mode decides only how many backslashes a string gets.
 * Where a literal ends is the same under every `sql_mode` and character set.
 */
export class Template {
  readonly #pieces: readonly string[];
  readonly #syntax: SqlSyntax;

  constructor(pieces: readonly string[], syntax: SqlSyntax) {
    const last = pieces.length - 1;
    if (last > 0) checkGaps(pieces.join('?'), syntax);
    this.#syntax = syntax;
    // Spaces go only where they are needed: one after `--` would start a comment.
    this.#pieces = pieces.map((piece, at) => {
      const before = at > 0 && (JOINS_PREVIOUS.test(piece) || (piece === '' && at < last));
      return (before ? ' ' : '') + piece + (at < last && JOINS_NEXT.test(piece.slice(-3)) ? ' ' : '');
    });
  }

  fill(literals: readonly Literal[]): string {
    const pieces = this.#pieces;
    let sql = pieces[0]!;
    for (let at = 1; at < pieces.length; at++) sql += this.#spell(literals[at - 1]!, at) + pieces[at]!;
    return sql;
  }

  /** A part of the filled text that the server has quoted, with `?` in place of each value. */
  withoutValues(quoted: string, literals: readonly Literal[]): string {
    // The server cuts the quote short, and replaces the characters that its messages can't hold.
    const start = quoted.replace(/\.\.\.$/, '').replace(/[^ ->@-~\s].*/s, '');
    let skipped = start === '' ? -1 : this.fill(literals).indexOf(start);
    if (skipped < 0) return quoted && HIDDEN;
    let at = 0;
    while (skipped > 0 && skipped >= this.#pieces[at]!.length) {
      const length = this.#pieces[at]!.length + this.#spell(literals[at]!, at + 1).length;
      if (skipped < length) break;
      skipped -= length;
      at++;
    }
    const rest = [this.#pieces[at]!.slice(skipped), ...this.#pieces.slice(at + 1, at + SHOWN_LENGTH)];
    return rest.join('?').slice(0, SHOWN_LENGTH);
  }

  /** `next` is the index of the piece that follows. */
  #spell({ kind, value }: Literal, next: number): string {
    if (kind === 'bytes') return `x'${Buffer.from(value.buffer, value.byteOffset, value.length).toString('hex')}'`;
    if (kind !== 'string') return String(value);
    if (!/['\\]/.test(value)) return `'${value}'`;
    const { backslashEscapes } = this.#syntax;
    const quote = (text: string): string => `'${text.replace(backslashEscapes ? /['\\]/g : /'/g, '$&$&')}'`;
    const parts = value.split(backslashEscapes ? RISKY_ESCAPED : RISKY_UNESCAPED);
    if (parts.length === 1) return quote(value);
    // SEPARATOR takes no function. It does take hexadecimal, which is safe for ASCII whatever the column's character set.
    if (/\bseparator\s*$/i.test(this.#pieces[next - 1]!) && !/[\u0080-\uffff]/.test(value)) {
      return this.#spell({ kind: 'bytes', value: Buffer.from(value) }, next);
    }
    if (!this.#touchesString(next)) {
      // left('\\', 1) is one backslash in both modes, and keeps a literal's collation, which hexadecimal would not.
      const terms = parts.map((part, at) => (at % 2 ? `left('${part}${part}',${part.length})` : part && quote(part)));
      return `concat(${terms.filter(Boolean).join()})`;
    }
    if (backslashEscapes) return parts.filter(Boolean).map(quote).join(' ');
    throw new BindingError(
      `Parameter ${next} has a backslash at its end or before a quote, which can't be written next to another string ` +
        "under NO_BACKSLASH_ESCAPES. Write concat('%', #{x}, '%'), not '%' #{x} '%'.",
    );
  }

  /** The server joins strings that stand side by side, but only literal ones. */
  #touchesString(next: number): boolean {
    const before = wordsOf(this.#pieces[next - 1]!, this.#syntax).at(-1)?.text ?? (next > 1 ? "'" : '');
    const after = wordsOf(this.#pieces[next]!, this.#syntax)[0]?.text ?? (next < this.#pieces.length - 1 ? "'" : '');
    const opening = this.#syntax.doubleQuotedStrings ? /^['"]/ : /^'/;
    return opening.test(before) || opening.test(after);
  }
}

/** Refuses a text in which some servers would find a gap inside a string or a comment. */
function checkGaps(sql: string, syntax: SqlSyntax): void {
  if (!/\/\*(?:M?!|\+)|\$|]]/.test(sql)) return;
  for (const { kind, start, end, quote, unclosed, executable } of tokenize(sql, { ...syntax, dollarQuotes: true })) {
    const text = sql.slice(start, end);
    const isUnclear =
      kind === 'comment'
        ? (executable === 'conditional' || text.startsWith('/*+')) && !endsEitherWay(text.slice(2, -2), syntax)
        : quote === ']'
          ? sql[end] === ']'
          : quote?.startsWith('$') && !unclosed;
    if (isUnclear) {
      throw new BindingError(
        `Servers differ on where the part that starts with ${text.slice(0, 3)} ends, so no value can safely go into ` +
          'this SQL. Close each quote within a /*! */ or /*+ */ and put no comment in it, and use no $$ or ]].',
      );
    }
  }
}

/** A server runs an executable comment or skips it, by its version. It must end at the same place either way. */
function endsEitherWay(inside: string, syntax: SqlSyntax): boolean {
  const tokens = tokenize(inside, syntax);
  return !`${inside}*`.includes('/*') && tokens.every(({ kind, unclosed }) => kind !== 'comment' && !unclosed);
}
