import { Typings } from './typings';
import { wordsOf, type Word } from './words';

const DATA_VERBS = new Set(['select', 'insert', 'update', 'delete', 'merge', 'values', 'table']);
const WRITE_VERBS = new Set(['insert', 'update', 'delete', 'merge']);
export const TRANSACTION_VERBS = new Set('begin start commit end rollback abort savepoint release'.split(' '));
const CONTROL_VERBS = new Set([...TRANSACTION_VERBS, '', 'set', 'reset', 'discard', 'lock', 'deallocate']);
const QUERY_VERBS = new Set([...DATA_VERBS, 'declare', 'fetch', 'explain', 'execute']);
/** Words before a parenthesis that surely take no lock and store nothing. */
const HARMLESS = new Set(
  `all and any array as avg between by case cast coalesce concat count date_trunc distinct else exists extract filter from
  having in join lateral length like lower max min not now nullif on or over round select sum then to_char trim union upper
  using values when where`.split(/\s+/),
);

/** One SQL command with `$1` placeholders, and what all connections have learnt about it. */
export class Statement {
  /** For `with …`, that of its main part. */
  readonly verb: string;
  /** It reads or writes rows, and changes neither the schema nor the transaction. */
  readonly handlesData: boolean;
  readonly writes: boolean;
  readonly hasReturning: boolean;
  /** It steers the session or the transaction, and carries no values either way. */
  readonly isControl: boolean;
  /** Outside a transaction, the server may refuse it in a round trip that holds another statement. */
  readonly standsAlone: boolean;
  /** It may change `search_path`. */
  readonly setsConfig: boolean;
  /** It has a string whose meaning depends on `standard_conforming_strings`. */
  readonly hasBackslash: boolean;
  /** A select that locks no rows and calls no function that might. */
  readonly isPlainRead: boolean;
  /** `held` can outlive its transaction. A locking select can be a cursor only within one. */
  readonly cursor: 'held' | 'locking' | undefined;
  /** Statements made from this one, such as by adding RETURNING. */
  readonly derived = new Map<string, Statement>();
  readonly typings: Typings;

  constructor(
    readonly sql: string,
    readonly parameterCount: number,
    words: readonly Word[],
  ) {
    const outer = words.filter((word, at) => word.depth === 0 && !/^(?:\.|as)$/.test(words[at - 1]?.text ?? ''));
    const first = words.find(({ text }) => text !== '(')?.text ?? '';
    const main = words.find(
      ({ text, depth }, at) => depth === 0 && DATA_VERBS.has(text) && words[at - 1]?.text === ')',
    );
    this.verb = first === 'with' ? (main?.text ?? 'select') : first;
    this.handlesData = DATA_VERBS.has(this.verb);
    this.writes = WRITE_VERBS.has(this.verb);
    this.hasReturning = outer.some(({ text }) => text === 'returning');
    const follows = (before: RegExp, wanted: (text: string) => boolean): boolean =>
      words.some(({ text }, at) => wanted(text) && before.test(words[at - 1]?.text ?? ''));
    const hasEffects =
      this.writes || follows(/^[()]$/, (text) => WRITE_VERBS.has(text)) || outer.some(({ text }) => text === 'into');
    const locks = follows(/^(?:for|key)$/, (text) => text === 'update' || text === 'share');
    this.cursor = !this.handlesData || hasEffects ? undefined : locks ? 'locking' : 'held';
    this.isControl = CONTROL_VERBS.has(this.verb);
    this.standsAlone = !this.isControl && !QUERY_VERBS.has(this.verb);
    this.setsConfig = words.some(({ text }) => text === 'set_config');
    this.hasBackslash = words.some(({ text }) => text[0] === "'" && text.includes('\\'));
    this.typings = new Typings(sql, this.cursor !== undefined);
    const isUnknownCall = ({ text }: Word, at: number): boolean =>
      words[at + 1]?.text === '(' && /^[\p{L}_"]/u.test(text) && !HARMLESS.has(text);
    this.isPlainRead = this.cursor === 'held' && !words.some(isUnknownCall);
  }

  /** The same with SQL around it. */
  wrap(before: string, after: string): Statement {
    const key = before + after;
    let statement = this.derived.get(key);
    if (!statement) {
      const sql = before + this.sql + after;
      this.derived.set(key, (statement = new Statement(sql, this.parameterCount, wordsOf(sql))));
    }
    return statement;
  }
}
