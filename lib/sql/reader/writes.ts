import type { WordReader } from './word-reader';
import { readExpression, readExpressions, readParentheses } from './expressions';
import { readItem } from './items';
import { readLimit, readValues } from './queries';
import { readJoins, readSources, readTable, startsUpsert, tablesIn } from './sources';
import type {
  Assignment,
  Delete,
  Insert,
  Merge,
  MergeBranch,
  Name,
  Source,
  Table,
  Truncate,
  Update,
  Upsert,
  With,
  Write,
} from './tree';
import { Unreadable } from './unreadable';

/** A write without the parts that every kind has around it. */
type Parts<T extends Write> = Omit<T, 'with' | 'modifiers' | 'start' | 'end'>;

/** These are reserved words. QUICK is not, so outside a delete it is a table's name. */
const MYSQL_MODIFIERS = ['low_priority', 'high_priority', 'delayed', 'ignore'];

/** Reads what follows a write's WITH. Undefined when no write comes next. */
export function readWrite(cursor: WordReader, ctes: With | undefined): Write | undefined {
  const start = ctes?.start ?? cursor.start;
  const verb = cursor.takeAny('insert', 'replace', 'update', 'delete', 'merge', 'truncate');
  if (verb === undefined) return undefined;
  const modifiers: string[] = [];
  const isModifier = (key: string): boolean => MYSQL_MODIFIERS.includes(key) || (verb === 'delete' && key === 'quick');
  while (cursor.take('or') || (cursor.grammar.modifiers && isModifier(cursor.key())))
    modifiers.push(cursor.name().text.toLowerCase());
  const readers = { update: readUpdate, delete: readDelete, merge: readMerge, truncate: readTruncate };
  const parts =
    verb === 'insert' || verb === 'replace'
      ? readInsert(cursor, verb === 'replace' || modifiers.includes('replace'))
      : readers[verb](cursor);
  const write = { ...parts, with: ctes, modifiers, start, end: cursor.end };
  cursor.writes.push(write);
  return write;
}

function readInsert(cursor: WordReader, replaces: boolean): Parts<Insert> {
  cursor.take('into');
  const targets = [readTable(cursor, 'target', 'as')];
  const columns = readColumns(cursor);
  const set = cursor.clause(['set'], () => readAssignments(cursor, ['as']));
  const rows = set || cursor.take('default', 'values') ? undefined : cursor.query();
  // MySQL's name for the new row.
  if (cursor.take('as') && cursor.name() && cursor.sees('(')) readParentheses(cursor);
  const upserts: Upsert[] = [];
  while (startsUpsert(cursor)) upserts.push(readUpsert(cursor));
  return { kind: 'insert', replaces, targets, columns, set, rows, upserts, returning: readReturning(cursor) };
}

function readColumns(cursor: WordReader): Insert['columns'] {
  const isList = cursor.sees('(') && cursor.queryVerb() === undefined;
  const columns = isList ? cursor.parenthesisedList(readColumn) : undefined;
  if (!cursor.take('overriding', 'system', 'value')) cursor.take('overriding', 'user', 'value');
  return columns;
}

/** A column that is written. PostgreSQL's may go on with subscripts and fields. */
function readColumn(cursor: WordReader): Name[] {
  const path = cursor.path();
  while (cursor.take('[')) {
    readExpression(cursor);
    cursor.expect(']');
    if (cursor.take('.')) cursor.path();
  }
  return path;
}

function readAssignments(cursor: WordReader, stops?: readonly string[]): Assignment[] {
  return cursor.list(() => {
    const { start } = cursor;
    const columns = cursor.sees('(') ? cursor.parenthesisedList(readColumn).content : [readColumn(cursor)];
    cursor.take(':');
    cursor.expect('=');
    return { columns, value: readExpression(cursor, stops), start, end: cursor.end };
  });
}

function readUpsert(cursor: WordReader): Upsert {
  const { start } = cursor;
  const onDuplicate = cursor.clause(['on', 'duplicate', 'key', 'update'], readAssignments);
  if (onDuplicate) return { conflict: undefined, set: onDuplicate, where: undefined, start, end: cursor.end };
  cursor.expect('on', 'conflict');
  const target = cursor.start;
  if (cursor.take('on', 'constraint')) cursor.name();
  else if (cursor.sees('(')) readParentheses(cursor);
  if (cursor.take('where')) readExpression(cursor, ['do']);
  const conflict = cursor.start > target ? cursor.spanFrom(target) : undefined;
  const set = cursor.clause(['do', 'update', 'set'], readAssignments);
  if (!set) cursor.expect('do', 'nothing');
  return { conflict, set, where: cursor.clause(['where'], readExpression), start, end: cursor.end };
}

function readReturning(cursor: WordReader): Write['returning'] {
  return cursor.clause(['returning'], () => {
    if (cursor.take('with')) readParentheses(cursor);
    return cursor.list(readItem);
  });
}

