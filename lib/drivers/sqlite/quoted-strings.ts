import { sqliteDialect } from '../../sql/dialects/sqlite';
import { wordsOf } from '../../sql/reader/words';
import { lacksQuotedColumn } from './errors';

/** A text that nobody would take for a column's name: it has no letter, or it has a wildcard or a format. */
const NO_NAME = /^\P{L}*$|%/u;

/**
 * Java's build of SQLite reads "x" as a string if there is no such column, and better-sqlite3's refuses it. A misspelt
 * name must not become a string, so this reads only what can't be one in that way, once SQLite has named it.
 */
export function withQuotedStrings<T>(sql: string, prepare: (sql: string) => T): T {
  try {
    return prepare(sql);
  } catch (error) {
    const words = wordsOf(sql, sqliteDialect.syntax);
    const contentOf = (text: string): string => text.slice(1, -1).replaceAll('""', '"');
    const isRefused = (text: string): boolean =>
      text.startsWith('"') && NO_NAME.test(contentOf(text)) && lacksQuotedColumn(error, contentOf(text));
    const found = words.flatMap((word, at) => (isRefused(word.text) ? [{ word, before: words[at - 1]?.key }] : []));
    // The same text may be a name elsewhere in the statement.
    if (found.length === 0 || found.some(({ before }) => before === 'as' || before === '.')) throw error;
    const rewritten = found.reduceRight(
      (text, { word }) =>
        `${text.slice(0, word.start)} '${contentOf(word.text).replaceAll("'", "''")}' ${text.slice(word.end)}`,
      sql,
    );
    return withQuotedStrings(rewritten, prepare);
  }
}
