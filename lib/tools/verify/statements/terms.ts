import { Memos } from '../../../base/support/memo';
import type { SqlSyntax } from '../../../sql/reader/syntax';
import { wordsOf, type Word } from '../../../sql/reader/words';

/** A word of a statement, in the spelling in which it is compared. */
export interface Term {
  readonly text: string;
  readonly kind: Word['kind'];
  readonly depth: number;
  /** For a placeholder, the index of its value. */
  readonly value: number | undefined;
}

/** JSqlParser, through which Java's plugins pass a statement, prints these in capitals. A name's case may matter. */
const KEYWORDS: ReadonlySet<string> = new Set(
  `select distinct all as from where and or xor not in is null true false like ilike rlike regexp escape between exists any
  some case when then else end join inner left right full outer cross natural straight_join on using group by having order
  asc desc nulls first last limit offset fetch next rows row only union intersect except minus with recursive insert into
  values value default update set delete replace ignore duplicate key conflict do nothing returning for share nowait skip
  locked of interval cast convert over partition range preceding following unbounded current separator group_concat count
  div mod binary collate force use index lateral filter within extract trim leading trailing both truncate table rollup
  current_timestamp current_date current_time array match against top similar to`.split(/\s+/),
);

const known = new Memos<SqlSyntax, readonly Term[]>();

/** Leaves out what can't change a statement's meaning: spaces, comments, the case of keywords, and idle parentheses. */
export function termsOf(sql: string, syntax: SqlSyntax): readonly Term[] {
  const memo = known.of(syntax);
  return memo.get(sql) ?? memo.set(sql, read(sql, syntax), 200 + 30 * sql.length);
}

function read(sql: string, syntax: SqlSyntax): Term[] {
  const words = wordsOf(sql, syntax);
  while (words.at(-1)?.key === ';') words.pop();
  const idle = idleParentheses(words);
  let [values, depth] = [0, 0];
  return words
    .filter((word) => !idle.has(word))
    .map(({ kind, text, key }) => ({
      kind,
      text: KEYWORDS.has(key) ? key : text,
      depth: key === '(' ? depth++ : key === ')' ? --depth : depth,
      value: kind === 'placeholder' ? values++ : undefined,
    }));
}

const BEFORE_CONDITION = /^(where|and|on|having)$/;
const AFTER_CONDITION = /^(and|\)|group|order|having|limit|for|union|where|left|right|inner|join)$/;
/** What binds less tightly than AND, or makes the parentheses a subquery's or a row's. */
const NEEDS_PARENTHESES = /^(or|xor|\||,|select|with|:)$/;

/** Those around a condition, or around several that AND joins, that is itself joined by AND alone. */
function idleParentheses(words: readonly Word[]): Set<Word> {
  const idle = new Set<Word>();
  const open: { at: number; isIdle: boolean; startsCondition: boolean; inBetween: boolean }[] = [];
  let level = { at: -1, isIdle: false, startsCondition: false, inBetween: false };
  words.forEach(({ key }, at) => {
    if (key === '(') {
      open.push(level);
      level = { at, isIdle: level.startsCondition, startsCondition: level.startsCondition, inBetween: false };
      return;
    }
    if (key === ')' && open.length > 0) {
      const next = words[at + 1];
      if (level.isIdle && (!next || AFTER_CONDITION.test(next.key))) idle.add(words[level.at]!).add(words[at]!);
      level = open.pop()!;
    } else if (NEEDS_PARENTHESES.test(key)) level.isIdle = false;
    level.startsCondition = BEFORE_CONDITION.test(key) && !level.inBetween;
    if (key === 'between' || key === 'and') level.inBetween = key === 'between';
  });
  return idle;
}

/** The index of the first term that differs, or -1. */
export function firstUnequal(a: readonly Term[], b: readonly Term[]): number {
  if (a === b) return -1;
  const at = a.findIndex(({ text }, i) => text !== b[i]?.text);
  return at < 0 && b.length > a.length ? a.length : at;
}

export const countOf = (terms: readonly Term[], text: string): number =>
  terms.reduce((count, term) => count + Number(term.text === text), 0);

/** The text around one term. */
export function excerpt(terms: readonly Term[], at: number): string {
  const [from, to] = [Math.max(0, at - 10), at + 16];
  const text = terms
    .slice(from, to)
    .map((term) => term.text)
    .join(' ')
    .replace(/ ([,.)])|([(.]) /g, '$1$2')
    .replace(/\. /g, '.')
    .replace(/([<>!]) ([=>])/g, '$1$2');
  return `${from > 0 ? '… ' : ''}${text}${to < terms.length ? ' …' : ''}`;
}
