import { Memos } from '../../base/support/memo';
import { SQL_FUNCTIONS } from '../functions';
import { commandsOf, holdsSeveral, type Command } from './commands';
import type { SqlSyntax } from './syntax';
import { unquoted, wordsOf, type Word } from './words';

/** A command that makes a savepoint, releases it or rolls back to it. */
export interface SavepointStep {
  readonly verb: 'savepoint' | 'release' | 'rollback';
  /** In lower case. */
  readonly name: string;
}

/** What running some SQL may do besides giving rows, as far as its text shows. */
export interface Effects {
  /** It inserts, updates or deletes rows itself. */
  readonly writes: boolean;
  /** Nothing shows that it only reads: it writes, takes locks, or calls a function that is not known. */
  readonly mayWrite: boolean;
  /** It locks the rows that it reads. */
  readonly locks: boolean;
  /** It commits the transaction around it without saying so, as DDL does on MySQL. */
  readonly commitsImplicitly: boolean;
  /** It says COMMIT, or ROLLBACK of the whole transaction. */
  readonly ends: 'committed' | 'rolledBack' | undefined;
  readonly savepoints: readonly SavepointStep[];
  /** It locks tables, and does not unlock them. */
  readonly leavesLocks: boolean;
  /** It only reads and writes rows, so it can run inside a transaction. */
  readonly handlesRows: boolean;
  /** It may change what later statements on its connection give, as `SET` and `BEGIN` do. */
  readonly changesSession: boolean;
  /** It changes which tables their names mean, past the end of its transaction. */
  readonly changesSchema: boolean;
  /** It inserts rows from a select, or several rows of values. */
  readonly insertsMany: boolean;
  /** It holds more than one statement. */
  readonly isSeveral: boolean;
  /** It is one select that changes nothing, and leaves nothing on its connection for a later statement. */
  readonly isSelfContained: boolean;
}

const setOf = (list: string): ReadonlySet<string> => new Set(list.split(/\s+/));

const WRITING = setOf('insert update delete replace merge');
const READING = setOf('select values table show explain describe desc');
const OF_SESSION = setOf('set use reset discard begin start savepoint xa attach detach pragma');
const OF_SCHEMA = setOf('search_path schema role authorization');

/** Keywords that a parenthesis may follow. */
const NOT_CALLS =
  setOf(`all and any array as between by case cube distinct else except exists filter from group having in
  index intersect interval is join key lateral like limit materialized not offset on or over partition rollup row select
  sets some then union using values when where window against match`);

const known = new Memos<SqlSyntax, Effects>();

/** Reads what a text may do, or remembers it. */
export function effectsOf(sql: string, syntax: SqlSyntax): Effects {
  const memo = known.of(syntax);
  return memo.get(sql) ?? memo.set(sql, read(sql, syntax), 150 + 2 * sql.length);
}

function read(sql: string, syntax: SqlSyntax): Effects {
  const words = wordsOf(sql, syntax);
  const commands = commandsOf(words, syntax);
  const setsConfig = words.some(({ text }) => /^set_config$/i.test(text));
  const assigns = words.some(({ key }, at) => key === ':' && words[at + 1]?.key === '=');
  return {
    writes: commands.some(writesRows),
    mayWrite: !commands.every(isPlainRead),
    locks: takesLocks(words),
    commitsImplicitly: commands.some((command) => commitsImplicitly(command, syntax)),
    ends: commands.map((command) => endingOf(command, syntax)).find(Boolean),
    savepoints: commands.flatMap(savepointStepOf),
    leavesLocks: commands.findLast(({ verb }) => /^(?:lock|unlock|commit)$/.test(verb))?.verb === 'lock',
    handlesRows: commands.every(({ verb }) => READING.has(verb) || WRITING.has(verb)),
    changesSession: setsConfig || assigns || commands.some(({ verb }) => OF_SESSION.has(verb)),
    changesSchema: commands.some(changesSchema),
    insertsMany: commands.slice(0, -1).some(writesRows) || commands.some(insertsMany),
    isSeveral: holdsSeveral(words),
    isSelfContained:
      commands.length === 1 &&
      commands[0]!.verb === 'select' &&
      isPlainRead(commands[0]!) &&
      !assigns &&
      !words.some(({ key }) => key === 'sql_calc_found_rows'),
  };
}

