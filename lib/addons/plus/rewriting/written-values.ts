import type { DataStatement, ReadScript } from '../../../sql/reader/script';
import { tablesIn } from '../../../sql/reader/sources';
import type { Assignment, Clause, Insert, Name, Query, Source, Table, Values, Write } from '../../../sql/reader/tree';
import { unquoted, within, type Span, type Word } from '../../../sql/reader/words';
import { bareName } from './names';
import { dataStatementsOf } from './reading';

/** What a write gives a column in one place. */
export type WrittenValue =
  | { readonly kind: 'unknown'; readonly reason: string }
  | {
      readonly kind: 'expression';
      readonly words: readonly Word[];
      /** Where the columns that it names come from. */
      readonly sources: readonly Source[];
      /** In an upsert, what the row that was to be inserted is called. */
      readonly newRow?: string | undefined;
    };

const unknown = (reason: string): WrittenValue => ({ kind: 'unknown', reason });

/** MySQL finds some columns in spite of their accents. */
const folded = (name: string): string => name.normalize('NFD').replace(/\p{M}/gu, '').toUpperCase();

/** Each value that the script writes to this column of these tables. */
export function writtenValues(script: ReadScript, isChosen: (table: Table) => boolean, column: string): WrittenValue[] {
  const aliases = script.syntax.semantics.keyAliases;
  return dataStatementsOf(script).flatMap((statement) => {
    const finder = new ValueFinder(statement, isChosen, folded(bareName(column)), aliases);
    return statement.writes.flatMap((write) => (write.targets.some(isChosen) ? finder.ofWrite(write) : []));
  });
}

class ValueFinder {
  constructor(
    private readonly statement: DataStatement,
    private readonly isChosen: (table: Table) => boolean,
    private readonly column: string,
    private readonly keyAliases: readonly string[],
  ) {}

  ofWrite(write: Write): WrittenValue[] {
    const { targets } = write;
    if (write.kind === 'update') {
      const sources = write.from ? [write.source, write.from.content] : [write.source];
      return this.#assigned(write.set, tablesIn(write.source), sources);
    }
    if (write.kind === 'merge') {
      const using = write.using.content;
      return write.branches.flatMap(({ when, set, columns, values }) => [
        ...this.#assigned(set, targets, when === 'matched' ? [...targets, using] : targets),
        ...this.#inserted(columns, values, [using]),
      ]);
    }
    if (write.kind !== 'insert') return [];
    const newRow = this.#newRowOf(write);
    return [
      ...this.#assigned(write.set, targets, []),
      ...this.#inserted(write.columns, write.rows, []),
      ...write.upserts.flatMap(({ set }) => this.#assigned(set, targets, newRow ? targets : [], newRow)),
    ];
  }

  /** Undefined where MySQL's `as new (a, b)` gives that row's columns other names. */
  #newRowOf({ set, rows, upserts: [upsert], end }: Insert): string | undefined {
    const [as, name, list] = this.#wordsIn({ start: (set ?? rows)?.end ?? end, end: upsert?.start ?? end });
    if (as && name) return list ? undefined : unquoted(name);
    return upsert && this.#wordsIn(upsert)[1]!.key === 'conflict' ? 'excluded' : 'values';
  }

  #assigned(
    set: Clause<readonly Assignment[]> | undefined,
    tables: readonly Table[],
    sources: readonly Source[],
    newRow?: string,
  ): WrittenValue[] {
    return (set?.content ?? []).flatMap((assignment) =>
      assignment.columns.flatMap((path, place): WrittenValue[] => {
        if (!this.#mayBeChosen(path.at(-2), tables)) return [];
        const name = path.at(-1)!;
        if (!this.#isColumn(name))
          return this.keyAliases.includes(name.text.toLowerCase()) ? [unknown(`${name.text} may stand for it`)] : [];
        const value = this.#wordsIn(assignment.value);
        const isRow = this.#wordsIn(assignment)[0]!.key === '(';
        const words = isRow ? itemOfRow(value, place) : value;
        return [
          words ? { kind: 'expression', words, sources, newRow } : unknown('it is set from a subquery or a star'),
        ];
      }),
    );
  }

  /** MySQL's update may set the columns of several tables. */
  #mayBeChosen(qualifier: Name | undefined, tables: readonly Table[]): boolean {
    const named = tables.filter(
      ({ alias, name }) => qualifier && folded((alias ?? name).text) === folded(qualifier.text),
    );
    return named.length === 0 || named.some(this.isChosen);
  }

  #inserted(columns: Insert['columns'], rows: Query | Values | undefined, sources: readonly Source[]): WrittenValue[] {
    if (!rows) return [];
    // SQLite lets a list have one column twice.
    if (columns)
      return columns.content.flatMap((path, place) =>
        this.#isColumn(path.at(-1)!) ? this.#valuesAt(rows, place, sources) : [],
      );
    const term = rows.kind === 'query' ? rows.terms[0]! : rows;
    const isEmpty = term.kind === 'values' && term.rows.every(({ content }) => content.length === 0);
    return isEmpty ? [] : [unknown('the insert has no list of columns')];
  }

  /** What each row has in one place. */
  #valuesAt(rows: Query | Values, place: number, sources: readonly Source[]): WrittenValue[] {
    const valueOf = (items: readonly Span[], from: readonly Source[]): WrittenValue => {
      const upTo = items.slice(0, place + 1).map((item) => this.#wordsIn(item));
      const words = upTo.some(isStar) ? undefined : upTo[place];
      return words ? { kind: 'expression', words, sources: from } : unknown('its place in the rows is not known');
    };
    return (rows.kind === 'query' ? rows.terms : [rows]).flatMap((term) => {
      if (term.kind === 'values') return term.rows.map(({ content }) => valueOf(content, sources));
      if (term.kind === 'parenthesised') return this.#valuesAt(term.query, place, sources);
      if (term.kind !== 'select') return [valueOf([], [])];
      const items = term.items.map(({ expression }) => expression);
      return [valueOf(items, term.from ? [term.from.content] : [])];
    });
  }

  #isColumn({ text }: Name): boolean {
    return folded(text) === this.column;
  }

  #wordsIn(span: Span): Word[] {
    return within(this.statement.words, span);
  }
}

/** A star stands for any number of values. */
const isStar = (words: readonly Word[]): boolean => words.at(-1)?.key === '*';

/** One item of `(a, b)` or `row(a, b)`. Undefined for a subquery, and after a star. */
function itemOfRow(value: readonly Word[], place: number): Word[] | undefined {
  const [open, ...rest] = value[0]?.key === 'row' ? value.slice(1) : value;
  const inside = rest.slice(0, -1);
  if (open?.key !== '(' || inside.some(({ depth }) => depth <= open.depth)) return undefined;
  const items: Word[][] = [[]];
  for (const word of inside) {
    if (word.depth === open.depth + 1 && /^(?:select|with|values|table|union|intersect|except)$/.test(word.key))
      return undefined;
    if (word.depth === open.depth + 1 && word.key === ',') items.push([]);
    else items.at(-1)!.push(word);
  }
  return items.slice(0, place).some(isStar) ? undefined : items[place];
}
