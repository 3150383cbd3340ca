import { Memo, Memos } from '../../base/support/memo';
import type { TimeZone } from '../../jvm/time/time-zone';
import type { SqlSyntax } from '../../sql/reader/syntax';
import type { Query } from '../connection';
import { weighStatement } from '../statement-cache';
import { readPlan, type StatementPlan } from './text/plan';
import type { ReadOptions } from './wire/columns';

/** The options of a URL that change how statements run. */
export interface RunOptions extends ReadOptions {
  readonly timeZone: TimeZone;
  readonly multipleStatements: boolean;
  readonly pipelines: boolean;
  /** Statements are prepared on the server, and their values are sent apart from the text. */
  readonly prepares: boolean;
  /** Without it, a time's fraction of a second is cut off, so that the server can't round it up. */
  readonly sendsFractions: boolean;
}

export interface Trigger {
  readonly isBeforeInsert: boolean;
  readonly body: string;
}

/** What the connections to one database share: plans, and what they have learnt of its tables. */
export class Catalog {
  readonly #prepared = new Memos<SqlSyntax, StatementPlan>();
  readonly #plain = new Memos<SqlSyntax, StatementPlan>();

  /** That of the server which was last sent a statement. */
  latestSyntax: SqlSyntax | undefined;

  /** Each table with a name for its key, and whether that name was seen to be no other column's. */
  readonly fittingKeys = new Memo<boolean>();
  /** The triggers that each table had at the last look. */
  readonly triggers = new Memo<readonly Trigger[] | undefined>();

  constructor(readonly behaviour: RunOptions) {}

  planOf(sql: string, type: Query['type'], syntax: SqlSyntax): StatementPlan {
    const placeholders = type !== 'STATEMENT';
    const memo = (placeholders ? this.#prepared : this.#plain).of(syntax);
    return memo.get(sql) ?? memo.set(sql, readPlan(sql, syntax, placeholders), weighStatement(sql));
  }
}
