import { BindingError, LimitError, UnsupportedError } from '../../../errors';
import { readStatement, type StatementText } from '../../statement-text';
import { postgresqlDialect } from '../dialect';
import { translateFunctions } from './functions';
import { Statement, TRANSACTION_VERBS } from './statement';
import { isPlaceholder, wordsOf, type Word } from './words';

/** A mapper's SQL, cut into the commands that the server takes one at a time. */
export interface Script {
  readonly text: StatementText;
  /** Never empty. Each takes the next `parameterCount` values. */
  readonly statements: readonly Statement[];
  readonly controlsTransaction: boolean;
  /** It changes the defaults of later transactions. */
  readonly taints: boolean;
  readonly changesUnreported: boolean;
  /** It chooses the session's time zone. */
  readonly setsZone: boolean;
}

const CHANGES_DEFAULTS = /\bsession\s+characteristics\b|(?:\bset\s+(?:session\s+)?|set_config\W+)default_transaction_/i;
const SETS_ZONE = /(?:(?:^|;)\s*set\s+(?:session\s+|local\s+)?|set_config\W+)time\s*zone\b/i;

/** Whether SQL may change a setting that the driver needs, and that the server does not report. */
export const changesUnreported = (sql: string): boolean => /extra_float_digits|\b(?:reset|discard)\s+all\b/i.test(sql);

export function readScript(sql: string, placeholders: boolean): Script {
  if (sql.includes('\0')) throw new BindingError("The SQL holds a NUL character, which PostgreSQL can't take.");
  const text = readStatement(sql, postgresqlDialect.syntax, { placeholders, keepsFunctions: true });
  const statements = split(text.pieces);
  return {
    text,
    statements,
    controlsTransaction: statements.some(({ verb }) => TRANSACTION_VERBS.has(verb)),
    taints: CHANGES_DEFAULTS.test(sql),
    changesUnreported: changesUnreported(sql),
    setsZone: SETS_ZONE.test(sql),
  };
}

/** Numbers the placeholders from 1 in each statement, and drops the comments and `;` after it. */
function split(pieces: readonly string[]): Statement[] {
  // Spaces keep `limit?` and `?and` apart from their neighbours.
  const spaced = pieces.map((piece, at) => {
    const before = at > 0 && /^[\w$\u0080-\uffff]/.test(piece) ? ' ' : '';
    return before + piece + (at < pieces.length - 1 && /[\w$\u0080-\uffff]$/.test(piece) ? ' ' : '');
  });
  const sql = spaced.join('$0');
  const statements: Statement[] = [];
  // The rounds of a <foreach separator=";"> are one statement, whose types are learnt once.
  const byText = new Map<string, Statement>();
  let start = 0;
  for (const { words, end } of commandsOf(wordsOf(sql))) {
    let text = '';
    let count = 0;
    for (const word of words) {
      if (word.text !== '$0') continue;
      text += `${sql.slice(start, word.start)}$${++count}`;
      start = word.end;
    }
    refuseUnsupported(words, count);
    if (words.length > 0) {
      text = (text + sql.slice(start, words.at(-1)!.end)).replace(/^[ \t\r\n]+/, '');
      if (!byText.has(text)) {
        const plain = words.some((word) => word.text === '{') ? translateFunctions(text) : text;
        byText.set(text, new Statement(plain, count, plain === text ? words : wordsOf(plain)));
      }
      statements.push(byText.get(text)!);
    }
    start = end;
  }
  return statements.length > 0 ? statements : [new Statement('', 0, [])];
}

function refuseUnsupported(words: readonly Word[], placeholders: number): void {
  if (words[0]?.text === 'copy' && words.some(({ text, depth }) => depth === 0 && /^std(?:in|out)$/.test(text))) {
    throw new UnsupportedError(
      "A mapper statement can't COPY from STDIN or to STDOUT. Use a batch, or pg-copy-streams.",
    );
  }
  if (placeholders > postgresqlDialect.maxParameters) {
    throw new LimitError(
      `The statement has ${placeholders} parameters, and PostgreSQL takes 65,535. Send fewer at once.`,
    );
  }
  if (placeholders > 0 && words.some(({ text }) => text !== '$0' && isPlaceholder(text))) {
    throw new BindingError('The SQL mixes #{} with a numbered placeholder such as $1. Use #{} for each value.');
  }
}

/** A `;` ends a command, but not within parentheses (CREATE RULE) or a BEGIN ATOMIC body. */
function* commandsOf(all: readonly Word[]): Generator<{ words: readonly Word[]; end: number }> {
  let first = 0;
  let blocks = 0;
  for (const [at, { text, depth, end }] of all.entries()) {
    if ((text === 'atomic' && all[at - 1]?.text === 'begin') || (text === 'case' && blocks > 0)) blocks++;
    else if (text === 'end' && blocks > 0) blocks--;
    else if (text === ';' && depth <= 0 && blocks === 0) {
      yield { words: all.slice(first, at), end };
      first = at + 1;
    }
  }
  yield { words: all.slice(first), end: Infinity };
}