function readFilter(cursor: WordReader): Pick<Update, 'where' | 'orderBy' | 'limit' | 'returning'> {
  const where = cursor.clause(['where'], readExpression);
  // SQLite has RETURNING before the order and the limit, and MariaDB after them.
  const returning = readReturning(cursor);
  const orderBy = cursor.clause(['order', 'by'], readExpressions);
  return { where, orderBy, limit: readLimit(cursor), returning: returning ?? readReturning(cursor) };
}

function readUpdate(cursor: WordReader): Parts<Update> {
  const source = cursor.grammar.multiTableWrites ? readSources(cursor, ['set']) : readTable(cursor, 'target');
  const set = cursor.clause(['set'], readAssignments) ?? cursor.fail('"SET" should come here');
  const owners = set.content.flatMap(({ columns }) => columns.map((path) => path.at(-2)));
  // Only the database knows which table has a column that is not qualified.
  const isOpen = source.kind === 'table' || owners.includes(undefined);
  const targets = isOpen ? tablesIn(source) : tablesCalled(owners as Name[], source);
  return { kind: 'update', source, targets, set, from: cursor.clause(['from'], readSources), ...readFilter(cursor) };
}

function readDelete(cursor: WordReader): Parts<Delete> {
  const hasFrom = cursor.take('from');
  const names = cursor.grammar.multiTableWrites ? readDeletedNames(cursor, hasFrom) : undefined;
  if (!names && !hasFrom) cursor.fail('"FROM" should come here');
  const source = names ? readSources(cursor) : readTable(cursor, 'target');
  const targets = names ? tablesCalled(names, source) : tablesIn(source);
  return { kind: 'delete', source, targets, from: cursor.clause(['using'], readSources), ...readFilter(cursor) };
}

/** The `a, b` of MySQL's `delete a, b from …` and `delete from a, b using …`. Undefined for a delete of one table. */
function readDeletedNames(cursor: WordReader, hasFrom: boolean): Name[] | undefined {
  const { at } = cursor;
  const names = cursor.list(() => {
    const name = cursor.path().at(-1)!;
    cursor.take('.', '*');
    return name;
  });
  if (cursor.take(hasFrom ? 'using' : 'from')) return names;
  cursor.at = at;
  return undefined;
}

/** The tables of a source that go by these names or aliases. */
function tablesCalled(names: readonly Name[], source: Source): Table[] {
  const keyOf = ({ text }: Name): string => text.toLowerCase();
  const wanted = new Set(names.map(keyOf));
  const tables = tablesIn(source).filter(({ alias, name }) => wanted.has(keyOf(alias ?? name)));
  const found = new Set(tables.map(({ alias, name }) => keyOf(alias ?? name)));
  const missing = names.find((name) => !found.has(keyOf(name)));
  if (missing) throw new Unreadable('what is written to is none of the joined tables', missing.start);
  return tables;
}

function readMerge(cursor: WordReader): Parts<Merge> {
  cursor.expect('into');
  const targets = [readTable(cursor, 'target')];
  const using = cursor.clause(['using'], () => readJoins(cursor, ['when'])) ?? cursor.fail('"USING" should come here');
  const on = cursor.clause(['on'], () => readExpression(cursor, ['when'])) ?? cursor.fail('"ON" should come here');
  const branches: MergeBranch[] = [];
  while (cursor.sees('when')) branches.push(readMergeBranch(cursor));
  return { kind: 'merge', targets, using, on, branches, returning: readReturning(cursor) };
}

function readMergeBranch(cursor: WordReader): MergeBranch {
  const { start } = cursor;
  cursor.expect('when');
  const isMatched = !cursor.take('not');
  cursor.expect('matched');
  const isBySource = cursor.take('by') && cursor.takeAny('source', 'target') === 'source';
  const when = isMatched ? 'matched' : isBySource ? 'notMatchedBySource' : 'notMatched';
  const condition = cursor.clause(['and'], () => readExpression(cursor, ['then']));
  cursor.expect('then');
  cursor.take('do');
  const action = cursor.takeAny('insert', 'update', 'delete', 'nothing') ?? cursor.fail('an action should come here');
  const set = cursor.clause(['set'], () => readAssignments(cursor, ['when']));
  const columns = readColumns(cursor);
  const values = action === 'insert' && !cursor.take('default', 'values') ? readValues(cursor) : undefined;
  return { when, condition, action, set, columns, values, start, end: cursor.end };
}

function readTruncate(cursor: WordReader): Parts<Truncate> {
  cursor.take('table');
  const targets = cursor.list(() => readTable(cursor, 'target', 'none'));
  while (cursor.takeAny('restart', 'continue', 'identity', 'cascade', 'restrict', 'nowait'));
  return { kind: 'truncate', targets, returning: undefined };
}
