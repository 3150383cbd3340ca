import { BatisError } from '../../../errors';
import type { Outcome, Query } from '../../connection';
import { STATEMENTS_PER_CONNECTION } from '../../statement-cache';
import type { Plan } from '../text/plan';
import type { Exchange } from '../wire/exchange';
import { bind, outcomeOf, runQuery } from './query';
import type { Statements } from './statements';

/** With more, the statement that was prepared for one read could be closed to make room for another's. */
const READS_PER_TRIP = STATEMENTS_PER_CONNECTION;

/** Adds to `outcomes` until a select fails. Many go in one round trip. */
export async function runReads(
  statements: Statements,
  plan: Plan,
  queries: readonly Query[],
  outcomes: Outcome[],
): Promise<void> {
  const { channel } = statements;
  while (outcomes.length < queries.length) {
    await channel.refresh();
    const next =
      channel.server.syntax === plan.syntax ? queries.slice(outcomes.length, outcomes.length + READS_PER_TRIP) : [];
    let exchanges: Exchange[];
    try {
      exchanges = plan.call || plan.unsettles ? [] : await takeReads(statements, plan, next);
      if (exchanges.length > 0) await channel.runTogether(exchanges);
    } finally {
      statements.closeSingleUse();
    }
    if (exchanges.length === 0) outcomes.push(await runQuery(statements, queries[outcomes.length]!));
    for (const exchange of exchanges) {
      if (exchange.error) {
        statements.cleanError(
          exchange.error,
          plan,
          bind(statements.channel.behaviour, plan, queries[outcomes.length]!),
        );
        throw exchange.error;
      }
      outcomes.push(outcomeOf(exchange));
    }
  }
}

/** The leading ones that can be sent. The one after them fails when it runs alone. */
async function takeReads(statements: Statements, plan: Plan, queries: readonly Query[]): Promise<Exchange[]> {
  const exchanges: Exchange[] = [];
  try {
    for (const query of queries) {
      const exchange = await statements.exchangeFor(plan, bind(statements.channel.behaviour, plan, query), query.type);
      if (!statements.channel.fits(exchange)) break;
      exchanges.push(exchange);
    }
  } catch (error) {
    if (!(error instanceof BatisError)) throw error;
  }
  return exchanges;
}
