import { readScript } from '../../../sql/reader/script';
import { within, type Span } from '../../../sql/reader/words';
import type { Literal } from '../text/literals';
import type { StatementPlan } from '../text/plan';
import { narrow } from '../wire/bytes';

/** One expression of a VALUES row. */
export interface RowExpression {
  readonly words: string[];
  /** The index of its first `?`. */
  readonly parameter: number | undefined;
}

/** An INSERT or a REPLACE. */
export interface InsertInfo {
  /** As written, with its schema if it has one. */
  readonly table: string;
  /** The table's name and then its schema's, without quotes. */
  readonly names: readonly string[];
  /** In lower case. Undefined where it lists none. */
  readonly columns: readonly string[] | undefined;
  /** Undefined unless it has VALUES. */
  readonly rows: readonly (readonly RowExpression[])[] | undefined;
  /** It has several rows of values, or a select. */
  readonly mayAddMany: boolean;
  /** It calls `last_insert_id(…)` with a value, which the server may then report as its key. */
  readonly choosesKey: boolean;
  /** Where its row is, if it is an insert of one row, with no modifier and nothing after that row. */
  readonly soleRow: Span | undefined;
}

const inserts = new WeakMap<StatementPlan, InsertInfo | null>();

/** Undefined for any other statement, and for one that can't be read. */
export function insertOf(plan: StatementPlan): InsertInfo | undefined {
  let insert = inserts.get(plan);
  if (insert === undefined) inserts.set(plan, (insert = readInsert(plan)));
  return insert ?? undefined;
}

function readInsert({ sql, syntax, verb }: StatementPlan): InsertInfo | null {
  if (verb !== 'insert' && verb !== 'replace') return null;
  const script = readScript(sql, syntax);
  const [statement, second] = script.isRead ? script.statements : [];
  if (!script.isRead || statement?.kind !== 'data' || statement.body.kind !== 'insert') return null;
  const { words } = statement;
  const { targets, columns, rows, modifiers, replaces, end } = statement.body;
  const [term, otherTerm] = rows?.terms ?? [];
  const values = term?.kind === 'values' && !otherTerm && !rows?.orderBy ? term : undefined;

  const path = [...targets[0]!.qualifiers, targets[0]!.name];
  const first = values?.rows[0];
  const isBare = !second && !replaces && modifiers.length === 0 && first?.end === end;
  const itemOf = (span: Span): RowExpression => ({
    words: within(words, span).map(({ text }) => text),
    parameter: within(script.placeholders, span)[0]?.index,
  });
  return {
    table: path.map((name) => sql.slice(name.start, name.end)).join('.'),
    names: path.map(({ text }) => text).reverse(),
    columns: columns?.content.map((column) => column.at(-1)!.text.toLowerCase()),
    rows: values?.rows.map(({ content }) => content.map(itemOf)),
    mayAddMany: values ? values.rows.length > 1 : rows !== undefined,
    choosesKey: words.some(({ key }, at) => key === 'last_insert_id' && words[at + 2]?.key !== ')'),
    // A row after ROW can't be followed by a bare one.
    soleRow: isBare && within(words, values!)[1]!.start === first.start ? first : undefined,
  };
}

/** The key that a row brings: null where the server is sure to make one, undefined where only the server can tell. */
export function givenKey(
  item: RowExpression | undefined,
  literals: readonly Literal[],
  zeroIsKey: boolean,
): number | bigint | null | undefined {
  if (!item) return null;
  const text = item.words.join(' ');
  if (/^(?:null|default)$/i.test(text)) return zeroIsKey && /^d/i.test(text) ? undefined : null;
  const { kind, value } = text === '?' ? literals[item.parameter!]! : { kind: 'decimal', value: text };
  if (value === null) return null;
  if (kind === 'bytes' || !/^-?\d+$/.test(String(value))) return undefined;
  const key = typeof value === 'number' ? value : narrow(BigInt(String(value)));
  return key === 0 && !zeroIsKey ? null : key;
}
