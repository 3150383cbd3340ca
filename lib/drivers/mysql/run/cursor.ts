import type { Column, ResultSet } from '../../../types/columns';
import type { Query } from '../../connection';
import { STATUS } from '../wire/client';
import { executePacket, fetchPacket } from '../wire/requests';
import { bind, outcomeOf, runQuery } from './query';
import type { Statements } from './statements';

/**
 * The server keeps the rows in a temporary table, so the connection is free between two fetches. Only a prepared
 * statement has a cursor, so the text that a list would send is prepared, with its literals in it.
 */
export async function* readCursor(
  statements: Statements,
  query: Query,
  size: number,
): AsyncGenerator<ResultSet, void, undefined> {
  const { channel } = statements;
  const plan = statements.admit(query);
  const isSelect = (plan.verb === 'select' || plan.verb === 'with') && !plan.several && !plan.call;
  const prepared = isSelect && (await statements.prepareForCursor(plan, bind(statements, plan, query)));
  if (!prepared) return yield* chunksOf((await runQuery(statements, query)).resultSets[0], size);

  const id = prepared.answer.statementId;
  try {
    const open = channel.exchange(executePacket(id, prepared.bound, channel.wire.attributes, true), 'binary');
    open.opensCursor = true;
    const shape = (await channel.run(open)).results[0]?.shape;
    if (!shape || !(open.status! & STATUS.cursorExists)) return yield* chunksOf(outcomeOf(open).resultSets[0], size);
    const columns = asSelected(shape.columns, prepared.answer.results[0]?.shape?.columns);
    for (let first = true; ; first = false) {
      const fetched = await channel.send(channel.exchange(fetchPacket(id, size), 'fetch', [shape]));
      const chunk = { columns, rows: outcomeOf(fetched).resultSets[0]!.rows };
      if (first || chunk.rows.length > 0) yield chunk;
      if (chunk.rows.length < size || fetched.status! & STATUS.lastRowSent) return;
      channel.cancelled = false;
      await channel.refresh();
    }
  } finally {
    channel.closeStatement(id);
  }
}

/** The temporary table keeps a whole number in the smallest type that will do, where a list has the select's own. */
function asSelected(stored: readonly Column[], selected: readonly Column[] = []): Column[] {
  const isWhole = (column: Column | undefined): boolean => /^(?:integer|bigint|boolean)$/.test(column?.kind ?? '');
  return stored.map((column, at) =>
    isWhole(column) && isWhole(selected[at]) ? { ...selected[at]!, label: column.label } : column,
  );
}

function* chunksOf(result: ResultSet | undefined, size: number): Generator<ResultSet, void, undefined> {
  for (let at = 0; result && (at === 0 || at < result.rows.length); at += size) {
    yield { columns: result.columns, rows: result.rows.slice(at, at + size) };
  }
}
