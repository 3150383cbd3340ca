import { commandsOf } from './commands';
import { WordReader } from './word-reader';
import { readStatement, type DataStatement, type OtherStatement } from './script';
import type { SqlSyntax } from './syntax';
import type { Name, Table } from './tree';
import { Unreadable } from './unreadable';
import type { Word } from './words';

/** The tables that DDL, a procedure call or a like command names. */
export interface Definition {
  /** Its words, without those of its query. */
  readonly words: readonly Word[];
  /** Those that it makes, changes, drops or describes. */
  readonly subjects: readonly Table[];
  /** All else that may be a table, but for a model that it copies or inherits from. */
  readonly mentions: readonly Table[];
  /** What follows the AS of a new table or view, or EXPLAIN. */
  readonly query: DataStatement | undefined;
}

const setOf = (text: string): ReadonlySet<string> => new Set(text.split(/\s+/));

/** The commands that hold no SQL in a string, as `do` and `prepare` do. A routine's body runs later, out of sight. */
const VERBS = setOf(`create alter drop rename comment call explain describe desc show set lock unlock analyze optimize
  check checksum repair vacuum reindex refresh begin start commit rollback savepoint release`);

// These are matched with the keys of the words, each followed by a space. A name in quotes has an empty key.
const PATH = String.raw`\S* (?:\. \S* )*`;
const IF_EXISTS = '(?:if (?:not )?exists )?';
const HEADS = {
  /** One subject follows. */
  one: new RegExp(
    `^(?:${[
      `create (?:(?:or|replace|global|local|temp|temporary|unlogged|virtual|foreign) )*table ${IF_EXISTS}`,
      `alter (?:(?:online|ignore|foreign) )*table ${IF_EXISTS}(?:only )?`,
      `(?:create|drop) (?:(?:or|replace|unique|fulltext|spatial) )*index (?:concurrently )?${IF_EXISTS}(?:${PATH})??(?:using \\S+ )?on (?:only )?`,
      `rename tables? ${IF_EXISTS}`,
      'comment on (?:table|column) ',
      'reindex table (?:concurrently )?',
      'show create table ',
      'show (?:(?:extended|full) )*(?:columns|fields|index|indexes|keys) (?:from|in) ',
      `(?:describe|desc|explain) (?=${PATH}$)`,
    ].join('|')})`,
  ),
  /** A list of them follows. */
  several: new RegExp(
    `^(?:${[
      `drop (?:(?:temporary|foreign) )?tables? ${IF_EXISTS}`,
      '(?:analyze|optimize|check|checksum|repair) (?:(?:no_write_to_binlog|local) )?tables? ',
      '(?:analyze|vacuum) (?:\\( [^)]*\\) )?(?:(?:full|freeze|verbose|analyze) )*(?!into )',
      'lock (?:tables? )?(?:only )?(?!instance )',
    ].join('|')})`,
  ),
};
const HAS_QUERY = /^(?:explain|describe|desc) |^create (?:\S* ){0,12}?(?:table|view) /;
/** MariaDB's ways to run any statement inside another. */
const RUNS_OTHERS = /^(?:set statement|begin not atomic) /;
const QUERY_VERBS = setOf('select with insert replace update delete merge');
/** What may stand before an `update` or a `delete` that is no statement. */
const BEFORE_EVENT = setOf('on for before after or of key');
const BEFORE_TABLE = setOf('table view references into rename truncate');
const IN_QUERY = setOf('from join straight_join');
/** What may stand between one of those and its table. */
const PASSED_OVER = setOf('( only if not exists ignore low_priority concurrently');
const NO_TABLE = setOf('select with table tables to as column index key constraint dual status');
const AFTER_TABLES = setOf('where group having order limit set select ;');

/** Undefined for a command that is not known. */
export function readDefinition(statement: OtherStatement, syntax: SqlSyntax): Definition | undefined {
  const keys = keysOf(statement.words);
  if (!VERBS.has(statement.verb) || RUNS_OTHERS.test(keys)) return undefined;
  const query = HAS_QUERY.test(keys) ? queryIn(statement.words, syntax) : undefined;
  const words = statement.words.filter(({ start }) => start < (query?.start ?? Infinity));
  try {
    const cursor = new WordReader(words, syntax.grammar, (each) => each.fail('a query should not come here'));
    const subjects = query && statement.verb !== 'create' ? [] : subjectsOf(cursor);
    const mentions = mentionsOf(cursor).filter(({ start }) => !subjects.some((subject) => subject.start === start));
    return { words, subjects, mentions, query };
  } catch (error) {
    if (error instanceof Unreadable) return undefined;
    throw error;
  }
}

