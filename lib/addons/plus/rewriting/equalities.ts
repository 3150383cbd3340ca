import type { Word } from '../../../sql/reader/words';

/** Words from the number `from`, up to but not including `to`. */
export interface WordRange {
  readonly from: number;
  readonly to: number;
}

/**
 * A comparison by `=` or `in`, or by their negation, of which a `?` is a whole side or an item of the list. One with JSON
 * does not count, since a JSON value keeps its type.
 */
export interface Equality extends WordRange {
  readonly isNegated: boolean;
  /** The numbers of those placeholders' words. */
  readonly placeholders: readonly number[];
  /** The other side, where it is one value. */
  readonly operand: WordRange | undefined;
}

/** No comparison reaches across these. */
const BOUNDARIES = new Set(
  `and or xor , select distinct from join left right inner cross natural on where group having order by limit union for
  as asc desc case when then else end`.split(/\s+/),
);
const COMPARING = /^(?:[=<>!]|in|not|is|like|rlike|regexp|between)$/;
const OPERATORS: Readonly<Record<string, 'equal' | 'negated'>> = {
  '=': 'equal',
  '<=>': 'equal',
  in: 'equal',
  '<>': 'negated',
  '!=': 'negated',
  notin: 'negated',
};

/** Finds them among the words of a statement, by the number of their first word. */
export function equalitiesIn(words: readonly Word[]): Map<number, Equality> {
  const found = new Map<number, Equality>();
  const search = (from: number, to: number): void => {
    let stretch: number[] = [];
    const finish = (end: number): void => {
      const equality = equalityOf(words, stretch, end);
      if (equality) found.set(equality.from, equality);
      stretch = [];
    };
    for (let at = from; at < to; at++) {
      const { key } = words[at]!;
      const end = key === '(' ? closerOf(words, at) : key === 'case' ? endOf(words, at) : at;
      if (end === at && isBoundary(words, at)) finish(at);
      else stretch.push(at);
      if (end > at) search(at + 1, end);
      at = end;
    }
    finish(to);
  };
  search(0, words.length);
  return found;
}

function closerOf(words: readonly Word[], open: number): number {
  let at = open + 1;
  while (words[at]!.depth > words[open]!.depth) at++;
  return at;
}

/** The END of a CASE. */
function endOf(words: readonly Word[], start: number): number {
  for (let [at, open] = [start, 0]; words[at] && words[at]!.depth >= words[start]!.depth; at++) {
    if (words[at]!.key === 'case') open++;
    else if (words[at]!.key === 'end' && --open === 0) return at;
  }
  return start;
}

function isBoundary(words: readonly Word[], at: number): boolean {
  const [before, key, next] = [words[at - 1]?.key, words[at]!.key, words[at + 1]?.key ?? ''];
  if (key === '&' || key === '|') return before === key || next === key;
  if (key === 'not') return before !== 'is' && (next === 'not' || next === '!' || !COMPARING.test(next));
  return BOUNDARIES.has(key) && !((key === 'left' || key === 'right') && next === '(');
}

/** `stretch` has the outermost words between two boundaries. Of what is in parentheses, it has only the `(`. */
function equalityOf(words: readonly Word[], stretch: readonly number[], to: number): Equality | undefined {
  // The `>` of JSON's `->` and `->>` compares nothing.
  const isArrow = (at: number): boolean =>
    words[at]!.key === '>' && (words[at - 1]?.key === '-' || (at > 0 && isArrow(at - 1)));
  const operator = stretch.filter((at) => COMPARING.test(words[at]!.key) && !isArrow(at));
  const name = operator.map((at) => words[at]!.key).join('');
  if (!Object.hasOwn(OPERATORS, name) || operator.at(-1)! - operator[0]! >= operator.length) return undefined;
  const [left, right] = [
    { from: stretch[0]!, to: operator[0]! },
    { from: operator.at(-1)! + 1, to },
  ];
  const givesJson = (at: number): boolean =>
    words[at]!.key === 'json_extract' || (isArrow(at) && words[at - 1]!.key === '-' && words[at + 1]?.key !== '>');
  if (stretch.some(givesJson)) return undefined;
  const lone = ({ from, to }: WordRange): number[] =>
    to === from + 1 && words[from]!.kind === 'placeholder' ? [from] : [];
  const isList = name.endsWith('in') || /^(?:any|all|some)$/.test(words[right.from]?.key ?? '');
  const [ofLeft, ofRight] = [lone(left), isList ? itemsIn(words, right) : lone(right)];
  if (ofLeft.length + ofRight.length === 0) return undefined;
  const operand = ofLeft.length === 0 ? left : ofRight.length === 0 && !isList ? right : undefined;
  return {
    from: left.from,
    to,
    isNegated: OPERATORS[name] === 'negated',
    placeholders: [...ofLeft, ...ofRight],
    operand,
  };
}

/** The placeholders that are whole items of a list in parentheses. */
function itemsIn(words: readonly Word[], { from, to }: WordRange): number[] {
  const items: number[] = [];
  if (/^(?:select|with)$/.test(words[from + 1]?.key ?? '')) return items;
  for (let at = from + 1; at < to - 1; at++) {
    const isWhole = /^[(,][,)]$/.test(words[at - 1]!.key + words[at + 1]!.key);
    if (words[at]!.kind === 'placeholder' && isWhole && words[at]!.depth === words[from]!.depth + 1) items.push(at);
  }
  return items;
}
