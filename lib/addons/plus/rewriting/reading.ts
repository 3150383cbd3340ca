import { UnsupportedError } from '../../../base/errors';
import { readWithLooseComments } from '../../../sql/reader/loose-comments';
import type { DataStatement, OtherStatement, ReadScript } from '../../../sql/reader/script';
import type { SqlSyntax } from '../../../sql/reader/syntax';
import type { CommonTable } from '../../../sql/reader/tree';
import type { Span } from '../../../sql/reader/words';

/** Why a plugin can't do its work on a statement. */
export class RewriteRefusal extends Error {}

/** Gives a refusal the plugin's name, and the way out. Other errors stay as they are. */
export function explained(error: unknown, plugin: string): unknown {
  if (!(error instanceof RewriteRefusal)) return error;
  return new UnsupportedError(
    `${plugin} can't be applied, so the statement did not run: ${error.message}. ` +
      `Rewrite it, or switch the plugin off for it with InterceptorIgnore({ ${plugin}: true }).`,
  );
}

export function read(sql: string, syntax: SqlSyntax): ReadScript {
  if (!syntax.semantics.isFullyRead)
    throw new RewriteRefusal("batisjs does not know all of this database's SQL, so it could overlook a table");
  const script = readWithLooseComments(sql, syntax);
  if (!script.isRead) throw new RewriteRefusal(script.reason);
  return script;
}

/** A statement, or a part of one, in which tables stand. */
export type StatementPart = Pick<DataStatement, 'words' | 'tables' | 'functions' | 'queries' | 'writes'>;

/** A script's queries and writes. Anything else that could reach a table is refused. */
export function dataStatementsOf({ statements }: ReadScript): DataStatement[] {
  return statements.filter((statement): statement is DataStatement => {
    if (statement.kind === 'data') return true;
    if (reachesNoTable(statement)) return false;
    throw new RewriteRefusal('it is not a select, insert, update, delete or merge, so its tables are not known');
  });
}

const OF_TRANSACTIONS =
  /^(?:begin(?: work| transaction)?|(?:start transaction|commit|rollback|savepoint|release)\b.*)$/;

/** A `set` or a `show` may hold a subquery, and MariaDB's `set statement … for` runs another statement. */
function reachesNoTable({ verb, words }: OtherStatement): boolean {
  if (verb !== 'set' && verb !== 'show') return OF_TRANSACTIONS.test(words.map(({ key }) => key).join(' '));
  return !words.some(({ key, depth }) => key === 'select' || key === 'for' || (key === 'table' && depth > 0));
}

export function ctesOf({ queries, writes }: StatementPart): CommonTable[] {
  return [...queries, ...writes].flatMap((each) => each.with?.tables ?? []);
}

export const textOf = ({ sql }: ReadScript, { start, end }: Span): string => sql.slice(start, end);
