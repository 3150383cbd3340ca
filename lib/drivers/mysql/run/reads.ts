import { BatisError } from '../../../base/errors';
import type { Outcome, Query } from '../../connection';
import { STATEMENTS_PER_CONNECTION } from '../../statement-cache';
import type { Exchange } from '../wire/exchange';
import { bind, outcomeOf, runQuery } from './query';
import type { StatementRunner } from './statements';

/** With more, the statement that was prepared for one read could be closed to make room for another's. */
const READS_PER_TRIP = STATEMENTS_PER_CONNECTION;

/** Adds to `outcomes` until a select fails. Many go in one round trip. */
export async function runReads(
  statements: StatementRunner,
  queries: readonly Query[],
  outcomes: Outcome[],
): Promise<void> {
  const { channel } = statements;
  while (outcomes.length < queries.length) {
    if (!channel.isCurrent) await channel.refresh();
    let exchanges: Exchange[];
    try {
      exchanges = await takeReads(statements, queries.slice(outcomes.length, outcomes.length + READS_PER_TRIP));
      if (exchanges.length > 0) await channel.runTogether(exchanges);
    } finally {
      statements.closeSingleUse();
    }
    if (exchanges.length === 0) outcomes.push(await runQuery(statements, queries[outcomes.length]!));
    for (const exchange of exchanges) {
      if (exchange.error) {
        const failed = queries[outcomes.length]!;
        const plan = statements.admit(failed);
        statements.cleanError(exchange.error, plan, bind(statements.channel.behaviour, plan, failed));
        throw exchange.error;
      }
      outcomes.push(outcomeOf(exchange));
    }
  }
}

/** The leading ones that can be sent together. The one after them runs alone, and may fail there. */
async function takeReads(statements: StatementRunner, queries: readonly Query[]): Promise<Exchange[]> {
  const exchanges: Exchange[] = [];
  try {
    for (const query of queries) {
      const plan = statements.admit(query);
      if (!plan.onlyReads || plan.call || plan.unsettles) break;
      const found = statements.exchangeFor(plan, bind(statements.channel.behaviour, plan, query), query.type);
      const exchange = 'then' in found ? await found : found;
      if (!statements.channel.fits(exchange)) break;
      exchanges.push(exchange);
    }
  } catch (error) {
    if (!(error instanceof BatisError)) throw error;
  }
  return exchanges;
}
