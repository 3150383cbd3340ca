import { BindingError } from '../../../base/errors';
import { describeValue, isArray, isObject } from '../../../base/support/values';
import type { NewValue, Piece } from '../../../sql/reader/rewrite';
import { readScript, type ReadScript } from '../../../sql/reader/script';
import type { Table } from '../../../sql/reader/tree';
import { equalitiesIn, type Equality, type WordRange } from './equalities';
import { ctesOf, dataStatementsOf, RewriteRefusal, textOf } from './reading';

// MySQL compares text with a number as two doubles, so 7 equals '7a', and so do neighbouring snowflake ids. The column's
// type is not known, so there a test for equality is made twice: once as suits text, and once as suits a number.

/**
 * `long` is a whole number that a double can't hold, `rounded` one that came as a double even so, `short` another one,
 * and `text` no number or date at all.
 */
type Doubt = 'rounded' | 'long' | 'short' | 'text' | null;
type Spelling = 'given' | 'text' | 'number';

/** A condition without its values. */
export interface Form {
  readonly sql: string;
  /** For each `?`, the length of its list, or null for a single value. */
  readonly lengths: readonly (number | null)[];
  readonly doubts: readonly Doubt[];
}

/** A placeholder for one value of a condition, so that the rewritten SQL can be cached once for all callers. */
interface Slot {
  readonly place: number;
  readonly spelling: Spelling;
}

const BEFORE = 'select 1 where ';
const WHOLE = /^-?\d+$/;
const NUMBER_OR_TIME = /^(?:-?\d+(?:\.\d+)?|\d{4}-\d\d?-\d\d?(?:[ T][\d:.]+(?:Z|[-+][\d:]+)?)?|-?\d+:\d\d[\d:.]*)$/;

const isWhole = (value: unknown): value is number | bigint => typeof value === 'bigint' || Number.isSafeInteger(value);
const isDigits = (value: unknown): value is string => typeof value === 'string' && WHOLE.test(value);

/** Checks a rule's answer, and adds its values to `values`. */
export function formOf(answer: unknown, values: unknown[]): Form | null {
  if (answer === null || answer === undefined) return null;
  if (typeof answer === 'string') return { sql: answer, lengths: [], doubts: [] };
  const { sql, values: own = [], ...rest } = isObject(answer) ? answer : { sql: undefined, values: [] };
  if (typeof sql !== 'string' || !isArray(own) || Object.keys(rest).length > 0)
    throw new BindingError(`A permission rule must give SQL, { sql, values } or null, not ${describeValue(answer)}.`);
  const lists = own.map((value) => (isArray(value) ? value : [value]));
  for (const list of lists) {
    for (const item of list) {
      if (item === undefined) throw new BindingError("One of a permission rule's values is undefined.");
      values.push(item);
    }
  }
  return { sql, lengths: own.map((value) => (isArray(value) ? value.length : null)), doubts: lists.map(doubtOf) };
}

function doubtOf(items: readonly unknown[]): Doubt {
  if (items.some((item) => Number.isInteger(item) && !Number.isSafeInteger(item))) return 'rounded';
  if (items.some((item) => typeof item === 'string' && !NUMBER_OR_TIME.test(item))) return 'text';
  if (items.some((item) => (isWhole(item) || isDigits(item)) && String(item).length > 15)) return 'long';
  return items.some(isWhole) ? 'short' : null;
}

/** What is bound in the place of a new value of `conditionsOf`. */
export function boundValue({ value: slot }: NewValue, values: readonly unknown[]): NewValue {
  const { place, spelling } = slot as Slot;
  const value = values[place];
  if (spelling === 'text' && isWhole(value)) return { value: String(value) };
  return { value: spelling === 'number' && isDigits(value) ? BigInt(value) : value };
}

/** The condition of each table that has a form. */
export function conditionsOf(
  host: ReadScript,
  tables: readonly Table[],
  forms: readonly (Form | null)[],
): Map<Table, Piece[]> {
  let count = 0;
  const conditions = new Map<Table, Piece[]>();
  for (const [at, form] of forms.entries()) {
    if (!form) continue;
    const places = form.lengths.map((length) => (count += length ?? 1) - (length ?? 1));
    conditions.set(tables[at]!, piecesOf(form, places, host));
  }
  return conditions;
}

