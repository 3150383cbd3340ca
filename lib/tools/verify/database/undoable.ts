import { SQL_FUNCTIONS } from '../../../sql/functions';
import { callsUnknown, effectsOf } from '../../../sql/reader/effects';
import { readScript, type DataStatement } from '../../../sql/reader/script';
import type { SqlSyntax } from '../../../sql/reader/syntax';
import type { Table } from '../../../sql/reader/tree';

/** Why a call can't be judged on the database. The message holds none of the call's values. */
export class Undecided extends Error {}

export const notRun = (cause: string): Undecided =>
  new Undecided(`It was not run on the database, since a rollback might not undo it: ${cause}.`);

export interface NamedTable {
  /** As the statement spells it, with its quotes and its schema. */
  readonly sql: string;
  readonly schema: string | undefined;
  readonly name: string;
  readonly isTarget: boolean;
}

export interface Footprint {
  readonly writes: boolean;
  readonly locks: boolean;
  readonly isOrdered: boolean;
  readonly tables: readonly NamedTable[];
}

/** Keywords of a write that a parenthesis may follow. */
const WRITE_KEYWORDS = new Set(['value', 'conflict', 'set', 'insert', 'returning']);

/** What one statement touches. Throws unless its text shows that it does nothing but read and write rows. */
export function footprintOf(sql: string, syntax: SqlSyntax): Footprint {
  if (/^\s*\{/.test(sql)) throw notRun('it calls a procedure');
  const script = readScript(sql, syntax);
  if (!script.isRead) throw notRun('its SQL could not be read');
  const [statement, second] = script.statements;
  if (!statement || second) throw notRun('one text holds several statements, or none');
  if (statement.verb === 'call') throw notRun('it calls a procedure');
  if (statement.kind !== 'data' || statement.verb === 'truncate') {
    throw notRun(`it is a ${statement.verb.toUpperCase()} statement`);
  }
  const { writes, locks, changesSession } = effectsOf(sql, syntax);
  const storesRows = statement.queries.some(
    ({ into, terms }) => into ?? terms.some((term) => term.kind === 'select' && term.into),
  );
  if (changesSession || storesRows) throw notRun('it stores something outside its tables');
  checkCalls(statement);

  const targets = new Set(statement.writes.flatMap((write) => write.targets));
  const named = (table: Table): NamedTable => ({
    sql: script.sql.slice((table.qualifiers[0] ?? table.name).start, table.name.end),
    schema: table.qualifiers.at(-1)?.text,
    name: table.name.text,
    isTarget: targets.has(table),
  });
  const { body, tables } = statement;
  if ([...targets].some(({ cte }) => cte)) throw notRun('it writes through a common table expression');
  const isOrdered = body.kind === 'query' && body.orderBy !== undefined;
  return {
    writes,
    locks,
    isOrdered,
    tables: [...new Set([...targets, ...tables])].filter(({ cte }) => !cte).map(named),
  };
}

function checkCalls({ words, tables, queries, writes }: DataStatement): void {
  // A list of columns may follow these names.
  const names = [
    ...[...tables, ...writes.flatMap(({ targets }) => targets)].flatMap(({ name, alias }) => [name, alias]),
    ...[...queries, ...writes].flatMap((each) => each.with?.tables.map(({ name }) => name) ?? []),
  ];
  const starts = new Set(names.map((name) => name?.start));
  for (const [at, { key, text, start }] of words.entries()) {
    if (/^nextval$/i.test(text) || (key === 'next' && words[at + 1]?.key === 'value')) {
      throw notRun('it takes a number from a sequence');
    }
    const isUnknown = callsUnknown(words, at) && !starts.has(start) && !(writes.length > 0 && WRITE_KEYWORDS.has(key));
    if (isUnknown || (SQL_FUNCTIONS.get(key)?.kind === 'delay' && words[at + 1]?.key === '(')) {
      throw notRun(`it calls ${text}(), which is not known to be harmless`);
    }
  }
}
