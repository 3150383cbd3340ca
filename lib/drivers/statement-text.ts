import { BindingError } from '../errors';
import { tokenize, type SqlSyntax, type SqlToken } from '../sql/lexer';

/** JDBC's SQL, with its escapes turned into plain SQL. */
export interface StatementText {
  /** The text around the placeholders: one piece more than there are placeholders. `??` has become `?`. */
  readonly pieces: readonly string[];
  /**
   * Set for `{call p(…)}`, whose pieces spell `call p(…)`, and for `{? = call f(…)}`, whose pieces spell
   * `select f(…)` and leave out the first `?`. Either way `name` is the routine's, as written.
   */
  readonly call: { readonly name: string; readonly returns: boolean } | undefined;
  /** The first word, in lower case. */
  readonly verb: string;
  /** More than one statement, going by the `;`s alone. */
  readonly several: boolean;
}

interface Reading {
  readonly placeholders?: boolean;
  readonly typedLiterals?: boolean;
  readonly keepsFunctions?: boolean;
}

const LITERAL_ESCAPES: Readonly<Record<string, string>> = { d: 'date', t: 'time', ts: 'timestamp' };
const isSignificant = (token: SqlToken): boolean => token.kind !== 'space' && token.kind !== 'comment';

/**
 * Reads `?`, `??`, `{call}`, `{? = call}`, `{d}`, `{t}`, `{ts}`, `{fn}`, `{oj}` and `{escape}`. Other braces stay.
 * A `{fn}` only loses its braces, or under `keepsFunctions` stays for the driver to translate.
 * It lexes, so cache the result by the text.
 */
export function readStatement(
  sql: string,
  syntax: SqlSyntax,
  { placeholders = true, typedLiterals = true, keepsFunctions = false }: Reading = {},
): StatementText {
  const tokens = tokenize(sql, syntax).filter(isSignificant);
  const textAt = (index: number): string => (tokens[index] ? sql.slice(tokens[index].start, tokens[index].end) : '');
  const pieces: string[] = [];
  /** What takes the place of each open brace's `}`. */
  const closers: string[] = [];
  let call: StatementText['call'];
  let piece = '';
  let copied = 0;
  let several = false;
  const replace = (first: number, last: number, text: string): void => {
    piece += sql.slice(copied, tokens[first]!.start) + text;
    copied = tokens[last]!.end;
  };

  for (let at = 0; at < tokens.length; at++) {
    if (tokens[at]!.kind !== 'symbol') continue;
    const symbol = textAt(at);
    if (symbol === '?') {
      if (sql[tokens[at]!.end] === '?') replace(at, ++at, '?');
      else if (placeholders) {
        replace(at, at, '');
        pieces.push(piece);
        piece = '';
      }
    } else if (symbol === ';') {
      several ||= at + 1 < tokens.length && textAt(at + 1) !== ';';
    } else if (symbol === '}') {
      replace(at, at, closers.pop() ?? '}');
    } else if (symbol === '{') {
      const returns = textAt(at + 1) === '?' && textAt(at + 2) === '=' && textAt(at + 3).toLowerCase() === 'call';
      const keyword = returns ? 'call' : textAt(at + 1).toLowerCase();
      if (keyword === 'call' && at === 0) {
        const first = returns ? 4 : 2;
        let last = first;
        while (textAt(last + 1) === '.') last += 2;
        if (tokens[last]?.kind !== 'word' && tokens[last]?.kind !== 'quotedName') {
          throw new BindingError('A {call …} needs the name of a procedure or function.');
        }
        call = { name: sql.slice(tokens[first]!.start, tokens[last]!.end), returns };
        replace(at, last, `${returns ? 'select' : 'call'} ${call.name}${textAt(last + 1) === '(' ? '' : '()'}`);
        closers.push('');
        at = last;
      } else if (Object.hasOwn(LITERAL_ESCAPES, keyword) && tokens[at + 2]?.kind === 'string') {
        replace(at, ++at, typedLiterals ? ` ${LITERAL_ESCAPES[keyword]}` : ' ');
        closers.push(' ');
      } else if ((keyword === 'fn' && !keepsFunctions) || keyword === 'oj' || keyword === 'escape') {
        replace(at, ++at, keyword === 'escape' ? ' escape' : ' ');
        closers.push(' ');
      } else closers.push('}');
    }
  }
  if (closers.includes('')) throw new BindingError('The {call … has no closing }.');
  pieces.push(piece + sql.slice(copied));
  const firstWord = textAt(tokens.findIndex((token) => token.kind === 'word')).toLowerCase();
  return { pieces, call, verb: call?.returns ? 'select' : firstWord, several };
}

/** Refuses a `#{}` inside quotes or a comment, and a `?` that no `#{}` made. */
export function checkValueCount({ pieces, call }: StatementText, count: number): void {
  const wanted = pieces.length - (call?.returns ? 0 : 1);
  if (wanted === count) return;
  const advice =
    wanted < count
      ? "A #{} inside quotes or a comment is not a placeholder: write concat('%', #{x}, '%'), not '%#{x}%'."
      : 'Write ?? for a question mark that is not a placeholder.';
  throw new BindingError(`The SQL has ${wanted} placeholder(s), but the mapper gave ${count} value(s). ${advice}`);
}
