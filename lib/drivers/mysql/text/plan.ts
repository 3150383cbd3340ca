import { UnsupportedError } from '../../../base/errors';
import { hasKeyword } from '../../../sql/reader/commands';
import { takesLocks } from '../../../sql/reader/effects';
import type { SqlSyntax } from '../../../sql/reader/syntax';
import { wordsOf, type Word } from '../../../sql/reader/words';
import { translateFunctions } from '../../function-escapes';
import { readStatement, type StatementText } from '../../statement-text';
import type { ResultColumns } from '../wire/columns';
import { spellConvert } from './convert-escape';
import { Template } from './template';

/** What the text of a statement tells. */
export interface StatementPlan extends StatementText {
  /** With `?` for each parameter. */
  readonly sql: string;
  readonly syntax: SqlSyntax;
  readonly template: Template;
  /** The indexes of the parameters that LIMIT, OFFSET and FETCH take. */
  readonly rowCounts: readonly number[];
  /** It reads or writes rows, or calls a procedure. */
  readonly handlesData: boolean;
  /** It runs statements that its text does not show one by one, and that may end the transaction. */
  readonly hidesStatements: boolean;
  /** A select that asks for no lock. */
  readonly onlyReads: boolean;
  /** Its `;`s may belong to one statement's own syntax, so it can't be cut at them. */
  readonly isCompound: boolean;
  /** It changes the session in a way that the next borrower must not meet. */
  readonly taints: boolean;
  /** It may change how the server reads later statements: its mode, character set, auto-commit or database. */
  readonly unsettles: boolean;
  readonly shapes: ResultColumns[];
}

const COMPOUND =
  /(?:^|; )(?:begin not atomic|declare|if|case|for|while|loop|repeat|\w+ :|(?:create|alter) [^;(]*\b(?:procedure|function|trigger|event|package)) /;
const BEFORE_ROW_COUNT = /(?:^| )(?:limit(?: \S+ ,)?|offset|fetch first|fetch next|rows examined)$/i;
const TAINTS =
  /(?:^|;) ?(?:use |lock tables? |xa |set [^;]*\b(?:autocommit|transaction|(?:tx|transaction)_(?:isolation|read_only))\b)/;
const UNSETTLES = /(?:^|; )use |\bexecute |\bset [^;]*\b(?:sql_mode|autocommit|names|char|collation_)/;
/** A variable's value is let through, since mysqldump restores the character set from one. The channel then asks what it is. */
const OTHER_CHARSET =
  /(?:^|;) ?set (?:names |charset |character set |[^;]*\bcharacter_set_(?:client|results) (?:: )?= )(?!['"`]?utf8|null|@)/;

export function readPlan(source: string, syntax: SqlSyntax, placeholders: boolean): StatementPlan {
  const translated = translateFunctions(source, syntax, spellConvert);
  const text = readStatement(translated, syntax, { placeholders, typedLiterals: false });
  const sql = text.pieces.join('?');
  const handlesData = /^(?:select|with|insert|update|delete|replace|call)$/.test(text.verb);
  const isPlain = handlesData && !text.several;
  // A long insert has no use for its words.
  const words = isPlain && !/\b(?:select|limit|offset|fetch)\b/i.test(sql) ? [] : wordsOf(sql, syntax);
  const line = isPlain ? '' : words.map(({ text }) => text.toLowerCase()).join(' ');
  const mayStore = takesLocks(words) || hasKeyword(words, 'into') || /\/\*M?!/.test(sql);
  if (OTHER_CHARSET.test(line)) {
    throw new UnsupportedError("The connection's character set must stay UTF-8. The server converts to each column's.");
  }
  const isCompound = text.several && COMPOUND.test(line);
  return {
    ...text,
    sql,
    syntax,
    template: new Template(text.pieces, syntax),
    rowCounts: findRowCounts(words),
    handlesData,
    onlyReads: text.verb === 'select' && !text.several && !mayStore,
    isCompound,
    hidesStatements: /^(?:call|execute)$/.test(text.verb) || (isCompound && !/^(?:create|alter)$/.test(text.verb)),
    taints: TAINTS.test(line),
    // An executable comment can hold any statement.
    unsettles: UNSETTLES.test(line) || (isPlain ? /^\s*\/\*M?!/ : /\/\*M?!/).test(sql),
    shapes: [],
  };
}

function findRowCounts(words: readonly Word[]): number[] {
  const gaps = words.flatMap(({ kind }, at) => (kind === 'placeholder' ? [at] : []));
  return gaps.flatMap((at, index) => {
    const before = words.slice(Math.max(0, at - 3), at).map(({ text }) => text);
    return BEFORE_ROW_COUNT.test(before.join(' ')) ? [index] : [];
  });
}
