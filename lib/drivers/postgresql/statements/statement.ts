import { POSTGRESQL_SYNTAX } from '../../../sql/dialects/postgresql';
import { commandsOf, hasKeyword, type Command } from '../../../sql/reader/commands';
import { isPlainRead, takesLocks, writesRows } from '../../../sql/reader/effects';
import { wordsOf } from '../../../sql/reader/words';
import { Typings } from './typings';

const DATA_VERBS = new Set(['select', 'insert', 'update', 'delete', 'merge', 'values', 'table']);
const WRITE_VERBS = new Set(['insert', 'update', 'delete', 'merge']);
export const TRANSACTION_VERBS = new Set('begin start commit end rollback abort savepoint release'.split(' '));
const CONTROL_VERBS = new Set([...TRANSACTION_VERBS, '', 'set', 'reset', 'discard', 'lock', 'deallocate']);
const QUERY_VERBS = new Set([...DATA_VERBS, 'declare', 'fetch', 'explain', 'execute']);
const EMPTY: Command = { verb: '', words: [], start: 0, end: 0 };

/** One SQL command with `$1` placeholders, and what all connections have learnt about it. */
export class PostgresqlStatement {
  /** For `with …`, that of its main part. */
  readonly verb: string;
  /** It reads or writes rows, and changes neither the schema nor the transaction. */
  readonly handlesData: boolean;
  readonly writes: boolean;
  readonly hasReturning: boolean;
  /** It controls the session or the transaction, and carries no values either way. */
  readonly isControl: boolean;
  /** Outside a transaction, the server may refuse it in a round trip that holds another statement. */
  readonly standsAlone: boolean;
  /** It may change `search_path`. */
  readonly setsConfig: boolean;
  /** It has a string whose meaning depends on `standard_conforming_strings`. */
  readonly hasBackslash: boolean;
  /** A select that locks no rows and calls no function that might. */
  readonly isPlainRead: boolean;
  /** `held` can outlive its transaction. A locking select can be a cursor only within one. */
  readonly cursor: 'held' | 'locking' | undefined;
  /** Statements made from this one, such as by adding RETURNING. */
  readonly derived = new Map<string, PostgresqlStatement>();
  readonly typings: Typings;

  constructor(
    readonly sql: string,
    readonly parameterCount: number,
    command = commandsOf(wordsOf(sql, POSTGRESQL_SYNTAX), POSTGRESQL_SYNTAX)[0] ?? EMPTY,
  ) {
    const { verb, words } = command;
    this.verb = verb;
    this.handlesData = DATA_VERBS.has(this.verb);
    this.writes = WRITE_VERBS.has(this.verb);
    this.hasReturning = hasKeyword(words, 'returning');
    const hasEffects = writesRows(command) || hasKeyword(words, 'into');
    this.cursor = !this.handlesData || hasEffects ? undefined : takesLocks(words) ? 'locking' : 'held';
    this.isControl = CONTROL_VERBS.has(this.verb);
    this.standsAlone = !this.isControl && !QUERY_VERBS.has(this.verb);
    this.setsConfig = words.some(({ text }) => /^set_config$/i.test(text));
    this.hasBackslash = words.some(({ text }) => text[0] === "'" && text.includes('\\'));
    this.typings = new Typings(sql, this.cursor !== undefined);
    this.isPlainRead = this.handlesData && isPlainRead(command);
  }

  /** The same with SQL around it. */
  wrap(before: string, after: string): PostgresqlStatement {
    const key = before + after;
    let statement = this.derived.get(key);
    if (!statement) {
      const sql = before + this.sql + after;
      this.derived.set(key, (statement = new PostgresqlStatement(sql, this.parameterCount)));
    }
    return statement;
  }
}
