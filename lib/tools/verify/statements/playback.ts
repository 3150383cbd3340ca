import type { DriverParameter, DriverResult, DriverStatement } from '../../../driver';
import type { Statement } from '../../../mapping/mapper/statement';
import { writesInOrder } from '../../../sql/reader/row-order';
import { LISTED, type Evidence } from '../evidence';
import type { RecordedCall } from '../recording/format';
import type { Surroundings } from '../surroundings';
import type { FreshValues } from '../values/fresh-values';
import type { RewrittenCall, SentStatement } from '../verdict';
import { answerOf } from './answers';
import {
  inSortedOrder,
  SqlComparer,
  textMismatch,
  withTimeEquality,
  type NodeSql,
  type SqlMismatch,
} from './compare-sql';
import { exchangesOf, type Exchange } from './exchanges';
import { judgeCount, judgeFiltered, judgePage, type Filtered, type Judgement } from './rewritten';
import { RowMaker } from './rows';
import { countOf, excerpt, firstUnequal, termsOf, type Term } from './terms';

/** What the plugins' hooks saw of a statement on its way to the driver. */
export interface Origin {
  readonly statement: Statement;
  /** Set where a filter has changed it. */
  readonly unfiltered: { readonly sql: string; readonly parameters: readonly DriverParameter[] } | undefined;
  /** Set where paging has made it: the select that it was made from. */
  readonly pagedFrom: string | undefined;
}

/** Ends a call whose statement Java has no answer for. */
export class NoAnswer extends Error {}

interface Sent extends Filtered {
  readonly statement: DriverStatement;
  readonly origin: Origin;
  readonly role: 'plain' | 'page' | 'count' | 'probe';
  readonly asked: readonly Term[];
}

const QUEUED_KEYS = "A queued write's keys come with a later call.";
/** Drivers give a key under a name of their own where the database does not tell its column. */
const UNNAMED_KEY = /generated_key|insert_id|last_insert_rowid/i;

/** Plays the database's part in one call: it finds each of our statements among Java's, and gives Java's answer. */
export class Playback {
  readonly rows: RowMaker;
  /** Why some SQL could not be proven the same. */
  rewriting: RewrittenCall['cause'] | undefined;
  /** We sent a statement though Java had failed before it sent one. */
  hasOutlivedJava = false;
  /** We asked for the keys of rows whose order is not sure, so we set none. */
  withholdsKeys = false;
  readonly #exchanges: readonly Exchange[];
  readonly #comparer: SqlComparer;
  readonly #sent: Sent[] = [];
  readonly #unproven: (readonly [Exchange, Sent])[] = [];
  /** All before it are taken. */
  #next = 0;
  #isStopped = false;

