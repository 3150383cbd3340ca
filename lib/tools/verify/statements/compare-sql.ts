import type { DriverParameter } from '../../../driver';
import type { FreshValues } from '../values/fresh-values';
import { isSameParameter, showParameter, type JavaParameter } from './parameters';
import { excerpt, firstUnequal, type Term } from './terms';

/** A statement, or a part of one. */
export interface Sql<Parameter extends JavaParameter = JavaParameter> {
  readonly terms: readonly Term[];
  readonly parameters: readonly Parameter[];
}

export type NodeSql = Sql<DriverParameter>;

export interface SqlMismatch {
  readonly kind: 'sql' | 'value';
  /** From the statement on. */
  readonly path: string;
  readonly java: string;
  readonly node: string;
}

export function textMismatch(
  java: Sql,
  node: Sql,
  at = Math.max(0, firstUnequal(java.terms, node.terms)),
): SqlMismatch {
  return { kind: 'sql', path: '.sql', java: excerpt(java.terms, at), node: excerpt(node.terms, at) };
}

export function placeholdersOf({ terms }: Sql): number[] {
  const indexes: number[] = [];
  for (const { value } of terms) if (value !== undefined) indexes.push(value);
  return indexes;
}

const MASKED_TEXT = /\*\*\*\d+\*\*\*/;
const isMasked = (parameter: DriverParameter): boolean =>
  typeof parameter.value === 'string' && MASKED_TEXT.test(parameter.value);

const plainOf = (parameter: DriverParameter): unknown =>
  'wallClock' in parameter
    ? parameter.wallClock
    : typeof parameter.value === 'object'
      ? undefined
      : String(parameter.value);

/** Compares statements for one call. */
export class SqlComparer {
  /** A value was met that the recording does not hold. */
  hasSkipped = false;
  /** Java's new ids and times, by the values of ours that stand for them. */
  readonly counterparts = new Map<DriverParameter, DriverParameter>();

  constructor(private readonly fresh: FreshValues) {}

  /** The same words, with the same values. */
  compare(java: Sql, node: NodeSql): SqlMismatch | undefined {
    const at = firstUnequal(java.terms, node.terms);
    return at < 0 ? this.compareValues(java, node) : textMismatch(java, node, at);
  }

  compareValues(java: Sql, node: NodeSql): SqlMismatch | undefined {
    const [theirs, ours] = [placeholdersOf(java), placeholdersOf(node)];
    if (theirs.length !== ours.length) return textMismatch(java, node);
    const at = theirs.findIndex((index, i) => !this.#isSame(java.parameters[index], node.parameters[ours[i]!]));
    if (at < 0) return undefined;
    const [first, second] = [java.parameters[theirs[at]!], node.parameters[ours[at]!]];
    return { kind: 'value', path: `.values[${theirs[at]}]`, java: showParameter(first), node: showParameter(second) };
  }

  #isSame(java: JavaParameter, node: DriverParameter | undefined): boolean {
    // A plain Statement's `?` has no value on either side.
    if (!node) return !java;
    if (java && isSameParameter(java, node, this.fresh)) {
      if (plainOf(java) === plainOf(node)) this.counterparts.delete(node);
      else this.counterparts.set(node, java);
      return true;
    }
    // Text that was worked out from a masked one, as by `'%' + name`, is not that of the stand-in.
    const isUnknown = !java || (java.type !== 'null' && node.type !== 'null' && isMasked(java) !== isMasked(node));
    this.hasSkipped ||= isUnknown;
    return isUnknown;
  }
}

/**
 * Sorts the values of each `in (?, ?)`, and the conditions of a WHERE that has only ANDs. Code that fills a HashSet or a
 * HashMap gives them in another order than ours does.
 */
export function inSortedOrder<Given extends Sql>(sql: Given): Given {
  const keyOf = (part: readonly Term[]): string =>
    part.map(({ text, value }) => (value === undefined ? text : showParameter(sql.parameters[value]))).join(' ');
  const sorted = (parts: Term[][], joiner: Term): Term[] =>
    parts
      .map((part) => [keyOf(part), part] as const)
      .sort(([a], [b]) => (a < b ? -1 : Number(a > b)))
      .flatMap(([, part], at) => (at > 0 ? [joiner, ...part] : part));
  let terms = [...sql.terms];
  const sort = (from: number, to: number, isJoiner: (term: Term) => boolean): void => {
    const range = terms.slice(from, to);
    const parts: Term[][] = [[]];
    for (const term of range) {
      if (isJoiner(term)) parts.push([]);
      else parts.at(-1)!.push(term);
    }
    if (parts.length > 1)
      terms = [...terms.slice(0, from), ...sorted(parts, range.find(isJoiner)!), ...terms.slice(to)];
  };
  sql.terms.forEach(({ text }, at) => {
    if (text !== 'in' || terms[at + 1]?.text !== '(') return;
    const end = terms.findIndex((term, i) => i > at + 1 && term.text !== '?' && term.text !== ',');
    if (terms[end]?.text === ')') sort(at + 2, end, (term) => term.text === ',');
  });
  const where = terms.findIndex(({ text, depth }) => text === 'where' && depth === 0);
  const after = terms.findIndex(({ text, depth }, i) => i > where && depth === 0 && AFTER_WHERE.test(text));
  const end = after < 0 ? terms.length : after;
  const isPlain = !terms
    .slice(where, end)
    .some(({ text, depth }) => depth === 0 && /^(or|xor|\||between|case)$/.test(text));
  if (where >= 0 && isPlain) sort(where + 1, end, ({ text, depth }) => text === 'and' && depth === 0);
  return { ...sql, terms };
}

/** The optimistic locker finds a time with `v >= ? and v < ?`, a millisecond apart. This gives Java's `v = ?` for that. */
export function withTimeEquality(sql: NodeSql): NodeSql {
  const { terms, parameters } = sql;
  const timeAt = (at: number): number => {
    const parameter = parameters[terms[at]?.value ?? -1];
    return parameter && 'wallClock' in parameter ? parameter.value.getTime() : NaN;
  };
  const at = terms.findIndex(
    ({ text }, i) =>
      timeAt(i + 7) - timeAt(i + 3) === 1 &&
      terms
        .slice(i + 1, i + 7)
        .map((term) => term.text)
        .join(' ') === `> = ? and ${text} <`,
  );
  return at < 0 ? sql : { parameters, terms: terms.filter((_, i) => i !== at + 1 && (i < at + 4 || i > at + 7)) };
}

const AFTER_WHERE = /^(group|having|order|limit|offset|fetch|for|union|intersect|except|returning|on|;)$/;
