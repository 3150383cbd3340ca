import { unquoted } from '../../../sql/reader/words';
import {
  placeholdersOf,
  textMismatch,
  type NodeSql,
  type Sql,
  type SqlComparer,
  type SqlMismatch,
} from './compare-sql';
import { textOf } from './parameters';
import { countOf, type Term } from './terms';

// Paging and filters write other SQL than Java's plugins do. These find what differs all the same, and prove two
// statements equal where they can.

/** `unproven`: nothing was found to differ, but only a database can tell that nothing does. */
export type Judgement = SqlMismatch | 'same' | 'unproven';

/** One of our statements, as it is sent and as it was before the filters. */
export interface Filtered {
  readonly sent: NodeSql;
  readonly unfiltered: NodeSql;
}

const withTerms = <Given extends Sql>(sql: Given, terms: readonly Term[]): Given => ({ ...sql, terms });

/** The terms of `all` that are left when one is struck out for each of `some`, and those of `some` that found none. */
function subtract(all: readonly Term[], some: readonly Term[]): { extra: Term[]; missing: Term[] } {
  const waiting = new Map<string, Term[]>();
  for (const term of some) waiting.set(term.text, [...(waiting.get(term.text) ?? []), term]);
  const extra = all.filter(({ text }) => !waiting.get(text)?.shift());
  return { extra, missing: [...waiting.values()].flat() };
}

/** What a filter puts around its column and its value. */
const GLUE = /^(?:[(),.=]|and|where|on)$/;
const isLiteral = ({ kind }: Term): boolean => kind === 'number' || kind === 'string';
const withoutQualifiers = (terms: readonly Term[]): Term[] =>
  terms.filter(({ text }, at) => text !== '.' && terms[at + 1]?.text !== '.');

/** Java pastes the tenant's id, where we bind it. It also leaves out a table's name that we write. */
export function judgeFiltered(java: Sql, { sent, unfiltered }: Filtered, comparer: SqlComparer): Judgement {
  const exact = comparer.compare(java, sent);
  if (!exact) return 'same';
  const added = subtract(withoutQualifiers(sent.terms), withoutQualifiers(unfiltered.terms)).extra;
  if (added.length === 0) return exact;

  const own = unfiltered.terms.filter(({ text }) => text !== '(' && text !== ')');
  let found = 0;
  for (const { text } of java.terms) if (text === own[found]?.text) found++;
  if (found < own.length) return textMismatch(java, unfiltered);
  const values = comparer.compareValues(java, unfiltered);
  if (values) return values;

  const words = added.filter(({ text }) => !GLUE.test(text) && !/^(\?|concat|select|\*|from|as)$/.test(text));
  // Any other condition is a data permission, which each side has written in its own words.
  if (new Set(words.map(({ text }) => text)).size > 1) return 'unproven';
  const addedValues = placeholdersOf(sent).map((at) => sent.parameters[at]!);
  for (const at of placeholdersOf(unfiltered)) {
    const own = unfiltered.parameters[at]!;
    const same = addedValues.findIndex((each) => each.type === own.type && textOf(each) === textOf(own));
    if (same >= 0) addedValues.splice(same, 1);
  }
  const ids = new Set(addedValues.map(textOf));
  const { extra } = subtract(withoutQualifiers(java.terms), withoutQualifiers(own));
  const pasted = extra.filter(isLiteral);
  const stranger = pasted.find((term) => !ids.has(unquoted(term)));
  const isExplained = (term: Term): boolean =>
    GLUE.test(term.text) || isLiteral(term) || words.some(({ text }) => text === term.text);
  const unexplained = extra.find((term) => !isExplained(term));
  if (unexplained) return textMismatch(java, sent, java.terms.indexOf(unexplained));
  if (stranger && ids.size > 0)
    return { kind: 'value', path: '.filter', java: stranger.text, node: [...ids].join(', ') };
  // On MySQL a second test may follow the first, with another type or with `concat`.
  const tests = addedValues.filter(({ type }) => type === addedValues[0]!.type).length - countOf(added, 'concat');
  return stranger || pasted.length === 0 || pasted.length > tests ? textMismatch(java, sent) : 'unproven';
}

interface Limited<Given> {
  readonly select: Given;
  /** As `offset 20, limit 10`. */
  readonly range: string;
}

