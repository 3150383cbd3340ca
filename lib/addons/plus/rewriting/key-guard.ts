import { inserting, type Edit, type Piece } from '../../../sql/reader/rewrite';
import type { ReadScript } from '../../../sql/reader/script';
import { tablesIn } from '../../../sql/reader/sources';
import type { Insert, Query, Table, Upsert } from '../../../sql/reader/tree';
import { textOf } from './reading';
import { qualifierOf } from './rewriter';

/**
 * The edits after which an upsert fails, with `message` in the database's error, rather than update a row that does not
 * meet the condition. SQL has no way to raise an error, so each database is given a sum or a cast that it can't do.
 */
export function keyGuard(
  script: ReadScript,
  { targets, rows }: Insert,
  { set, where }: Upsert,
  condition: readonly Piece[],
  message: string,
): Edit[] {
  if (!set) return [];
  const { upsertFailure } = script.syntax.semantics;
  if (upsertFailure === 'overflow') {
    const [target, first] = [targets[0]!, set.content[0]!];
    const column = `${qualifierOf(script, target)}.${textOf(script, first.columns[0]!.at(-1)!)}`;
    const overflow = [`length('${message}') * ((`, ...condition, ') is not true) + ~0'];
    const guard = inserting(first.start, ` ${column} = if(`, ...overflow, `, ${column}, ${column}), `);
    if (!rows || !showsNameOf(rows, target)) return [guard];
    return [inserting(rows.start, ' select * from ('), inserting(rows.end, ') as new_rows '), guard];
  }
  const choice = (allowed: string): Piece[] => ['case when ', ...condition, ` then '${allowed}' else '${message}' end`];
  const check =
    upsertFailure === 'badJsonPath'
      ? ["json_extract('1', ", ...choice('$'), ')']
      : ['cast(', ...choice('true'), ' as boolean)'];
  if (!where) return [inserting(set.end, ' where ', ...check, ' ')];
  return [inserting(where.content.start, ' case when ', ...check, ' then ('), inserting(where.end, ') end ')];
}

/** MySQL's update sees the tables of the select too, so one with the target's name would make the guard ambiguous. */
function showsNameOf({ terms: [term, other] }: Query, target: Table): boolean {
  if (other) return false;
  if (term?.kind === 'parenthesised') return showsNameOf(term.query, target);
  const tables = term?.kind === 'select' && term.from ? tablesIn(term.from.content) : [];
  return tables.some(({ alias, name }) => (alias ?? name).text === target.name.text);
}
