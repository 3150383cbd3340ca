/**
 * - `limit`: `limit 20 offset 40`.
 * - `offsetFetch`: `offset 40 rows fetch next 20 rows only`.
 * - `orderedOffsetFetch`: the same, which the database takes only after an ORDER BY.
 * - `none`: paging is refused.
 */
export type PageClause = 'limit' | 'offsetFetch' | 'orderedOffsetFetch' | 'none';

/** What a statement means to a database, where databases differ. Code that judges or rewrites SQL goes by these. */
export interface Semantics {
  /** The reader knows every form in which a statement names a table, so filters can rely on it. Otherwise paging, too, edits only the plainest selects. */
  readonly isFullyRead: boolean;
  /** The first words of the statements that commit the transaction around them, as DDL may. */
  readonly committingVerbs: readonly string[];
  /** A bare END commits. Otherwise it may close a block. */
  readonly endCommits: boolean;
  /** A column may hold a value of any type, and there are no types for flags and dates. */
  readonly dynamicTyping: boolean;
  /** Text is compared with a number as a number, so `'a' = 0` holds. */
  readonly comparesTextAsNumber: boolean;
  /** A placeholder among rows that are compared takes its type from them, not from an insert's column. */
  readonly typesPlaceholdersEarly: boolean;
  /** A WHERE and an ON may use an alias of the select list. */
  readonly aliasesInWhere: boolean;
  /** A string in the select list gives its column its value for a name. */
  readonly namesStringsByValue: boolean;
  /** `t.count` may call an aggregate on the whole row. */
  readonly rowAggregates: boolean;
  /** It has sequences, so an entity that names one most likely means it. */
  readonly sequences: boolean;
  /** FOR UPDATE locks the rows of a derived table too. */
  readonly locksThroughDerivedTables: boolean;
  /** A derived table keeps its order and its columns' names. */
  readonly ordersDerivedTables: boolean;
  /** What becomes of a name that a derived table has twice. */
  readonly repeatedDerivedColumns: 'kept' | 'renamed' | 'refused';
  /** A derived table may start with WITH. */
  readonly withInDerivedTables: boolean;
  /** A derived table heeds `(select … limit m) limit n`, and an OFFSET with no count. */
  readonly limitsNestInDerivedTables: boolean;
  /** An ORDER BY after a parenthesised query sorts its rows anew, whatever names they have. */
  readonly ordersAfterParentheses: boolean;
  /** GROUP BY … WITH ROLLUP takes no ORDER BY on some versions. */
  readonly withRollup: boolean;
  /** How a select asks for a range of its rows. */
  readonly pageClause: PageClause;
  /** What opens a quoted name under every setting. */
  readonly nameQuote: '"' | '`' | '[';
  /** Other names of a table's key, where that is one whole number. */
  readonly keyAliases: readonly string[];
  /** SQL can't raise an error, so this is what makes an upsert fail on purpose. */
  readonly upsertFailure: 'overflow' | 'badJsonPath' | 'badCast';
}