/** Takes `limit a`, `limit a, b` or `limit a offset b` off the end. */
function withoutLimit<Given extends Sql>(sql: Given): Limited<Given> | undefined {
  const at = sql.terms.findLastIndex(({ text, depth }) => text === 'limit' && depth === 0);
  const clause = sql.terms
    .slice(at + 1)
    .map(({ text, value }) => (value === undefined ? text : textOf(sql.parameters[value])));
  const [, first, joiner, second] = /^(\d+)(?: (,|offset) (\d+))?$/.exec(clause.join(' ')) ?? [];
  if (at < 0 || first === undefined) return undefined;
  const [offset, limit] = joiner === ',' ? [first, second] : [second ?? '0', first];
  return { select: withTerms(sql, sql.terms.slice(0, at)), range: `offset ${offset}, limit ${limit}` };
}

/** `asked` is our select before it was paged. */
export function judgePage(java: Sql, node: Filtered, asked: readonly Term[], comparer: SqlComparer): Judgement {
  const [theirs, sent, unfiltered] = [withoutLimit(java), withoutLimit(node.sent), withoutLimit(node.unfiltered)];
  const isWrapped = countOf(node.unfiltered.terms, 'select') !== countOf(asked, 'select');
  if (theirs && sent && unfiltered && !isWrapped && countOf(asked, 'limit') === 0) {
    const select = judgeFiltered(theirs.select, { sent: sent.select, unfiltered: unfiltered.select }, comparer);
    if (typeof select === 'object' || theirs.range === sent.range) return select;
    return { kind: 'value', path: '.page', java: theirs.range, node: sent.range };
  }
  const exact = comparer.compare(java, node.sent);
  if (!exact) return 'same';
  // Whatever Java has put around the select, it has kept its words.
  const { missing } = subtract(java.terms, beforeOrder(asked));
  const isUnpaged = !java.terms.some(({ text }) => /^(limit|fetch|top|rownum|row_number)$/i.test(text));
  return missing.length > 0 || (isUnpaged && sent) ? exact : 'unproven';
}

function beforeOrder(terms: readonly Term[]): readonly Term[] {
  const at = terms.findLastIndex(({ text, depth }) => text === 'order' && depth === terms[0]!.depth);
  return at < 0 ? terms : terms.slice(0, at);
}

interface Counted<Given> {
  /** From the FROM of the counted select up to its ORDER BY. */
  readonly source: Given;
  /** The select list of a subquery, or what stands in `count(…)` unless that counts every row. */
  readonly list: string;
}

function countedBy<Given extends Sql>(sql: Given, asked: readonly Term[]): Counted<Given> | undefined {
  let { terms } = sql;
  const fromOf = (): number => terms.findIndex(({ text, depth }) => text === 'from' && depth === terms[0]!.depth);
  const listOf = (): string =>
    terms
      .slice(1, fromOf())
      .map(({ text }) => text)
      .join(' ');
  if (terms[0]?.text !== 'select' || fromOf() < 0) return undefined;
  let list = listOf().replace(/^count \( [*01] \)( as \w+)?$/, '');
  const isWrapped = terms[fromOf() + 1]?.text === '(' && countOf(terms, 'select') > countOf(asked, 'select');
  if (isWrapped) {
    terms = terms.slice(
      fromOf() + 2,
      terms.findLastIndex(({ text }) => text === ')'),
    );
    if (fromOf() < 0) return undefined;
    list += `(${listOf()})`;
  }
  return { source: withTerms(sql, beforeOrder(terms).slice(fromOf())), list };
}

export function judgeCount(java: Sql, node: Filtered, asked: readonly Term[], comparer: SqlComparer): Judgement {
  if (!comparer.compare(java, node.sent)) return 'same';
  const [theirs, sent, unfiltered] = [
    countedBy(java, asked),
    countedBy(node.sent, asked),
    countedBy(node.unfiltered, asked),
  ];
  if (!theirs || !sent || !unfiltered) return 'unproven';
  // MyBatis-Plus drops a LEFT JOIN that no condition reads, and either side may drop a subquery's ORDER BY.
  const mayHaveDropped = ['join', 'order'].some(
    (word) => countOf(theirs.source.terms, word) !== countOf(sent.source.terms, word),
  );
  if (mayHaveDropped) return 'unproven';
  const source = judgeFiltered(theirs.source, { sent: sent.source, unfiltered: unfiltered.source }, comparer);
  return source === 'same' && theirs.list !== sent.list ? 'unproven' : source;
}
