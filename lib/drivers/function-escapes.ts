import { BindingError } from '../base/errors';
import type { SqlSyntax } from '../sql/reader/syntax';
import { wordsOf } from '../sql/reader/words';

/** Gives a database's own SQL for one of JDBC's functions, or undefined to leave the call as it is written. */
export type SpellFunction = (name: string, args: readonly string[]) => string | undefined;

/** Turns each `{fn name(…)}` into plain SQL. Names reach `spell` in lower case. */
export function translateFunctions(sql: string, syntax: SqlSyntax, spell: SpellFunction): string {
  if (!sql.includes('{')) return sql;
  const words = wordsOf(sql, syntax);
  let at = 0;

  /** The text from `start` up to the first word that `ends` it, with its escapes translated. */
  const readUntil = (start: number, ends: (key: string, depth: number) => boolean): string => {
    let text = '';
    for (let word; (word = words[at]) && !ends(word.key, word.depth); at++) {
      if (word.key !== '{' || words[at + 1]?.key !== 'fn') continue;
      text += `${sql.slice(start, word.start)} ${readEscape()} `;
      start = words[at]!.end;
    }
    return text + sql.slice(start, words[at]?.start);
  };

  /** Reads from a `{fn` up to its `}`. */
  const readEscape = (): string => {
    const [name, open] = [words[at + 2], words[at + 3]];
    at += 3;
    const args: string[] = [];
    if (open?.key === '(') {
      if (words[at + 1]?.key === ')') at++;
      while (words[at] && words[at]!.depth >= open.depth && words[at]!.key !== ')')
        args.push(readUntil(words[at++]!.end, (key, depth) => depth <= open.depth + Number(key === ',')));
      at++;
    }
    const last = words[at - 1];
    const rest = name && last && readUntil(last.end, (_, depth) => depth < name.depth);
    if (!name || words[at]?.key !== '}') throw new BindingError('A {fn … has no closing }.');
    return (spell(name.key, args) ?? name.text + (open?.key === '(' ? `(${args.join()})` : '')) + rest!;
  };

  return readUntil(0, () => false);
}