/** Whether it inserts, updates or deletes rows, in its main part or in a CTE. */
export function writesRows({ verb, words }: Command): boolean {
  const startsWrite = ({ key }: Word, at: number): boolean =>
    WRITING.has(key) && words[at + 1]?.key !== '(' && /^[()]$/.test(words[at - 1]?.key ?? '');
  return WRITING.has(verb) || (words.find(({ kind }) => kind === 'name')?.key === 'with' && words.some(startsWrite));
}

/** Whether it says FOR UPDATE or its like, at any depth. */
export function takesLocks(words: readonly Word[]): boolean {
  return words.some(({ key }, at) => {
    const next = words[at + 1]?.key ?? '';
    return key === 'for' ? /^(?:update|share|no|key)$/.test(next) : key === 'lock' && next === 'in';
  });
}

/** Whether it surely only reads: it stores nothing, locks no rows, and calls no function that might. */
export function isPlainRead(command: Command): boolean {
  const { verb, words } = command;
  if (!READING.has(verb) || writesRows(command) || takesLocks(words)) return false;
  return !words.some((word, at) => word.key === 'into' || callsUnknown(words, at));
}

/** Whether this word may be the name of a function that is not known. */
export function callsUnknown(words: readonly Word[], at: number): boolean {
  const { kind, key } = words[at]!;
  const isName = kind === 'name' || kind === 'quotedName';
  return isName && words[at + 1]?.key === '(' && !NOT_CALLS.has(key) && !SQL_FUNCTIONS.has(key);
}

/** MySQL's CREATE TEMPORARY TABLE and Oracle's ALTER SESSION commit nothing. */
export function commitsImplicitly({ verb, words }: Command, { semantics }: SqlSyntax): boolean {
  return (
    semantics.committingVerbs.includes(verb) &&
    words[1]?.key !== 'temporary' &&
    !(verb === 'alter' && /^(?:session|system)$/.test(words[1]?.key ?? ''))
  );
}

function endingOf({ verb, words }: Command, { semantics }: SqlSyntax): Effects['ends'] {
  if (words.some(({ key }) => key === 'to' || key === 'prepared')) return undefined;
  if (verb === 'rollback' || verb === 'abort') return 'rolledBack';
  return verb === 'commit' || (verb === 'end' && semantics.endCommits && words.length <= 2) ? 'committed' : undefined;
}

function savepointStepOf({ verb, words }: Command): SavepointStep[] {
  const isStep =
    verb === 'savepoint' || verb === 'release' || (verb === 'rollback' && words.some(({ key }) => key === 'to'));
  const last = isStep ? words.findLast(({ kind }) => kind !== 'symbol') : undefined;
  return isStep && last ? [{ verb, name: unquoted(last).toLowerCase() }] : [];
}

function changesSchema({ verb, words }: Command): boolean {
  const textAt = (at: number): string => words[at]?.text.toLowerCase() ?? '';
  if (verb === 'use' || (verb === 'set' && OF_SCHEMA.has(textAt(textAt(1) === 'session' ? 2 : 1)))) return true;
  return words.some(
    (_, at) =>
      textAt(at) === 'set_config' && /^'(?:search_path|role)'$/.test(textAt(at + 2)) && textAt(at + 6) !== 'true',
  );
}

function insertsMany({ verb, words }: Command): boolean {
  if (!WRITING.has(verb)) return false;
  const source = words.find(({ key, depth }) => key === 'select' || (depth === 0 && /^(?:values?|set)$/.test(key)));
  const partsRows = ({ key, depth }: Word, at: number): boolean =>
    key === ',' && depth === 0 && words[at - 1]?.key === ')' && /^(?:\(|row)$/.test(words[at + 1]?.key ?? '');
  return source?.key === 'select' || words.some(partsRows);
}
