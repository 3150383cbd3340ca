import type { SqlSyntax } from './syntax';
import type { Span, Word } from './words';

/** One statement of a script, as far as its words alone tell. It has no `;` or comment around it. */
export interface Command extends Span {
  /** Never empty. */
  readonly words: readonly Word[];
  /** Its first keyword, in lower case. After `with …`, that of its main part. */
  readonly verb: string;
}

const MAIN_VERBS = new Set(['select', 'values', 'table', 'insert', 'replace', 'update', 'delete', 'merge']);
const ROUTINES = new Set(['function', 'procedure', 'trigger', 'event']);
/** After `end`, these close something other than a `begin`. */
const OTHER_BLOCKS = new Set(['if', 'case', 'loop', 'while', 'repeat', 'for']);
/** After `begin`, these show that it is a column's name. */
const AFTER_COLUMN = new Set([',', ')', '=', '<', '>', '.', ';', 'from', 'on', 'is', 'and', 'or']);

/** Cuts a script at each `;` that is outside parentheses, and outside the `begin … end` of a routine or a trigger. */
export function commandsOf(words: readonly Word[], syntax: SqlSyntax): Command[] {
  const commands: Command[] = [];
  let [first, blocks, isRoutine] = [0, 0, false];
  const finish = (end: number): void => {
    if (end > first) {
      const own = end - first === words.length ? words : words.slice(first, end);
      commands.push({ words: own, verb: verbOf(own), start: own[0]!.start, end: own.at(-1)!.end });
    }
    [first, isRoutine] = [end + 1, false];
  };
  for (let at = 0; at < words.length; at++) {
    const { key, depth } = words[at]!;
    if (depth > 0) continue;
    if (key === ';' && blocks === 0) finish(at);
    else if (key === 'begin') {
      const next = words[at + 1]?.key ?? ';';
      const isAtomic = isRoutine ? next === 'atomic' : next === 'not' && words[at + 2]?.key === 'atomic';
      if (isAtomic || ((isRoutine || blocks > 0) && syntax.grammar.routineBlocks && !AFTER_COLUMN.has(next))) blocks++;
    } else if (key === 'end' && blocks > 0) {
      const endsStatements = /^(?:;|begin|atomic)$/.test(words[at - 1]!.key);
      if (endsStatements && !OTHER_BLOCKS.has(words[at + 1]?.key ?? '')) blocks--;
    } else if (words[first]!.key === 'create' && ROUTINES.has(key)) isRoutine = true;
  }
  finish(words.length);
  return commands;
}

/** Whether anything follows a `;`, even one within a routine's body. */
export function holdsSeveral(words: readonly Word[]): boolean {
  return words.some(({ key }, at) => key !== ';' && words[at - 1]?.key === ';');
}

/** Whether this keyword stands outside all parentheses, and not as an alias. */
export function hasKeyword(words: readonly Word[], keyword: string): boolean {
  return words.some(({ key, depth }, at) => key === keyword && depth === 0 && words[at - 1]?.key !== 'as');
}

function verbOf(words: readonly Word[]): string {
  const at = words.findIndex(({ kind }) => kind === 'name');
  if (words[at]?.key !== 'with') return words[at]?.key ?? '';
  const { depth } = words[at];
  const main = words.find(
    (word, i) => i > at + 2 && word.depth === depth && MAIN_VERBS.has(word.key) && words[i - 1]!.key !== ',',
  );
  // With no verb at this depth, the main part is a query in parentheses.
  return main?.key ?? 'select';
}
