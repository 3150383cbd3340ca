import { Memo } from '../../base/support/memo';
import type { TimeZone } from '../../jvm/time/time-zone';
import type { Query } from '../connection';
import { STATEMENTS_PER_CONNECTION, weighStatement } from '../statement-cache';
import { readScript, type Script } from './statements/script';
import { ColumnTypes } from './values/column-types';

/** The options of a URL that change how statements run. */
export interface RunOptions {
  readonly timeZone: TimeZone;
  /** Named statements on one connection. */
  readonly statementCacheSize: number;
  /** The URL says that there is a pooler, which is otherwise found out. */
  readonly isPooled: boolean;
  /** Strings are left for the server to type, not declared as varchar. */
  readonly untypedStrings: boolean;
  /** What `{call p()}` means where a function and a procedure share the name. */
  readonly prefersProcedures: boolean;
  readonly quotesKeyColumns: boolean;
  readonly readOnlyTransactions: boolean;
  /** A failed statement leaves its transaction usable. */
  readonly autosave: boolean;
}

export function defaultBehaviour(timeZone: TimeZone): RunOptions {
  return {
    timeZone,
    statementCacheSize: STATEMENTS_PER_CONNECTION,
    isPooled: false,
    untypedStrings: false,
    prefersProcedures: false,
    quotesKeyColumns: true,
    readOnlyTransactions: false,
    autosave: false,
  };
}

/** What the connections to one database learn together. */
export class Catalog {
  readonly types = new ColumnTypes();
  readonly #prepared = new Memo<Script>();
  readonly #plain = new Memo<Script>();

  constructor(readonly behaviour: RunOptions) {}

  scriptOf({ sql, type }: Query): Script {
    const memo = type === 'STATEMENT' ? this.#plain : this.#prepared;
    return memo.get(sql) ?? memo.set(sql, readScript(sql, type !== 'STATEMENT'), weighStatement(sql));
  }
}
