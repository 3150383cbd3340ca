import { BindingError } from '../../../base/errors';
import type { SqlCall } from '../../../runtime/plugins/plugin';
import { replacing, type Edit, type NewValue } from '../../../sql/reader/rewrite';
import type { ReadScript } from '../../../sql/reader/script';
import type { Source, Table } from '../../../sql/reader/tree';
import { unquoted, within, type Word } from '../../../sql/reader/words';
import { bareName } from './names';
import { RewriteRefusal } from './reading';
import { isNoId, type TenantId } from './tenant-id';
import { writtenValues, type WrittenValue } from './written-values';

type Expression = Extract<WrittenValue, { kind: 'expression' }>;

/**
 * The edits after which each call's values for the tenant's column can be looked at. A new value is the place of one of
 * the call's own, or the text of a literal. With `checks`, any other value must be a tenant's column that is filtered.
 */
export function writtenIdEdits(
  script: ReadScript,
  isOwned: (table: Table) => boolean,
  column: string,
  checks: boolean,
): Edit[] {
  return writtenValues(script, isOwned, column).flatMap((value) => {
    const words = value.kind === 'expression' ? withoutWrapping(value.words) : [];
    const [first] = words;
    const span = first && { start: first.start, end: words.at(-1)!.end };
    if (span && first.kind === 'placeholder' && words.length === 1)
      return [replacing(span, { value: within(script.placeholders, span)[0]!.index })];
    if (!checks) return [];
    const literal = literalOf(words);
    if (span && literal !== undefined) return [replacing(span, ' ', { value: literal }, ' ')];
    if (value.kind === 'expression' && isFilteredColumn({ ...value, words }, isOwned, bareName(column))) return [];
    const reason = value.kind === 'unknown' ? value.reason : "its value is no #{}, literal or tenant's own column";
    throw new RewriteRefusal(`checkWrites can't tell which tenant ${column} gets, since ${reason}`);
  });
}

/**
 * What is bound in the place of a value of `writtenIdEdits`. The id takes the place of a missing value, with which the
 * row would be nobody's.
 */
export function writtenId({ value }: NewValue, id: TenantId, call: SqlCall, checks: boolean): number | NewValue {
  const place = typeof value === 'number' ? value : undefined;
  const given = place === undefined ? value : call.values[place];
  if (place !== undefined && isNoId(given)) return { value: id };
  if (!checks) return place!;
  // In a text column, '01' is another tenant than '1'.
  if (!['string', 'number', 'bigint'].includes(typeof given) || String(given) !== String(id))
    throw new BindingError("The statement would give a row to another tenant. Leave the tenant's column out of it.");
  // SQLite would store the double 1 as the text '1.0'.
  return place !== undefined && given === id && !/^(?:float|double)$/.test(call.types[place]!) ? place : { value: id };
}

/** Neither parentheses nor PostgreSQL's cast to a uuid make one id of another. */
function withoutWrapping(words: readonly Word[]): readonly Word[] {
  if (words.length === 4 && keysOf(words.slice(1)) === ': : uuid') return words.slice(0, 1);
  const isEnclosed = words[0]?.key === '(' && words.slice(1, -1).every(({ depth }) => depth > words[0]!.depth);
  return isEnclosed ? withoutWrapping(words.slice(1, -1)) : words;
}

const keysOf = (words: readonly Word[]): string => words.map(({ key }) => key).join(' ');

/** The id that a plain string or a whole number spells. */
function literalOf(words: readonly Word[]): string | undefined {
  const text = words.map((word) => word.text).join(' ');
  if (/^(?:0|(?:- )?[1-9]\d*)$/.test(text)) return text.replace(' ', '');
  return words.length === 1 && /^'[^\\]*'$/.test(text) ? unquoted(words[0]!) : undefined;
}

/** Whether the value is the tenant's column of a row that has been filtered or checked. */
function isFilteredColumn(
  { words, sources, newRow }: Expression,
  isOwned: (table: Table) => boolean,
  column: string,
): boolean {
  const isName = (word: Word | undefined): word is Word => word?.kind === 'name' || word?.kind === 'quotedName';
  const is = (word: Word | undefined, name: string): boolean =>
    isName(word) && unquoted(word).toLowerCase() === name.toLowerCase();
  const [first, second, third, fourth] = words;
  if (words.length === 4)
    return newRow !== undefined && keysOf([first!, second!, fourth!]) === 'values ( )' && is(third, column);
  const tables = sources.flatMap((source) => visibleIn(source, true));
  const isSure = ({ table, isSure }: Visible): boolean => isSure && table !== undefined && isOwned(table);
  // Were the column another table's too, the database would refuse its name as ambiguous.
  if (words.length === 1) return is(first, column) && !sources.some(mergesColumns) && tables.some(isSure);
  if (words.length !== 3 || second!.key !== '.' || !is(third, column)) return false;
  const named = tables.filter(({ name }) => name !== undefined && is(first, name));
  return named.length > 0 ? named.every(isSure) : newRow !== undefined && newRow !== 'values' && is(first, newRow);
}

interface Visible {
  readonly name: string | undefined;
  readonly table: Table | undefined;
  /** No outer join may put nulls in the place of its row. */
  readonly isSure: boolean;
}

/** What the names in a FROM stand for. */
function visibleIn(source: Source, isSure: boolean): Visible[] {
  if (source.kind === 'dual') return [];
  if (source.kind === 'table') return [{ name: (source.alias ?? source.name).text, table: source, isSure }];
  if (source.kind !== 'group' || source.alias) {
    const name = source.alias ?? (source.kind === 'function' ? source.name.at(-1) : undefined);
    return [{ name: name?.text, table: undefined, isSure }];
  }
  const keepsLeft = (from: number): boolean =>
    source.joins.slice(from).every(({ kind }) => kind !== 'right' && kind !== 'full');
  return [
    ...visibleIn(source.first, isSure && keepsLeft(0)),
    ...source.joins.flatMap(({ kind, source: joined }, at) =>
      visibleIn(joined, isSure && kind !== 'left' && kind !== 'full' && keepsLeft(at + 1)),
    ),
  ];
}

/** USING and NATURAL make one column of two tables'. */
function mergesColumns(source: Source): boolean {
  if (source.kind !== 'group') return false;
  return (
    mergesColumns(source.first) ||
    source.joins.some((join) => join.isNatural || join.using !== undefined || mergesColumns(join.source))
  );
}
