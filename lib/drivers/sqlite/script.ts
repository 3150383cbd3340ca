import { BindingError, UnsupportedError } from '../../errors';
import { tokenize } from '../../sql/reader/lexer';
import type { Query } from '../connection';
import { createStatementCache } from '../statement-cache';
import { checkValueCount, readStatement, type StatementText } from '../statement-text';
import { castDecimals } from './decimals';
import { sqliteDialect } from './dialect';
import { translateFunctions } from './functions';
import type { Behaviour } from './settings';

/** One statement, as SQLite prepares it. */
export interface Command {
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

const MAIN_VERBS = ['select', 'values', 'insert', 'replace', 'update', 'delete'];
const scripts = createStatementCache<{ text: StatementText; commands: readonly Command[] }>(2000);

/** The statements of a query's SQL. Each takes the next `parameterCount` values. */
export function commandsOf({ sql, parameters, type }: Query, { bindsAsJava }: Behaviour): readonly Command[] {
  let script = scripts.get(sql);
  if (!script) {
    if (sql.includes('\0'))
      throw new BindingError('The SQL holds a NUL character, at which SQLite would stop reading.');
    const text = readStatement(sql, sqliteDialect.syntax, { typedLiterals: false, keepsFunctions: true });
    scripts.set(sql, (script = { text, commands: split(translateFunctions(rejoin(text))) }));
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

function split(sql: string): Command[] {
  const commands: Command[] = [];
  /** The words outside parentheses. */
  let words: string[] = [];
  let [start, end, depth, parameterCount] = [0, 0, 0, 0];
  const finish = (): void => {
    const main = words.find((word, at) => words[at - 1] === ')' && MAIN_VERBS.includes(word));
    const verb = (words[0] === 'with' ? main : words[0]) ?? '';
    const ends = verb === 'commit' || verb === 'end' || (verb === 'rollback' && !words.includes('to'));
    const inserts = verb === 'insert' || verb === 'replace';
    const hasReturning = words.includes('returning');
    const needsTransaction = verb === 'savepoint' || (verb === 'pragma' && words.includes('defer_foreign_keys'));
    if (words.length > 0)
      commands.push({
        sql: sql.slice(start, end),
        verb,
        parameterCount,
        inserts,
        hasReturning,
        ends,
        needsTransaction,
      });
    [words, depth, parameterCount] = [[], 0, 0];
  };
  for (const token of tokenize(sql, sqliteDialect.syntax)) {
    if (token.kind === 'space' || token.kind === 'comment') continue;
    const text = sql.slice(token.start, token.end).toLowerCase();
    if (text === ';' && !isInTrigger(words)) {
      finish();
      continue;
    }
    if (words.length === 0) start = token.start;
    end = token.end;
    if (text === '?') parameterCount++;
    if (text === ')') depth--;
    if (depth <= 0) words.push(text);
    if (text === '(') depth++;
  }
  finish();
  return commands;
}

/** A trigger's body has `;`s of its own, up to `; end`. */
function isInTrigger(words: readonly string[]): boolean {
  const isTrigger = /^create (?:temp |temporary )?trigger\b/.test(words.slice(0, 3).join(' '));
  return isTrigger && !(words.at(-1) === 'end' && words.at(-2) === ';');
}
