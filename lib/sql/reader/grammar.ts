/** Which forms a database's SQL has, where databases differ. The reader goes by these. */
export interface Grammar {
  /** `@a.b` is one variable, which `:=` can set within a query. */
  readonly userVariables: boolean;
  /** `@` is an operator, so the word after it may be a keyword. */
  readonly atOperator: boolean;
  /** `//` may be an operator. */
  readonly slashOperator: boolean;
  /** A keyword needs no quotes before a dot, as in `table.id`. */
  readonly keywordQualifiers: boolean;
  /** Which strings may stand for a name. */
  readonly stringsAsNames: 'all' | 'doubleQuoted' | 'none';
  /** A column's alias may be a string. */
  readonly stringAliases: boolean;
  /** Which differences of case are ignored in a CTE's name. */
  readonly cteNameCase: 'ignoresAscii' | 'ignoresUnlessQuoted' | 'ignoresAll';
  /** Which CTEs a CTE sees without RECURSIVE. `disputed`: servers differ, so only the plainest uses are read. */
  readonly cteScope: 'earlier' | 'all' | 'disputed';
  /** A routine's body may be a BEGIN … END that is not ATOMIC. */
  readonly routineBlocks: boolean;
  /** A routine's body is a string, in the language that its statement names. */
  readonly quotedRoutines: boolean;
  /** Other words for DISTINCT. */
  readonly distinctSynonyms: readonly string[];
  /** A verb takes words such as SQL_NO_CACHE, LOW_PRIORITY and IGNORE. */
  readonly modifiers: boolean;
  /** A select may have no columns. */
  readonly emptySelectList: boolean;
  /** SELECT … INTO fills variables or a file. Otherwise it makes a table. */
  readonly intoVariables: boolean;
  /** OFFSET starts a clause without ROWS after its number. */
  readonly reservesOffset: boolean;
  /** RETURNING is never a name. */
  readonly reservesReturning: boolean;
  /** `values(column)` is a function. */
  readonly valuesFunction: boolean;
  /** `a in t` reads the table `t`. */
  readonly inTable: boolean;
  /** STRAIGHT_JOIN joins. */
  readonly straightJoin: boolean;
  /** A comma is a join like any other, and may take an ON. */
  readonly commaJoins: boolean;
  /** CROSS JOIN may take an ON. */
  readonly crossJoinConditions: boolean;
  /** DUAL is a keyword, and no table. */
  readonly dual: boolean;
  /** LATERAL and ROWS FROM may stand before a table function. */
  readonly tableFunctionKeywords: boolean;
  /** ONLY before a table, or `*` after it, says whether its children count. */
  readonly tableInheritance: boolean;
  /** `partition (…)` may follow a table. */
  readonly partitionSelection: boolean;
  /** An update or a delete may join its targets. */
  readonly multiTableWrites: boolean;
  /** A name with arguments may be a virtual table, as in `from notes('word')`. */
  readonly virtualTableArguments: boolean;
  /** The command-line client whose own commands a script may hold. */
  readonly clientCommands: 'mysqlClient' | 'psql' | 'sqlite3' | 'none';
}
