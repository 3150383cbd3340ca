import type { SchemaColumn } from '../../../drivers/schema';
import type { DataStatement } from '../../../sql/reader/script';
import type { CommonTable, Item, Name, Query, Select, Source, Term, Write } from '../../../sql/reader/tree';
import { within, type Word } from '../../../sql/reader/words';
import type { KnownTables } from './known-tables';
import { takesTypeFromValue } from './value-flow';

/** A column that a source or a query gives. */
export interface Output {
  /** In the form of `KnownTables.keyOf`. Undefined for an expression with no alias. */
  readonly key: string | undefined;
  /** The table's column, if it is nothing but one. */
  readonly column: SchemaColumn | undefined;
  readonly isNeverNull: boolean;
  /** Its type is that of a value which the call gives. */
  readonly isTypedByCall?: boolean;
}

/** A table, or the like, that a statement's names may refer to. */
interface Range {
  readonly key: string | undefined;
  /** Undefined where they are not known. */
  readonly outputs: readonly Output[] | undefined;
  /** An outer join may give a row that has nothing of it. */
  readonly isOptional: boolean;
}

type ColumnPath = readonly Pick<Name, 'text' | 'isQuoted'>[];

const AGGREGATE =
  /^(?:count|sum|total|avg|min|max|any_value|std\w*|var\w*|bit_\w+|group_concat|st_collect|\w*agg|\w+_group_\w+)$/;

/** Works out which columns the names of one statement mean, and which of them can't be NULL. */
export class Scopes {
  readonly #entered = new Set<CommonTable>();
  readonly #ranges = new Map<Select | Write, readonly Range[]>();

  /** `optional` gathers the names of the outer-joined ranges. Variants share it, as a join may be outer in only some. */
  constructor(
    private readonly statement: DataStatement,
    private readonly tables: KnownTables,
    private readonly optional: Set<string | undefined>,
  ) {}

  /** What the statement returns, by position. Undefined where that is not known. */
  get outputs(): readonly Output[] | undefined {
    return this.#ofBody(this.statement.body);
  }

  /** The column that a name means in the first of these that has it. They go from the innermost out. */
  resolve(path: ColumnPath, blocks: readonly (Select | Write)[]): Output | undefined {
    const [key, owner] = path.map((name) => this.tables.keyOf(name)).reverse();
    for (const block of blocks) {
      const ranges = this.#rangesOf(block).filter((range) => owner === undefined || range.key === owner);
      const found = ranges.flatMap((range) => this.#through(range)?.filter((output) => output.key === key) ?? []);
      if (found.length === 1) return found[0];
      if (found.length > 1 || ranges.some(({ outputs }) => !outputs)) return undefined;
    }
    return undefined;
  }

  #through({ key, outputs, isOptional }: Range): readonly Output[] | undefined {
    return isOptional || this.optional.has(key) ? outputs?.map(mayBeNull) : outputs;
  }

