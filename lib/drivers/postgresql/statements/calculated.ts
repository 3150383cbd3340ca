export const ARITHMETIC = /^[-+*/]$/;
/** They take a float as well as a numeric, and the server picks the float for a value of no type. */
const EXACT_ON_NUMERIC = /^(?:abs|round|ceil|ceiling|floor|trunc)$/;
/** They give one of their operands, as it is. */
const CHOOSERS = /^(?:coalesce|nullif|greatest|least)$/;
/** What stands before a parenthesis that only groups. */
const NO_FUNCTION = /^(?:[^\w"]|select|where|and|or|not|on|by|having|when|then|else|between|returning)$/;

/** Tells whether the value of the word at an index is computed with: in `a / ?`, `a / nullif(?, 0)` or `round(?)`. */
export function calculatedWords(words: readonly string[]): (at: number) => boolean {
  const textAt = (at: number): string => words[at] ?? '';
  // For each word, the index of the `(` or CASE that it is within. For each of those, the index of its end.
  const openers: (number | undefined)[] = [];
  const closers = new Map<number, number>();
  const open: number[] = [];
  words.forEach((text, at) => {
    if (text === ')' || (text === 'end' && textAt(open.at(-1) ?? -1) === 'case')) closers.set(open.pop() ?? -1, at);
    openers[at] = open.at(-1);
    if (text === '(' || text === 'case') open.push(at);
  });

  return (at) => {
    for (let [first, last] = [at, at]; ;) {
      const [before, after] = [textAt(first - 1), textAt(last + 1)];
      if (ARITHMETIC.test(before) || (ARITHMETIC.test(after) && textAt(last + 2) !== '>')) return true;
      const opener = openers[first];
      const isOperand = /^(?:[(,]|then|else)$/.test(before) && /^(?:[),]|when|else|end)$/.test(after);
      if (opener === undefined || !isOperand) return false;
      const name = textAt(opener) === 'case' ? '(' : textAt(opener - 1);
      if (EXACT_ON_NUMERIC.test(name)) return true;
      if (!CHOOSERS.test(name) && !NO_FUNCTION.test(name)) return false;
      [first, last] = [CHOOSERS.test(name) ? opener - 1 : opener, closers.get(opener) ?? words.length];
    }
  };
}
