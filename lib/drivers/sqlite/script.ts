import { BindingError, UnsupportedError } from '../../base/errors';
import { Memo } from '../../base/support/memo';
import { sqliteDialect } from '../../sql/dialects/sqlite';
import { commandsOf as cutIntoCommands, hasKeyword } from '../../sql/reader/commands';
import { wordsOf } from '../../sql/reader/words';
import type { Query } from '../connection';
import { translateFunctions } from '../function-escapes';
import { weighStatement } from '../statement-cache';
import { checkValueCount, readStatement, type StatementText } from '../statement-text';
import { castDecimals } from './decimals';
import { spellFunction } from './functions';
import type { RunOptions } from './settings';

/** One statement, as SQLite prepares it. */
export interface SqliteCommand {
  /** With no `;` or comment after it. */
  readonly sql: string;
  /** For `with …`, that of its main part. */
  readonly verb: string;
  readonly parameterCount: number;
  readonly inserts: boolean;
  readonly hasReturning: boolean;
  /** It commits or rolls back the whole transaction. */
  readonly ends: boolean;
  /** It writes nothing, but its effect ends with the transaction, which must therefore be open. */
  readonly needsTransaction: boolean;
}

const { syntax } = sqliteDialect;
const scripts = new Memo<{ text: StatementText; commands: readonly SqliteCommand[] }>();

/** The statements of a query's SQL. Each takes the next `parameterCount` values. */
export function commandsOf({ sql, parameters, type }: Query, { bindsAsJava }: RunOptions): readonly SqliteCommand[] {
  let script = scripts.get(sql);
  if (!script) {
    if (sql.includes('\0'))
      throw new BindingError('The SQL holds a NUL character, at which SQLite would stop reading.');
    const text = readStatement(sql, syntax, { typedLiterals: false });
    const commands = split(translateFunctions(rejoin(text), syntax, spellFunction));
    script = scripts.set(sql, { text, commands }, weighStatement(sql));
  }
  if (script.text.call) throw new UnsupportedError('SQLite has no stored procedures to {call}.');
  if (type === 'STATEMENT' && parameters.length > 0) {
    throw new BindingError('statementType="STATEMENT" takes no #{}. Remove it, or use PREPARED.');
  }
  checkValueCount(script.text, parameters.length);
  if (bindsAsJava || !parameters.some((parameter) => parameter.type === 'decimal')) return script.commands;
  let used = 0;
  return script.commands.map((command) => ({
    ...command,
    sql: castDecimals(command.sql, parameters.slice(used, (used += command.parameterCount))),
  }));
}

/** A digit straight after a `?` would number it. */
function rejoin({ pieces }: StatementText): string {
  return pieces.map((piece, at) => (at > 0 && /^\d/.test(piece) ? ` ${piece}` : piece)).join('?');
}

function split(sql: string): SqliteCommand[] {
  return cutIntoCommands(wordsOf(sql, syntax), syntax).map(({ verb, words, start, end }) => ({
    sql: sql.slice(start, end),
    verb,
    parameterCount: words.filter(({ kind }) => kind === 'placeholder').length,
    inserts: verb === 'insert' || verb === 'replace',
    hasReturning: hasKeyword(words, 'returning'),
    ends: verb === 'commit' || verb === 'end' || (verb === 'rollback' && !hasKeyword(words, 'to')),
    needsTransaction:
      verb === 'savepoint' || (verb === 'pragma' && words.some(({ text }) => /^defer_foreign_keys$/i.test(text))),
  }));
}
