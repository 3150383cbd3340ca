import { BindingError } from '../../errors';
import { tokenize } from '../../sql/reader/lexer';
import { sqliteDialect } from './dialect';

type Form = readonly [open: string, separator: string, close: string];

/** JDBC's functions that SQLite spells or means otherwise. Any other keeps its name, and SQLite refuses one that it lacks. */
const FORMS = new Map<string, Form>([
  ['log', ['ln(', ',', ')']],
  ['ucase', ['upper(', ',', ')']],
  ['lcase', ['lower(', ',', ')']],
  ['length', ['length(rtrim(', ',', '))']],
  // SQLite's own concat passes over a null, which JDBC's gives back.
  ['concat', ['((', ') || (', '))']],
]);

/** Turns each `{fn name(…)}` into SQLite's SQL. No argument moves, so the placeholders keep their order. */
export function translateFunctions(sql: string): string {
  if (!sql.includes('{')) return sql;
  const tokens = tokenize(sql, sqliteDialect.syntax).filter(({ kind }) => kind !== 'space' && kind !== 'comment');
  const textAt = (at: number): string => sql.slice(tokens[at]?.start ?? 0, tokens[at]?.end ?? 0).toLowerCase();
  /** For each open parenthesis, its form if it is a translated function's. */
  const open: (Form | undefined)[] = [];
  let [translated, copied, escapes] = ['', 0, 0];
  const replace = (first: number, last: number, text: string): void => {
    translated += sql.slice(copied, tokens[first]!.start) + text;
    copied = tokens[last]!.end;
  };
  for (let at = 0; at < tokens.length; at++) {
    const text = textAt(at);
    if (text === '{' && textAt(at + 1) === 'fn') {
      const form = textAt(at + 3) === '(' ? FORMS.get(textAt(at + 2)) : undefined;
      replace(at, (at += form ? 3 : 1), ` ${form?.[0] ?? ''}`);
      if (form) open.push(form);
      escapes++;
    } else if (text === '}' && escapes > 0) {
      replace(at, at, ' ');
      escapes--;
    } else if (text === '(') {
      open.push(undefined);
    } else if (text === ',' || text === ')') {
      const form = text === ',' ? open.at(-1) : open.pop();
      if (form) replace(at, at, form[text === ',' ? 1 : 2]);
    }
  }
  if (escapes > 0) throw new BindingError('A {fn … has no closing }.');
  return translated + sql.slice(copied);
}
