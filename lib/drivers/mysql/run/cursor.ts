import { TransactionError } from '../../../base/errors';
import { nextTurn } from '../../../base/support/clock';
import type { Cells, ResultSet } from '../../../mapping/types/columns';
import type { Query } from '../../connection';
import { RowSpool } from '../wire/row-spool';
import { bind, runQuery } from './query';
import type { StatementRunner } from './statements';

/**
 * Sends what a list would, and spools the rows as they come, so the connection is free between two chunks. The server's
 * own cursors go through a temporary table, which changes values: it rescales decimals and zeroes `2024-02-00`.
 */
export async function* readCursor(
  statements: StatementRunner,
  query: Query,
  size: number,
): AsyncGenerator<ResultSet, void, undefined> {
  const plan = statements.admit(query);
  if (plan.several || plan.call || plan.verb === 'call') {
    const { resultSets, ended } = await runQuery(statements, query);
    if (ended !== 'rolledBack') return yield* chunksOf(resultSets[0], size);
    await statements.channel.end('rollback');
    throw new TransactionError('The procedure rolled back the transaction that it was called in.');
  }
  const spool = new RowSpool();
  try {
    const exchange = await statements.run(plan, bind(statements.channel.behaviour, plan, query), query.type, spool);
    const shape = exchange.results[0]?.shape;
    if (!shape) return;
    let rows: Cells[] = [];
    for (const row of spool.rows()) {
      if (rows.length === size) {
        yield { columns: shape.columns, rows };
        rows = [];
        // Nothing here waits for the network, so a long loop would keep timers and other requests waiting.
        await nextTurn();
      }
      rows.push(exchange.decode(row, shape));
    }
    yield { columns: shape.columns, rows };
  } finally {
    spool.close();
  }
}

function* chunksOf(result: ResultSet | undefined, size: number): Generator<ResultSet, void, undefined> {
  for (let at = 0; result && (at === 0 || at < result.rows.length); at += size) {
    yield { columns: result.columns, rows: result.rows.slice(at, at + size) };
  }
}
