import type { SchemaColumn } from '../../../drivers/schema';
import type { DataStatement } from '../../../sql/reader/script';
import type { Assignment, Expression, Insert, Select, Write } from '../../../sql/reader/tree';
import { unquoted, within, type Span, type Word } from '../../../sql/reader/words';
import type { KnownTables } from './known-tables';
import type { Scopes } from './scopes';

/** What the place of a `?` says of its value. */
export type PlaceholderTarget =
  | { readonly role: 'stored'; readonly column: SchemaColumn }
  /** `isDecisive`: no row of the statement passes unless this comparison holds. */
  | { readonly role: 'compared' | 'matched'; readonly column: SchemaColumn; readonly isDecisive: boolean }
  /** It is a LIMIT's count, or is only tested for NULL. */
  | { readonly role: 'count' | 'nullTest'; readonly column?: undefined };

const COMPARISON = /^(?:=|==|<>|!=|<|>|<=|>=)$/;
/** What a whole operand of a comparison may follow. */
const STARTS_OPERAND = /^(?:where|and|or|not|on|having|when|then|else|select|[(,])$/;
/** Words that go on with the operand before them. */
const CONTINUES_OPERAND = /^(?:collate|at|div|mod|is|in|between|like)$/;

/** The words of the statement's own WHERE that are outside all parentheses, if it only joins conditions by AND. */
function decisiveWords({ body, words }: DataStatement): Word[] {
  const [block, other] = body.kind === 'query' ? body.terms : [body];
  const where = block && !other && 'where' in block ? block.where : undefined;
  const own = where ? within(words, where).filter(({ depth }) => depth === 0) : [];
  return own.some(({ key }) => /^(?:or|\||case)$/.test(key)) ? [] : own;
}

/** Finds the column that each `?` of a statement is stored in or compared with, where it stands alone beside one. */
export class PlaceholderTargets {
  /** By where the `?` starts. */
  readonly #given = new Map<number, PlaceholderTarget>();
  readonly #words: readonly Word[];
  /** From the innermost out. */
  readonly #blocks: readonly (Select | Write)[];
  readonly #decisive: ReadonlySet<Word>;

  constructor(
    statement: DataStatement,
    private readonly scopes: Scopes,
    private readonly tables: KnownTables,
  ) {
    const { queries, writes, words } = statement;
    const selects = queries.flatMap(({ terms }) => terms.filter((term) => term.kind === 'select'));
    this.#words = words;
    this.#decisive = new Set(decisiveWords(statement));
    this.#blocks = [...selects, ...writes].sort((a, b) => a.end - a.start - (b.end - b.start));
    for (const write of writes) {
      if (write.kind === 'insert') this.#insert(write);
      if (write.kind === 'update') this.#assignments(write.set.content, write);
    }
    for (const { limit } of [...queries, ...writes.filter((write) => 'limit' in write)]) {
      for (const count of [limit?.count, limit?.offset]) this.#give(count, { role: 'count' });
    }
  }

  /** One for each `?`, in order. */
  all(): (PlaceholderTarget | undefined)[] {
    return this.#words.flatMap((word, at) =>
      word.kind === 'placeholder' ? [this.#given.get(word.start) ?? this.#beside(at)] : [],
    );
  }

  #give(expression: Expression | undefined, target: PlaceholderTarget | undefined): void {
    const [word, other] = expression ? within(this.#words, expression) : [];
    if (target && word?.kind === 'placeholder' && !other) this.#given.set(word.start, target);
  }

  #store(value: Expression | undefined, column: SchemaColumn | undefined): void {
    this.#give(value, column && { role: 'stored', column });
  }

  #insert(insert: Insert): void {
    const named = insert.columns?.content.map((path) => this.scopes.resolve(path, [insert])?.column);
    const columns = named ?? this.tables.columnsOf(insert.targets[0]!) ?? [];
    const rows = (insert.rows?.terms ?? []).flatMap((term) => {
      if (term.kind === 'values') return term.rows.map(({ content }) => content);
      return term.kind === 'select' && !term.items.some(({ star }) => star)
        ? [term.items.map(({ expression }) => expression)]
        : [];
    });
    for (const row of rows)
      if (row.length === columns.length) row.forEach((value, at) => this.#store(value, columns[at]));
    for (const { set } of [insert, ...insert.upserts]) this.#assignments(set?.content ?? [], insert);
  }

  #assignments(assignments: readonly Assignment[], write: Write): void {
    for (const { columns, value } of assignments) {
      if (columns.length === 1) this.#store(value, this.scopes.resolve(columns[0]!, [write])?.column);
    }
  }

  #key(at: number): string {
    return this.#words[at]?.key ?? '';
  }

  #beside(at: number): PlaceholderTarget | undefined {
    const target = (role: 'compared' | 'matched', column: SchemaColumn | undefined): PlaceholderTarget | undefined =>
      column && { role, column, isDecisive: this.#decisive.has(this.#words[at]!) };
    if (this.#key(at + 1) === 'is' && this.#startsOperand(at)) return { role: 'nullTest' };
    const like = this.#likeBefore(at);
    if (like !== undefined) return target('matched', this.#columnBefore(like));
    const after = this.#operator(at + 1, 1);
    if (after !== undefined && this.#startsOperand(at)) return target('compared', this.#columnAfter(after));
    if (!this.#endsOperand(at)) return undefined;
    const between = this.#key(at - 1) === 'and' ? at - 3 : at - 1;
    const operator = this.#key(between) === 'between' ? between : (this.#operator(at - 1, -1) ?? this.#inBefore(at));
    return operator === undefined ? undefined : target('compared', this.#columnBefore(operator));
  }

  /** The far end of the comparison whose near end is here. Each of its symbols is a word. */
  #operator(from: number, step: 1 | -1): number | undefined {
    let to = from;
    while (/^[=<>!]$/.test(this.#key(to + step))) to += step;
    const symbols = this.#words.slice(Math.min(from, to), Math.max(from, to) + 1);
    return COMPARISON.test(symbols.map(({ key }) => key).join('')) ? to : undefined;
  }

  /** The parenthesis that the word is an item in, if it is one. */
  #listAround(at: number): number | undefined {
    if (!/^[(,]$/.test(this.#key(at - 1)) || !/^[),]$/.test(this.#key(at + 1))) return undefined;
    let open = at;
    while (open > 0 && this.#words[open]!.depth >= this.#words[at]!.depth) open--;
    return this.#key(open) === '(' && this.#key(open + 1) !== 'select' ? open : undefined;
  }

  #inBefore(at: number): number | undefined {
    const open = this.#listAround(at);
    return open !== undefined && this.#key(open - 1) === 'in' ? open - 1 : undefined;
  }

  /** For `like ?`, `like concat('%', ?, '%')` and `like '%' || ? || '%'`. */
  #likeBefore(at: number): number | undefined {
    const open = this.#listAround(at);
    const isConcatenated = open !== undefined && this.#key(open - 1) === 'concat';
    let before = isConcatenated ? open - 2 : at - 1;
    while (this.#key(before) === '|' || this.#words[before]?.kind === 'string') before--;
    const isWhole = isConcatenated || this.#endsOperand(at) || this.#key(at + 1) === '|';
    return isWhole && /^i?like$/.test(this.#key(before)) ? before : undefined;
  }

  #startsOperand(at: number): boolean {
    return STARTS_OPERAND.test(this.#key(at - 1));
  }

  #endsOperand(at: number): boolean {
    const next = this.#words[at + 1];
    return !next || /^[),]$/.test(next.key) || (next.kind === 'name' && !CONTINUES_OPERAND.test(next.key));
  }

  #columnBefore(operator: number): SchemaColumn | undefined {
    const last = this.#key(operator - 1) === 'not' ? operator - 2 : operator - 1;
    let first = last;
    while (this.#key(first - 1) === '.') first -= 2;
    return this.#column(first, last, this.#startsOperand(first));
  }

  #columnAfter(operator: number): SchemaColumn | undefined {
    let last = operator + 1;
    while (this.#key(last + 1) === '.') last += 2;
    return this.#column(operator + 1, last, this.#endsOperand(last));
  }

  #column(first: number, last: number, isWhole: boolean): SchemaColumn | undefined {
    const names = this.#words.slice(first, last + 1).filter((_, at) => at % 2 === 0);
    if (!isWhole || names.length === 0 || names.some(({ kind }) => kind !== 'name' && kind !== 'quotedName'))
      return undefined;
    const path = names.map((word) => ({ text: unquoted(word), isQuoted: word.kind === 'quotedName' }));
    const { start } = names[0]!;
    const holds = (span: Span | undefined): boolean => span !== undefined && span.start <= start && start < span.end;
    const blocks = this.#blocks.filter(holds);
    const [block] = blocks;
    // In HAVING, an alias hides the column of its name.
    const aliases =
      block?.kind === 'select' && holds(block.having) ? block.items.flatMap(({ alias }) => alias ?? []) : [];
    const isAlias =
      path.length === 1 && aliases.some((alias) => this.tables.keyOf(alias) === this.tables.keyOf(path[0]!));
    return isAlias ? undefined : this.scopes.resolve(path, blocks)?.column;
  }
}