const keysOf = (words: readonly Word[]): string => words.map(({ key }) => `${key} `).join('');

/** Undefined unless a query or a write goes on to the end. */
function queryIn(words: readonly Word[], syntax: SqlSyntax): DataStatement | undefined {
  const at = words.findIndex(
    ({ key, depth }, place) =>
      depth === 0 &&
      QUERY_VERBS.has(key === '(' ? (words[place + 1]?.key ?? '') : key) &&
      words[place - 1]?.key !== 'or',
  );
  try {
    const [command] = at > 0 ? commandsOf(words.slice(at), syntax) : [];
    const query = command && readStatement(command, syntax);
    return query?.kind === 'data' && query.end === words.at(-1)!.end ? query : undefined;
  } catch (error) {
    // Its tables then count as mentions.
    if (error instanceof Unreadable) return undefined;
    throw error;
  }
}

function subjectsOf(cursor: WordReader): Table[] {
  const { words } = cursor;
  const keys = keysOf(words);
  const [one, several] = [HEADS.one.exec(keys)?.[0], HEADS.several.exec(keys)?.[0]];
  const head = one ?? several;
  if (head === undefined) return [];
  const first = head.split(' ').length - 1;
  if (head === 'comment on column ') {
    cursor.at = first;
    const path = cursor.path().slice(0, -1);
    return path.length > 0 ? [tableOf(path)] : [];
  }
  const others = words.flatMap(({ key, depth }, at) =>
    !one && at > first && key === ',' && depth === 0 ? at + 1 : [],
  );
  return [first, ...others].flatMap((at) => tableAt(cursor, at));
}

function mentionsOf(cursor: WordReader): Table[] {
  const { words } = cursor;
  const keyAt = (at: number): string => words[at]?.key ?? '';
  /** The depths at which a comma goes on with a list of tables. */
  const lists = new Set<number>(keyAt(0) === 'rename' || keyAt(0) === 'drop' ? [0] : []);
  const owner = ownerIn(words);
  let isInQuery = false;
  return words.flatMap(({ key, depth }, at) => {
    const isVerb = !BEFORE_EVENT.has(keyAt(at - 1));
    isInQuery ||= key === 'select' || (isVerb && (key === 'update' || key === 'delete'));
    if (AFTER_TABLES.has(key)) lists.delete(depth);
    if (key === ')') lists.delete(depth + 1);
    const startsList = (isVerb && key === 'update') || (isInQuery && IN_QUERY.has(key));
    if (startsList) lists.add(depth);
    const isNewName = (key === 'to' || key === 'as') && (keyAt(at - 1) === 'rename' || keyAt(0) === 'rename');
    const isNamed = BEFORE_TABLE.has(key) || (key === 'partition' && /^(?:at|de)tach$/.test(keyAt(at - 1)));
    if (!(startsList || at === owner || isNewName || isNamed || (key === ',' && lists.has(depth)))) return [];
    let next = at + 1;
    for (; PASSED_OVER.has(keyAt(next)); next++) if (keyAt(next) === '(') lists.add(words[next]!.depth + 1);
    return NO_TABLE.has(keyAt(next)) ? [] : tableAt(cursor, next);
  });
}

/** The word before the table of a trigger, a policy or a rule, or else -1. */
function ownerIn(words: readonly Word[]): number {
  const kind = words.find(({ key }) => /^(?:table|view|index|trigger|policy|rule)$/.test(key))?.key;
  const before = kind === 'rule' ? 'to' : kind === 'trigger' || kind === 'policy' ? 'on' : undefined;
  return words.findIndex(({ key }) => key === before);
}

function tableAt(cursor: WordReader, at: number): Table[] {
  cursor.at = at;
  return cursor.isName() ? [tableOf(cursor.path())] : [];
}

function tableOf(path: readonly Name[]): Table {
  const [name, qualifiers] = [path.at(-1)!, path.slice(0, -1)];
  const unaliased = { alias: undefined, aliasColumns: undefined, hints: [], cte: undefined };
  return { ...unaliased, kind: 'table', place: 'target', qualifiers, name, start: path[0]!.start, end: name.end };
}
