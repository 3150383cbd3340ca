import type { Query } from '../../connection';
import { EarlyRows } from '../../early-rows';
import { createStatementCache, STATEMENTS_PER_CONNECTION, type StatementCache } from '../../statement-cache';
import type { Catalog } from '../catalog';
import { cleanQuotedSql, isAboutOurExecute, isRefusal } from '../errors';
import { leastLength, type Literal } from '../text/literals';
import type { StatementPlan } from '../text/plan';
import type { Exchange } from '../wire/exchange';
import { executePacket, preparePacket } from '../wire/requests';
import type { RowSpool } from '../wire/row-spool';
import type { Channel } from './channel';

/** The server has forgotten the statement, or wants it prepared again. */
const STALE = new Set([1243, 1615]);

/**
 * Runs single statements as text with literals in it. One is prepared, with its values bound, only under
 * `useServerPrepStmts`, or when it is too large as text, where bytes take twice their size.
 */
export class StatementRunner {
  /** A mapper's statement has changed the session in a way that the next borrower must not meet. */
  tainted = false;
  #prepared: StatementCache<{ readonly id: number }> | undefined;
  /** The statements that were prepared for the running call alone. */
  readonly #singleUse: number[] = [];

  constructor(
    readonly channel: Channel,
    readonly catalog: Catalog,
  ) {}

  planOf(sql: string, type: Query['type'] = 'PREPARED'): StatementPlan {
    return this.catalog.planOf(sql, type, this.channel.server.syntax);
  }

  /** The plan of a mapper's statement that is about to run. */
  admit({ sql, type }: Query): StatementPlan {
    const plan = this.planOf(sql, type);
    this.catalog.latestSyntax = plan.syntax;
    this.tainted ||= plan.taints;
    if (plan.taints && /autocommit/i.test(sql)) this.channel.leavesAutoCommit = true;
    if (plan.taints && /\block\s+table/i.test(sql)) this.channel.mayHoldTableLocks = true;
    return plan;
  }

  async run(
    plan: StatementPlan,
    literals: readonly Literal[],
    type: Query['type'] = 'PREPARED',
    rows?: RowSpool | EarlyRows,
    isRetry = false,
  ): Promise<Exchange> {
    const commitsFirst =
      !plan.handlesData && !plan.several && /^(?:create|alter|drop|truncate|rename|grant|revoke)$/.test(plan.verb);
    const exchange = this.#asText(plan, literals, type) ?? (await this.#asPrepared(plan, literals));
    if (rows instanceof EarlyRows) exchange.early = rows;
    else exchange.spool = rows;
    try {
      return await this.channel.run(exchange, commitsFirst);
    } catch (error) {
      this.cleanError(error, plan, literals);
      if (exchange.answer === 'text' || !isRefusal(error) || !STALE.has(error.errno)) throw error;
      this.closePrepared();
      // It can't be retried once rows have been handed over, or a procedure may have done part of its work.
      const hasBegun = exchange.results.length > 0;
      if (isRetry || hasBegun || (plan.verb === 'call' && !isAboutOurExecute(error))) throw error;
      return await this.run(plan, literals, type, rows, true);
    } finally {
      this.closeSingleUse();
      if (plan.unsettles) {
        this.channel.server.known = false;
        this.closePrepared();
      }
    }
  }

  /** The command that `run` would send. `closeSingleUse` must follow its answer. */
  exchangeFor(plan: StatementPlan, literals: readonly Literal[], type: Query['type']): Exchange | Promise<Exchange> {
    return this.#asText(plan, literals, type) ?? this.#asPrepared(plan, literals);
  }

  /** Keeps the values out of the message that the error will get. */
  cleanError(error: unknown, plan: StatementPlan, literals: readonly Literal[]): void {
    if (literals.length > 0) cleanQuotedSql(error, (quoted) => plan.template.withoutValues(quoted, literals));
  }

  /** The caller closes it. */
  prepare(sql: string): Promise<Exchange> {
    return this.channel.send(this.channel.exchange(preparePacket(sql), 'prepared'));
  }

  closeSingleUse(): void {
    while (this.#singleUse.length > 0) this.channel.closeStatement(this.#singleUse.pop()!);
  }

  closePrepared(): void {
    this.#prepared?.clear();
  }

  /** Undefined for a statement that is to be prepared. */
  #asText(plan: StatementPlan, literals: readonly Literal[], type: Query['type']): Exchange | undefined {
    const { channel } = this;
    const mayPrepare = plan.handlesData && !plan.several && type !== 'STATEMENT';
    if (mayPrepare && (channel.behaviour.prepares || leastLength(literals) >= channel.server.maxPacket))
      return undefined;
    const exchange = channel.text(this.#fill(plan, literals), plan.shapes);
    return mayPrepare && literals.length > 0 && !channel.fits(exchange) ? undefined : exchange;
  }

  /** As in Connector/J, what the server won't prepare goes as text after all. */
  async #asPrepared(plan: StatementPlan, literals: readonly Literal[]): Promise<Exchange> {
    const { channel } = this;
    const cache = (this.#prepared ??= createStatementCache(STATEMENTS_PER_CONNECTION, ({ id }) =>
      channel.closeStatement(id),
    ));
    const isReused = literals.length === 0 || !channel.server.keepsParameterTypes;
    let id = isReused ? cache.get(plan.sql)?.id : undefined;
    if (id === undefined) {
      id = (await this.#tryToPrepare(plan.sql))?.statementId;
      if (id === undefined) return channel.text(this.#fill(plan, literals), plan.shapes);
      if (isReused) cache.set(plan.sql, { id });
      else this.#singleUse.push(id);
    }
    return channel.exchange(executePacket(id, literals, channel.wire.attributes), 'binary', plan.shapes);
  }

  #fill(plan: StatementPlan, literals: readonly Literal[]): string {
    const length = leastLength(literals);
    if (length >= this.channel.server.maxPacket) throw this.channel.tooLarge(length + plan.sql.length);
    return plan.template.fill(literals);
  }

  async #tryToPrepare(sql: string): Promise<Exchange | undefined> {
    try {
      return await this.prepare(sql);
    } catch (error) {
      if (isRefusal(error)) return undefined;
      throw error;
    }
  }
}
