import type { SqlSyntax } from '../sql/reader/syntax';
import { cutAt, wordsOf } from '../sql/reader/words';

/** What would run into a literal beside it, and make one token of the two. */
const JOINS = /[\w$'"\u0080-\uffff]/;

/**
 * Puts a literal in the place of each placeholder of one kind. `mayBePosition` is true where a bare whole number could
 * be taken for a column's position, as in `order by 1`.
 */
export function fillPlaceholders(
  sql: string,
  syntax: SqlSyntax,
  kind: 'placeholder' | 'numbered',
  literalAt: (index: number, mayBePosition: boolean) => string,
): string {
  const words = wordsOf(sql, syntax);
  const places = words.flatMap((word, at) => (word.kind === kind ? [at] : []));
  const firstList = words.findIndex(({ key }) => key === 'by' || key === 'distinct');
  const [first = '', ...rest] = cutAt(
    sql,
    places.map((at) => words[at]!),
  );
  let [filled, before] = [first, first];
  for (const [index, after] of rest.entries()) {
    let at = places[index]! - 1;
    while (words[at]?.key === '(') at--;
    const literal = literalAt(index, firstList >= 0 && at >= firstList && /^(?:by|on|,)$/.test(words[at]!.key));
    filled += `${JOINS.test(before.slice(-1)) ? ' ' : ''}${literal}${JOINS.test(after.charAt(0)) ? ' ' : ''}${after}`;
    before = after;
  }
  return filled;
}