  #rangesOf(block: Select | Write): readonly Range[] {
    let ranges = this.#ranges.get(block);
    if (!ranges) this.#ranges.set(block, (ranges = sourcesOf(block).flatMap((source) => this.#ofSource(source))));
    for (const { key, isOptional } of ranges) if (isOptional) this.optional.add(key);
    return ranges;
  }

  #ofSource(source: Source): Range[] {
    if (source.kind === 'dual') return [];
    const name = source.alias ?? (source.kind === 'table' ? source.name : undefined);
    const range = (outputs?: readonly Output[]): Range[] => [
      { key: name && this.tables.keyOf(name), outputs: source.aliasColumns ? undefined : outputs, isOptional: false },
    ];
    if (source.kind === 'derived') return range(this.#ofBody(source.query));
    if (source.kind === 'table') {
      const stored = this.tables.columnsOf(source)?.map((column) => {
        return { key: this.tables.keyOfStored(column.name), column, isNeverNull: !column.nullable };
      });
      return range(source.cte ? this.#ofCommonTable(source.cte) : stored);
    }
    if (source.kind === 'function' || source.alias) return range();
    const asOptional = (ranges: Range[]): Range[] => ranges.map((each) => ({ ...each, isOptional: true }));
    return source.joins.reduce((left, { kind, source: joined }) => {
      const right = this.#ofSource(joined);
      return [
        ...(kind === 'right' || kind === 'full' ? asOptional(left) : left),
        ...(kind === 'left' || kind === 'full' ? asOptional(right) : right),
      ];
    }, this.#ofSource(source.first));
  }

  #ofCommonTable(table: CommonTable): readonly Output[] | undefined {
    if (this.#entered.has(table)) return undefined;
    this.#entered.add(table);
    const outputs = this.#ofBody(table.body);
    this.#entered.delete(table);
    const { columns } = table;
    return outputs?.map((output, at) => (columns?.[at] ? { ...output, key: this.tables.keyOf(columns[at]) } : output));
  }

  #ofBody(body: Query | Write): readonly Output[] | undefined {
    if (body.kind === 'merge') return undefined;
    if (body.kind !== 'query') {
      const items = body.returning?.content;
      // A star of several tables, or of a table that is named twice, has an order of its own.
      return items && (sourcesOf(body).length === 1 || !items.some(({ star }) => star))
        ? this.#ofItems(items, body)
        : undefined;
    }
    const [first, ...others] = body.terms.map((term) => this.#ofTerm(term));
    if (others.length === 0) return first;
    return first?.map(({ key, isNeverNull, isTypedByCall }, at) => ({
      key,
      column: undefined,
      isNeverNull: isNeverNull && others.every((outputs) => outputs?.[at]?.isNeverNull),
      isTypedByCall: isTypedByCall === true || others.some((outputs) => outputs?.[at]?.isTypedByCall),
    }));
  }

  #ofTerm(term: Term): readonly Output[] | undefined {
    if (term.kind === 'parenthesised') return this.#ofBody(term.query);
    if (term.kind === 'wholeTable') return this.#ofSource(term.table)[0]?.outputs;
    return term.kind === 'select' ? this.#ofItems(term.items, term) : undefined;
  }

  #ofItems(items: readonly Item[], block: Select | Write): readonly Output[] | undefined {
    const hasTotals = block.kind === 'select' && this.#hasTotals(block);
    const losesRows = hasTotals || (block.kind === 'select' && aggregatesAll(block));
    const lists = items.map(({ star, column, alias, expression }): readonly Output[] | undefined => {
      const name = alias ?? column?.at(-1);
      const key = name && this.tables.keyOf(name);
      const named = star
        ? this.#ofStar(star, block)
        : column && [{ ...(this.resolve(column, [block]) ?? UNKNOWN), key }];
      if (star || column) return losesRows ? named?.map(mayBeNull) : named;
      const words = within(this.statement.words, expression);
      // What is grouped by is NULL in a total, even if it is a coalesce or a constant.
      const mayBeGrouped = hasTotals && !expression.calls.some((call) => AGGREGATE.test(call.key));
      const isTypedByCall = takesTypeFromValue(words);
      return [{ key, column: undefined, isNeverNull: !mayBeGrouped && isNeverNull(words), isTypedByCall }];
    });
    return lists.every((list) => list !== undefined) ? lists.flat() : undefined;
  }

  #ofStar(path: readonly Name[], block: Select | Write): readonly Output[] | undefined {
    const owner = path.at(-1);
    if (!owner && sourcesOf(block).some(mergesColumns)) return undefined;
    const lists = this.#rangesOf(block)
      .filter(({ key }) => !owner || key === this.tables.keyOf(owner))
      .map((range) => this.#through(range));
    return lists.length > 0 && lists.every((list) => list !== undefined) ? lists.flat() : undefined;
  }

  /** A rollup's totals have NULL for each column that stands by itself. */
  #hasTotals({ groupBy }: Select): boolean {
    return !!groupBy && within(this.statement.words, groupBy).some(({ key }) => /^(?:rollup|cube|grouping)$/.test(key));
  }
}

/** An aggregate with no GROUP BY gives a row even for no rows, with NULL for each column that stands by itself. */
function aggregatesAll({ groupBy, having, items }: Select): boolean {
  const calls = items.flatMap(({ expression }) => expression.calls);
  return !groupBy && (having !== undefined || calls.some(({ key }) => AGGREGATE.test(key)));
}

const UNKNOWN: Output = { key: undefined, column: undefined, isNeverNull: false };
const mayBeNull = (output: Output): Output => ({ ...output, isNeverNull: false });

function sourcesOf(block: Select | Write): readonly Source[] {
  if (block.kind === 'select') return block.from ? [block.from.content] : [];
  if (block.kind === 'update' || block.kind === 'delete') return [block.source, block.from?.content ?? []].flat();
  return block.kind === 'merge' ? [...block.targets, block.using.content] : block.targets;
}

/** Under USING or NATURAL, a star gives the shared columns once, and first. */
function mergesColumns(source: Source): boolean {
  if (source.kind !== 'group') return false;
  return (
    mergesColumns(source.first) ||
    source.joins.some((join) => join.isNatural || join.using || mergesColumns(join.source))
  );
}

/** A number, a `count(…)`, an `exists(…)`, or a `coalesce(…)` that ends in a constant. */
function isNeverNull(words: readonly Word[]): boolean {
  const [first, second] = words;
  const isConstant = (word: Word | undefined): boolean =>
    word?.kind === 'number' || word?.text.startsWith("'") === true;
  if (!second) return isConstant(first);
  const isOneCall = second.key === '(' && words.slice(2, -1).every(({ depth }) => depth > second.depth);
  if (!isOneCall) return false;
  const endsInConstant = words.at(-3)?.key === ',' && isConstant(words.at(-2));
  return /^(?:count|exists)$/.test(first!.key) || (/^(?:coalesce|ifnull)$/.test(first!.key) && endsInConstant);
}
