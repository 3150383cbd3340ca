import { Memo } from '../../base/support/memo';
import { decimalText } from '../../jvm/types/decimal-text';
import type { Parameter } from '../../mapping/types/parameter';
import { sqliteDialect } from '../../sql/dialects/sqlite';
import { wordsOf } from '../../sql/reader/words';
import { weighStatement } from '../statement-cache';

// SQLite has no decimals. Text keeps every digit in a TEXT column, but it is greater than any number, and '2' divides as
// an integer. So a decimal is bound as text, and cast to a number where the statement computes with it.

interface Site {
  /** Where the `?` is. */
  readonly offset: number;
  readonly isComputed: boolean;
}

const ARITHMETIC = new Set(['+', '-', '*', '/', '%']);
const ORDER = new Set(['<', '>', '<=', '>=', 'between']);
const EQUALITY = new Set(['=', '==', '!=', '<>']);
/** Functions that compare their arguments. */
const COMPARING = new Set(['min', 'max', 'nullif']);
/** Functions that give one argument as it is, which is computed with if their result is. */
const CHOOSING = new Set(['coalesce', 'ifnull', 'iif']);
/** A REAL holds this many digits exactly. */
const REAL_DIGITS = 15;

const sitesBySql = new Memo<readonly Site[]>();

/** Casts each decimal parameter that the statement computes with or compares. */
export function castDecimals(sql: string, parameters: readonly Parameter[]): string {
  if (!parameters.some(({ type }) => type === 'decimal')) return sql;
  const sites = sitesBySql.get(sql) ?? sitesBySql.set(sql, sitesIn(sql), weighStatement(sql));
  let [cast, copied] = ['', 0];
  sites.forEach(({ offset, isComputed }, at) => {
    const parameter = parameters[at];
    if (!isComputed || parameter?.type !== 'decimal') return;
    const whole = decimalText(parameter.value).replace(/^-|\..*/g, '');
    cast += `${sql.slice(copied, offset)} cast(? as ${whole.length > REAL_DIGITS ? 'numeric' : 'real'})`;
    copied = offset + 1;
  });
  return cast + sql.slice(copied);
}

/** A word, or an operator of two characters, with its place in the expression. */
interface Term {
  readonly text: string;
  readonly offset: number;
  readonly isName: boolean;
  /** The parenthesis or `case` that it stands in, by its place among the words. */
  readonly group: number | undefined;
  /** For a parenthesis or `case`, the place of its end. */
  end?: number;
}

function termsOf(sql: string): Term[] {
  const words: Term[] = [];
  const groups: number[] = [];
  for (const { kind, key: text, start } of wordsOf(sql, sqliteDialect.syntax)) {
    const last = words.at(-1);
    if (
      kind === 'symbol' &&
      last?.text &&
      last.offset === start - 1 &&
      (ORDER.has(last.text + text) || EQUALITY.has(last.text + text))
    ) {
      words[words.length - 1] = { ...last, text: last.text + text };
      continue;
    }
    const innermost = words[groups.at(-1) ?? -1];
    if (innermost?.text === (text === ')' ? '(' : text === 'end' ? 'case' : ''))
      words[groups.pop()!]!.end = words.length;
    const isName = kind === 'quotedName' || (kind === 'name' && text !== 'end');
    words.push({ text, offset: start, isName, group: groups.at(-1) });
    if (text === '(' || text === 'case') groups.push(words.length - 1);
  }
  return words;
}

function sitesIn(sql: string): Site[] {
  const words = termsOf(sql);
  const textAt = (at: number): string => words[at]?.text ?? '';

  /** A column converts what it is to equal, and so does what is assigned to it. `step` is the way to look. */
  const isColumn = (from: number, step: 1 | -1): boolean => {
    let at = from;
    while (words[at]?.isName && textAt(at + step) === '.') at += 2 * step;
    const beyond = textAt(at + step);
    return words[at]?.isName === true && !ARITHMETIC.has(beyond) && !(step === 1 && beyond === '(');
  };

  const endsBetween = (and: number): boolean => {
    const { group } = words[and]!;
    for (let at = and - 1; at > (group ?? -1); at--) {
      if (words[at]!.group === group && ['and', 'between'].includes(textAt(at))) return textAt(at) === 'between';
    }
    return false;
  };

  /** For the expression whose first and last words these are. */
  const isComputed = (first: number, last: number): boolean => {
    const [before, after] = [textAt(first - 1), textAt(last + 1)];
    if (before === '|' || after === '|') return false;
    if ([before, after].some((text) => ARITHMETIC.has(text) || ORDER.has(text))) return true;
    if ((after === 'not' && textAt(last + 2) === 'between') || (before === 'and' && endsBetween(first - 1)))
      return true;
    if (EQUALITY.has(before)) return !isColumn(first - 2, -1);
    if (EQUALITY.has(after)) return !isColumn(last + 2, 1);
    const { group } = words[first]!;
    const end = words[group ?? -1]?.end;
    if (group === undefined || end === undefined) return false;
    if (textAt(group) === 'case') return isComputed(group, end);
    const name = textAt(group - 1);
    if (COMPARING.has(name)) return true;
    if (CHOOSING.has(name)) return isComputed(group - 1, end);
    return first === group + 1 && last === end - 1 && isComputed(group, end);
  };

  return words.flatMap(({ text, offset }, at) => (text === '?' ? { offset, isComputed: isComputed(at, at) } : []));
}
