import { Memos } from '../../../base/support/memo';
import type { ParameterType } from '../../../mapping/types/parameter';
import { readWithLooseComments } from '../../../sql/reader/loose-comments';
import { assemble, inserting, type Edit, type Piece, type Rewritten } from '../../../sql/reader/rewrite';
import { readScript, type DataStatement, type ReadScript, type UnreadScript } from '../../../sql/reader/script';
import type { Semantics } from '../../../sql/reader/semantics';
import type { SqlSyntax } from '../../../sql/reader/syntax';
import type { Item, Query, Select } from '../../../sql/reader/tree';
import { unquoted, within, type Span, type Word } from '../../../sql/reader/words';

/** SQL with a value and a type for each `?`. */
export interface SqlWithValues {
  readonly sql: string;
  readonly values: readonly unknown[];
  readonly types: readonly (ParameterType | undefined)[];
}

/** Recent selects, as each page of a list has the same SQL. */
const recent = new Memos<SqlSyntax, ReadScript | UnreadScript>();
const TREE_BYTES_PER_CHARACTER = 100;

/** One select that only reads, from which a count, another order and a page can be derived. */
export class PagedSelect {
  /** The whole query, or the one inside parentheses that add nothing to it. */
  readonly query: Query;

  private constructor(
    readonly source: SqlWithValues,
    readonly script: ReadScript,
    readonly statement: DataStatement,
    body: Query,
  ) {
    let query = body;
    while (innerOf(query) && !query.orderBy && !query.limit && query.locks.length === 0) query = innerOf(query)!;
    this.query = query;
  }

  /** Gives the reason instead when the SQL is anything else. */
  static read(source: SqlWithValues, syntax: SqlSyntax): PagedSelect | string {
    const [{ sql }, memo] = [source, recent.of(syntax)];
    const { isFullyRead } = syntax.semantics;
    const read = isFullyRead ? readWithLooseComments : readScript;
    const script = memo.get(sql) ?? memo.set(sql, read(sql, syntax), TREE_BYTES_PER_CHARACTER * sql.length);
    if (!script.isRead) return script.reason;
    const [statement, second] = script.statements;
    if (second) return 'it is several statements';
    if (statement?.kind !== 'data' || statement.body.kind !== 'query') return 'it is not a select';
    const stores = ({ into, terms }: Query): boolean =>
      into !== undefined || terms.some((term) => term.kind === 'select' && term.into !== undefined);
    if (statement.writes.length > 0 || statement.queries.some(stores)) return 'it also writes';
    // The reader takes SQL Server's TOP and OPTION for parts of an expression.
    if (!isFullyRead && statement.words.some(({ key, depth }) => /^(?:top|option)$/.test(key) && depth === 0))
      return 'it has a TOP or an OPTION';
    if (!isFullyRead && statement.body.orderBy?.content.some((key) => holdsClause(within(statement.words, key))))
      return 'a clause that is not known follows its ORDER BY';
    if (script.placeholders.length !== source.values.length) return 'its placeholders do not match its values';
    return new PagedSelect(source, script, statement, statement.body);
  }

  get semantics(): Semantics {
    return this.script.syntax.semantics;
  }

  /** The select, where the query is just one. */
  get only(): Select | undefined {
    const [term, second] = this.query.terms;
    return term?.kind === 'select' && !second ? term : undefined;
  }

  /** The select that names the columns. */
  get first(): Select | undefined {
    let [term] = this.query.terms;
    while (term?.kind === 'parenthesised') [term] = term.query.terms;
    return term?.kind === 'select' ? term : undefined;
  }

  /** The queries that lie inside the query's own parentheses, as in `(select … limit 5) order by 1`. */
  get inner(): Query[] {
    const queries: Query[] = [];
    for (let query = innerOf(this.query); query; query = innerOf(query)) queries.push(query);
    return queries;
  }

  /** False for `(select … limit m) limit n` on MySQL, whose 5.7 finds no rows in a derived table of that form. */
  get fitsInFrom(): boolean {
    return (
      this.semantics.limitsNestInDerivedTables ||
      !this.query.limit ||
      !this.inner.some(({ orderBy, limit }) => orderBy ?? limit)
    );
  }

  /** MariaDB passes over a derived table's OFFSET unless a count goes with it. These edits add one. */
  get keepingOffset(): Edit[] {
    const { limit } = this.query;
    if (this.semantics.limitsNestInDerivedTables || !limit?.offset || limit.count || !limit.isPlain) return [];
    return [inserting(limit.end, ` fetch first ${Number.MAX_SAFE_INTEGER} rows only `)];
  }

  textOf({ start, end }: Span): string {
    return this.script.sql.slice(start, end);
  }

  wordsIn(span: Span | undefined): Word[] {
    return span ? within(this.statement.words, span) : [];
  }

  /** The name of an item's column. MySQL and SQLite call an expression by its text, and MySQL a string by its value. */
  nameOf(item: Item): string {
    const name = item.alias ?? item.column?.at(-1);
    if (name) return name.text;
    const [word, second] = this.wordsIn(item);
    return this.semantics.namesStringsByValue && word && !second ? unquoted(word) : this.textOf(item);
  }

  /** The names in these spans that stand alone, and so may mean an item of the select list. In lower case. */
  bareNamesIn(spans: readonly (Span | undefined)[]): Set<string> {
    const names = spans.flatMap((span) =>
      this.wordsIn(span).filter(
        ({ kind, text }, at, words) =>
          (kind === 'name' || kind === 'quotedName' || text.startsWith('"')) &&
          words[at - 1]?.key !== '.' &&
          words[at + 1]?.key !== '.',
      ),
    );
    return new Set(names.map((word) => unquoted(word).toLowerCase()));
  }

  /** New SQL, with the values of the placeholders that are in it. Comments before the select stay, as they may be hints. */
  build(pieces: readonly Piece[]): SqlWithValues {
    return this.bind(this.assemble(pieces));
  }

  /** The part of `build` that is the same for any values. */
  assemble(pieces: readonly Piece[]): Rewritten {
    return assemble(this.script, [{ start: 0, end: this.statement.start }, ...pieces]);
  }

  bind({ sql, bindings }: Rewritten): SqlWithValues {
    const { values, types } = this.source;
    return {
      sql,
      values: bindings.map((binding) => (typeof binding === 'number' ? values[binding] : binding.value)),
      types: bindings.map((binding) => (typeof binding === 'number' ? types[binding] : undefined)),
    };
  }
}

const BEFORE_OPERAND = /^(?:case|when|then|else|and|or|not|is|i?like|between|escape|collate|nulls)$/;
const AFTER_OPERAND = /^(?:when|then|else|end|and|or|not|is|in|i?like|between|escape|collate|over|asc|desc|nulls)$/;

/** The reader takes a clause such as SQL Server's FOR JSON for part of a sort key. No operator joins it to the key. */
function holdsClause(key: readonly Word[]): boolean {
  return key.some((word, at) => {
    const before = key[at - 1];
    if (!before || word.depth !== key[0]!.depth || word.kind === 'symbol' || AFTER_OPERAND.test(word.key)) return false;
    return before.kind === 'symbol' ? /^[)\]]$/.test(before.key) : !BEFORE_OPERAND.test(before.key);
  });
}

function innerOf({ terms: [term, second] }: Query): Query | undefined {
  return term?.kind === 'parenthesised' && !second ? term.query : undefined;
}
