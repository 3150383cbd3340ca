import { inserting, type Edit, type Piece } from '../../sql/reader/rewrite';
import type { ReadScript } from '../../sql/reader/script';
import type { Table, Upsert } from '../../sql/reader/tree';
import { textOf } from './reading';
import { qualifierOf } from './rewriter';

/**
 * The edits after which an upsert fails, with `message` in the database's error, rather than update a row that does not
 * meet the condition. SQL has no way to raise an error, so each database is given a sum or a cast that it can't do.
 */
export function keyGuard(
  script: ReadScript,
  target: Table,
  { set, where }: Upsert,
  condition: readonly Piece[],
  message: string,
): Edit[] {
  if (!set) return [];
  const { grammar } = script.syntax;
  if (grammar === 'mysql') {
    const first = set.content[0]!;
    const column = `${qualifierOf(script, target)}.${textOf(script, first.columns[0]!.at(-1)!)}`;
    const overflow = [`length('${message}') * ((`, ...condition, ') is not true) + ~0'];
    return [inserting(first.start, ` ${column} = if(`, ...overflow, `, ${column}, ${column}), `)];
  }
  const choice = (allowed: string): Piece[] => ['case when ', ...condition, ` then '${allowed}' else '${message}' end`];
  const check =
    grammar === 'sqlite' ? ["json_extract('1', ", ...choice('$'), ')'] : ['cast(', ...choice('true'), ' as boolean)'];
  if (!where) return [inserting(set.end, ' where ', ...check, ' ')];
  return [inserting(where.content.start, ' case when ', ...check, ' then ('), inserting(where.end, ') end ')];
}