/** `places` says where the values of each `?` start. */
function piecesOf({ sql, lengths, doubts }: Form, places: readonly number[], host: ReadScript): Piece[] {
  const script = readScript(BEFORE + sql, host.syntax);
  const [statement, other] = script.isRead ? script.statements : [];
  const term = statement?.kind === 'data' && statement.body.kind === 'query' ? statement.body.terms[0] : undefined;
  const condition = term?.kind === 'select' ? term.where?.content : undefined;
  if (!script.isRead || statement?.kind !== 'data' || other || condition?.end !== statement.end)
    throw new BindingError("A permission rule's SQL must be one whole condition. For no condition, give null.");
  if (script.placeholders.length !== lengths.length)
    throw new BindingError(`A permission rule gave ${lengths.length} value(s) for ${script.placeholders.length} "?".`);
  checkNotHidden(statement.tables, host);

  const { words } = statement;
  const indexes = new Map(script.placeholders.map(({ start, index }) => [start, index]));
  const indexOf = (at: number): number => indexes.get(words[at]!.start)!;
  const equalities = equalitiesIn(words);
  const pieces: Piece[] = [];

  const writeValues = (at: number, spelling: Spelling): void => {
    const [length, first] = [lengths[indexOf(at)] ?? 1, places[indexOf(at)]!];
    const before = words.slice(at - 3, at).map(({ key }) => key);
    // `not in (null)` is true of no row, where an empty list would exclude none.
    if (length === 0 && before.join(' ') === 'not in (')
      throw new BindingError('A permission rule gave an empty list to NOT IN. Leave that condition out.');
    if (length === 0) pieces.push('null');
    for (let item = 0; item < length; item++)
      pieces.push(item > 0 ? ', ' : '', { value: { place: first + item, spelling } satisfies Slot });
  };

  const write = ({ from, to }: WordRange, open?: Equality, spelling: Spelling = 'given'): void => {
    const own = new Set(open?.placeholders);
    for (let at = from; at < to; at++) {
      if (at > from) pieces.push(textOf(script, { start: words[at - 1]!.end, end: words[at]!.start }));
      const equality = equalities.get(at);
      if (equality && equality !== open) {
        writeExactly(equality);
        at = equality.to - 1;
      } else if (words[at]!.kind === 'placeholder') writeValues(at, own.has(at) ? spelling : 'given');
      else pieces.push(words[at]!.text);
    }
  };

  const writeExactly = (equality: Equality): void => {
    const { from, to, operand, isNegated, placeholders } = equality;
    const has = (doubt: Doubt): boolean => placeholders.some((at) => doubts[indexOf(at)] === doubt);
    if (has('rounded'))
      throw new BindingError(
        "A permission rule's id is a number past 2^53, so it may have been rounded. Give a bigint.",
      );
    const asText = has('text') ? operand : undefined;
    const isShort = !asText && !has('long');
    if (!host.syntax.semantics.comparesTextAsNumber || (isShort && !has('short'))) return write(equality, equality);
    // An index finds no BIT by its digits, and the sum keeps the index out of this test.
    pieces.push(isShort ? ' (0 + (' : ' ((');
    write(equality, equality, 'text');
    pieces.push(isNegated ? ') or ' : ') and ');
    if (asText) {
      write({ from, to: asText.from }, equality, 'text');
      pieces.push(' concat(');
      write(asText, equality);
      pieces.push(') ');
      write({ from: asText.to, to }, equality, 'text');
    } else write(equality, equality, 'number');
    pieces.push(') ');
  };

  write({ from: words.findIndex(({ start }) => start === condition.start), to: words.length });
  return [{ group: ['(', ...pieces, ')'] }];
}

/** A CTE of the statement would take the place of a table of that name in the condition. */
function checkNotHidden(tables: readonly Table[], host: ReadScript): void {
  const read = new Set(tables.filter(({ cte }) => !cte).map(({ name }) => name.text.toLowerCase()));
  const hiding = dataStatementsOf(host)
    .flatMap(ctesOf)
    .find(({ name }) => read.has(name.text.toLowerCase()));
  if (hiding) throw new RewriteRefusal(`its CTE ${hiding.name.text} hides a table that the condition reads`);
}
