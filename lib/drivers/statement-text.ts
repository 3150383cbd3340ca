import { BindingError } from '../base/errors';
import { holdsSeveral } from '../sql/reader/commands';
import type { SqlSyntax } from '../sql/reader/syntax';
import { wordsOf } from '../sql/reader/words';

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
}

const LITERAL_ESCAPES: Readonly<Record<string, string>> = { d: 'date', t: 'time', ts: 'timestamp' };

/**
 * Reads `?`, `??`, `{call}`, `{? = call}`, `{d}`, `{t}`, `{ts}`, `{oj}` and `{escape}`. Other braces stay, as a
 * `{fn}` does for `translateFunctions`.
 * It lexes, so cache the result by the text.
 */
export function readStatement(
  sql: string,
  syntax: SqlSyntax,
  { placeholders = true, typedLiterals = true }: Reading = {},
): StatementText {
  const words = wordsOf(sql, syntax);
  const keyAt = (index: number): string => words[index]?.key ?? '';
  const pieces: string[] = [];
  /** What takes the place of each open brace's `}`. */
  const closers: string[] = [];
  let call: StatementText['call'];
  let piece = '';
  let copied = 0;
  const replace = (first: number, last: number, text: string): void => {
    piece += sql.slice(copied, words[first]!.start) + text;
    copied = words[last]!.end;
  };

  for (let at = 0; at < words.length; at++) {
    const symbol = keyAt(at);
    if (symbol === '??') {
      replace(at, at, '?');
    } else if (symbol === '?' && placeholders) {
      replace(at, at, '');
      pieces.push(piece);
      piece = '';
    } else if (symbol === '}') {
      replace(at, at, closers.pop() ?? '}');
    } else if (symbol === '{') {
      const returns = keyAt(at + 1) === '?' && keyAt(at + 2) === '=' && keyAt(at + 3) === 'call';
      const keyword = returns ? 'call' : keyAt(at + 1);
      if (keyword === 'call' && at === 0) {
        const first = returns ? 4 : 2;
        let last = first;
        while (keyAt(last + 1) === '.') last += 2;
        if (words[last]?.kind !== 'name' && words[last]?.kind !== 'quotedName') {
          throw new BindingError('A {call …} needs the name of a procedure or function.');
        }
        call = { name: sql.slice(words[first]!.start, words[last]!.end), returns };
        replace(at, last, `${returns ? 'select' : 'call'} ${call.name}${keyAt(last + 1) === '(' ? '' : '()'}`);
        closers.push('');
        at = last;
      } else if (Object.hasOwn(LITERAL_ESCAPES, keyword) && words[at + 2]?.kind === 'string') {
        replace(at, ++at, typedLiterals ? ` ${LITERAL_ESCAPES[keyword]}` : ' ');
        closers.push(' ');
      } else if (keyword === 'oj' || keyword === 'escape') {
        replace(at, ++at, keyword === 'escape' ? ' escape' : ' ');
        closers.push(' ');
      } else closers.push('}');
    }
  }
  if (closers.includes('')) throw new BindingError('The {call … has no closing }.');
  pieces.push(piece + sql.slice(copied));
  const firstWord = words.find(({ kind }) => kind === 'name')?.key ?? '';
  return { pieces, call, verb: call?.returns ? 'select' : firstWord, several: holdsSeveral(words) };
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