  constructor(
    private readonly call: RecordedCall,
    private readonly surroundings: Surroundings,
    private readonly evidence: Evidence,
    private readonly fresh: FreshValues,
  ) {
    this.#exchanges = exchangesOf(call, surroundings);
    this.#comparer = new SqlComparer(fresh);
    this.rows = new RowMaker(surroundings, evidence);
    if (this.#exchanges.some(({ isCarried, error }) => isCarried && error))
      evidence.lose('A write that an earlier call had queued failed.');
  }

  /** The call could not go on, so its result says nothing. */
  get isStopped(): boolean {
    return this.#isStopped;
  }

  get firstStatement(): string | undefined {
    return this.#sent[0]?.origin.statement.id;
  }

  answer(statement: DriverStatement, origin: Origin): DriverResult[] {
    if (this.#isStopped) throw new NoAnswer();
    this.evidence.statement = origin.statement.id;
    const sent = this.#withJavasVersionCheck(this.#describe(statement, origin));
    this.#sent.push(sent);
    if (sent.role === 'probe') {
      this.evidence.skip('A page of a join needs one row for each object, which only the database can tell.');
      return [{ columns: [{ name: 'n', type: 'BIGINT' }], rows: [[0]] }];
    }
    const exchange = this.#find(sent);
    if (!exchange) {
      this.#isStopped = true;
      throw new NoAnswer();
    }
    exchange.isTaken = true;
    if (this.#comparer.hasSkipped) this.evidence.skip('A bound value was masked or cut in the recording.');
    if (statement.keyColumns && !exchange.error) this.#checkKeys(exchange, sent, statement.keyColumns);
    return answerOf(exchange, statement, this.rows, this.evidence);
  }

  #describe(statement: DriverStatement, origin: Origin): Sent {
    const { syntax } = this.surroundings;
    const sent: NodeSql = { terms: termsOf(statement.jdbcSql, syntax), parameters: statement.parameters };
    const before = origin.unfiltered;
    const unfiltered = before ? { terms: termsOf(before.sql, syntax), parameters: before.parameters } : sent;
    if (origin.pagedFrom === undefined) return { statement, origin, sent, unfiltered, role: 'plain', asked: [] };
    const asked = termsOf(origin.pagedFrom, syntax);
    const has = (terms: readonly Term[], word: string): boolean =>
      terms.some(({ text, depth }) => text === word && depth === 0);
    const isCount =
      has(sent.terms, 'count') && !has(sent.terms, 'limit') && !has(sent.terms, 'fetch') && !has(sent.terms, 'order');
    const role = has(sent.terms, 'page_repeats') ? 'probe' : isCount ? 'count' : 'page';
    return { statement, origin, sent, unfiltered, role, asked };
  }

  #withJavasVersionCheck(sent: Sent): Sent {
    const { isBuiltIn, kind } = sent.origin.statement;
    const equality = isBuiltIn && kind === 'update' ? withTimeEquality(sent.sent) : sent.sent;
    if (equality === sent.sent) return sent;
    // The caller's own wrapper may hold such a range.
    const [java] = this.#candidates(sent);
    if (!java || countOf(java.terms, '<') >= countOf(sent.sent.terms, '<')) return sent;
    this.fresh.raisesTimeVersion = true;
    const difference = textMismatch(java, sent.sent);
    this.evidence.differ({ ...difference, path: java.path + difference.path }, LISTED.timeVersion);
    return { ...sent, sent: equality, unfiltered: withTimeEquality(sent.unfiltered) };
  }

  /** Selects may come in any order, but nothing may pass a write. */
  #candidates({ origin, role }: Sent): Exchange[] {
    const exchanges = this.#exchanges;
    while (exchanges[this.#next]?.isTaken) this.#next++;
    const { id } = origin.statement;
    const candidates: Exchange[] = [];
    for (let at = this.#next; at < exchanges.length; at++) {
      const each = exchanges[at]!;
      if (each.isTaken) continue;
      const isOfStatement = (each.recorded.id ?? id).replace(each.isCount ? /_(mpCount|COUNT)$/ : '', '') === id;
      if (each.recorded.id === id ? role !== 'count' : isOfStatement && each.isCount === (role === 'count'))
        candidates.push(each);
      // In a batch, a <selectKey> runs before the writes that wait.
      if (!each.isSelect && !(each.recorded.batch && candidates.length === 0)) break;
    }
    return candidates;
  }

  #find(sent: Sent): Exchange | undefined {
    const candidates = this.#candidates(sent);
    let nearest: readonly [Exchange, SqlMismatch] | undefined;
    for (const exchange of candidates) {
      const judgement = this.#judge(exchange, sent);
      if (judgement === 'unproven') {
        this.rewriting ??= sent.origin.unfiltered ? 'filter' : 'paging';
        this.#unproven.push([exchange, sent]);
      }
      if (typeof judgement === 'string') return exchange;
      if (!nearest || (nearest[1].kind === 'sql' && judgement.kind === 'value')) nearest = [exchange, judgement];
    }
    // BaseMapper's methods have run other statements in other versions of MyBatis-Plus.
    const next = this.#exchanges[this.#next];
    if (next && !nearest && this.#judge(next, sent) === 'same') return next;
    if (this.#mayBeCached(sent, nearest?.[1])) {
      const earlier = this.#exchanges.findLast((each) => each.isTaken && this.#judge(each, sent) === 'same');
      if (!earlier) this.evidence.lose('Java answered a select from its cache, so the recording has no rows for it.');
      return earlier;
    }
    if (nearest) return this.#differ(...nearest, sent);
    if (this.call.cut?.includes('bytes') || this.call.cut?.includes('unreadable'))
      this.evidence.lose('Statements were cut in the recording.');
    else if (
      sent.origin.statement.id.endsWith('!selectKey') &&
      this.#exchanges.some((each) => each.isTaken && each.recorded.queued)
    )
      this.evidence.lose(QUEUED_KEYS);
    else if (this.call.error && !next) this.hasOutlivedJava = true;
    else {
      const [java, node] = [
        next ? describe(next) : 'nothing more',
        `${sent.origin.statement.id}: ${excerpt(sent.sent.terms, 10)}`,
      ];
      this.evidence.differ({
        kind: 'statements',
        path: next?.path ?? `statements[${this.call.statements.length}]`,
        java,
        node,
      });
    }
    return undefined;
  }

  /** Where Java also sent the statement, and never in our words, its cache is no excuse. */
  #mayBeCached({ origin, role, sent }: Sent, nearest: SqlMismatch | undefined): boolean {
    const { id } = origin.statement;
    if (!this.call.cached?.some((each) => each === id || (role === 'count' && each.startsWith(id)))) return false;
    return nearest?.kind !== 'sql' || this.#exchanges.some(({ terms }) => firstUnequal(terms, sent.terms) < 0);
  }

  #judge(java: Exchange, node: Sent): Judgement {
    const judge = (theirs: Exchange, ours: Filtered): Judgement => {
      if (node.role === 'page') return judgePage(theirs, ours, node.asked, this.#comparer);
      if (node.role === 'count') return judgeCount(theirs, ours, node.asked, this.#comparer);
      return judgeFiltered(theirs, ours, this.#comparer);
    };
    // The driver refused its text, so it has no values.
    if (java.recorded.unprepared && firstUnequal(java.terms, node.sent.terms) < 0) return 'same';
    const judgement = judge(java, node);
    if (typeof judgement === 'string' || !this.call.default || node.origin.unfiltered) return judgement;
    const sorted = inSortedOrder(node.sent);
    const again = judge(inSortedOrder(java), { sent: sorted, unfiltered: sorted });
    return typeof again === 'string' ? again : judgement;
  }

  /** The call goes on after a listed difference, since there may be another. */
  #differ(exchange: Exchange, mismatch: SqlMismatch, { sent, origin }: Sent): Exchange | undefined {
    const bare = (terms: readonly Term[]): Term[] => terms.filter(({ text }) => text !== '(' && text !== ')');
    const { isBuiltIn, id } = origin.statement;
    const isVersionCheck =
      isBuiltIn &&
      id.endsWith('.update') &&
      firstUnequal(bare(exchange.terms), bare(sent.terms)) < 0 &&
      !this.#comparer.compareValues(exchange, sent);
    this.evidence.differ(
      { ...mismatch, path: exchange.path + mismatch.path },
      isVersionCheck ? LISTED.version : undefined,
    );
    return isVersionCheck ? exchange : undefined;
  }

  #checkKeys({ recorded, keys, path, terms }: Exchange, { statement, origin }: Sent, wanted: readonly string[]): void {
    const differ = (java: string): void =>
      this.evidence.differ({ kind: 'statements', path: `${path}.keys`, java, node: `asks for ${wanted.join(', ')}` });
    if (recorded.queued) return this.evidence.skip(QUEUED_KEYS);
    if (!keys) return differ('asks for no keys');
    const labels = keys.columns.map(({ label }) => label);
    const isGiven = (name: string): boolean => labels.some((label) => label.toLowerCase() === name.toLowerCase());
    const isUnnamed = labels.some((label) => UNNAMED_KEY.test(label));
    if (labels.length > 0 && !isUnnamed && !origin.statement.keys?.columns.every(isGiven))
      differ(`asks for ${labels.join(', ')}`);
    if (keys.rows.length < 2) return;
    this.withholdsKeys ||= !writesInOrder(statement.jdbcSql, this.surroundings.syntax, keys.rows.length);
    if (isUnnamed && terms.some(({ text }) => text === 'ignore' || text === 'duplicate'))
      this.evidence.skip('Only the database can tell which keys of an insert that may skip rows are proven.');
  }

  /** Notes a statement that only Java sent. */
  finish(): void {
    for (const each of this.#exchanges) {
      if (each.isTaken) continue;
      // Our session's cache may answer a select that Java sent again.
      const isRepeat = (other: Exchange): boolean =>
        JSON.stringify(other.recorded) === JSON.stringify(each.recorded) && each.isSelect;
      if (this.#exchanges.some((other) => other.isTaken && isRepeat(other))) continue;
      this.evidence.statement = each.recorded.id ?? this.evidence.statement;
      const isPaged = this.#sent.some(({ role }) => role !== 'plain');
      const hasNoRows = each.results.every((result) => 'rows' in result && result.rows.length === 0);
      if (isPaged && (each.isCount || (each.isSelect && hasNoRows)))
        this.evidence.skip('Java sent a count or an empty page that Node does without.');
      else return this.evidence.differ({ kind: 'statements', path: each.path, java: describe(each), node: 'nothing' });
    }
  }

  /** Undefined where a value of Java's is not in the recording. */
  bothSides(): Pick<RewrittenCall, 'java' | 'node' | 'pairs'> | undefined {
    if (this.#exchanges.some(({ parameters }) => parameters.includes(undefined))) return undefined;
    const ofJava = ({ recorded, parameters, isSelect }: Exchange): SentStatement => ({
      sql: recorded.sql,
      parameters: parameters as DriverParameter[],
      kind: isSelect ? 'select' : 'write',
    });
    const ofNode = ({ statement, origin }: Sent): SentStatement => ({
      sql: statement.jdbcSql,
      // A database would store our new ids and times as other values than Java's.
      parameters: statement.parameters.map((each) => this.#comparer.counterparts.get(each) ?? each),
      kind: origin.statement.kind === 'select' ? 'select' : 'write',
    });
    const java = new Map(this.#exchanges.filter(({ isCarried }) => !isCarried).map((each) => [each, ofJava(each)]));
    const node = new Map(this.#sent.map((each) => [each, ofNode(each)]));
    const pairs = this.#unproven.map(([theirs, ours]) => ({ java: java.get(theirs)!, node: node.get(ours)! }));
    return { java: [...java.values()], node: [...node.values()], pairs };
  }
}

const describe = ({ recorded, terms }: Exchange): string => `${recorded.id ?? 'a statement'}: ${excerpt(terms, 10)}`;
