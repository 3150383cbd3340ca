import { BindingError, LimitError, UnsupportedError } from '../../../base/errors';
import { postgresqlDialect } from '../../../sql/dialects/postgresql';
import { commandsOf, hasKeyword, type Command } from '../../../sql/reader/commands';
import { within, wordsOf, type Word } from '../../../sql/reader/words';
import { translateFunctions } from '../../function-escapes';
import { readStatement, type StatementText } from '../../statement-text';
import { spellFunction } from './functions';
import { PostgresqlStatement, TRANSACTION_VERBS } from './statement';

/** A mapper's SQL, cut into the commands that the server takes one at a time. */
export interface Script {
  readonly text: StatementText;
  /** Never empty. Each takes the next `parameterCount` values. */
  readonly statements: readonly PostgresqlStatement[];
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
  const text = readStatement(sql, postgresqlDialect.syntax, { placeholders });
  const numbered = withNumbers(text.pieces);
  const words = wordsOf(numbered, postgresqlDialect.syntax);
  const statements = split(numbered, words);
  // Without comments, but with strings, since the body of a DO block is one.
  const line = words.map((word) => word.text).join(' ');
  return {
    text,
    statements,
    controlsTransaction: statements.some(({ verb }) => TRANSACTION_VERBS.has(verb)),
    taints: CHANGES_DEFAULTS.test(line),
    changesUnreported: changesUnreported(line),
    setsZone: SETS_ZONE.test(line),
  };
}

/** Joins the pieces with `$0` for each placeholder. */
function withNumbers(pieces: readonly string[]): string {
  // Spaces keep `limit?` and `?and` apart from their neighbours.
  const spaced = pieces.map((piece, at) => {
    const before = at > 0 && /^[\w$\u0080-\uffff]/.test(piece) ? ' ' : '';
    return before + piece + (at < pieces.length - 1 && /[\w$\u0080-\uffff]$/.test(piece) ? ' ' : '');
  });
  return spaced.join('$0');
}

/** Numbers the placeholders from 1 in each statement, and drops the comments and `;` after it. */
function split(sql: string, words: readonly Word[]): PostgresqlStatement[] {
  const statements: PostgresqlStatement[] = [];
  // The iterations of a <foreach separator=";"> share one statement, whose types are learnt once.
  const byText = new Map<string, PostgresqlStatement>();
  const { syntax } = postgresqlDialect;
  let start = 0;
  for (const command of commandsOf(words, syntax)) {
    // The comments before it stay, since one may be a hint.
    start = within(words, { start, end: command.start }).at(-1)?.end ?? start;
    let text = '';
    let count = 0;
    for (const word of command.words) {
      if (word.key !== '$0') continue;
      text += `${sql.slice(start, word.start)}$${++count}`;
      start = word.end;
    }
    refuseUnsupported(command, count);
    text = (text + sql.slice(start, command.end)).replace(/^[ \t\r\n]+/, '');
    if (!byText.has(text)) {
      const plain = translateFunctions(text, syntax, spellFunction);
      byText.set(text, new PostgresqlStatement(plain, count, plain === text ? command : undefined));
    }
    statements.push(byText.get(text)!);
    start = command.end;
  }
  return statements.length > 0 ? statements : [new PostgresqlStatement('', 0)];
}

function refuseUnsupported({ verb, words }: Command, placeholders: number): void {
  if (verb === 'copy' && (hasKeyword(words, 'stdin') || hasKeyword(words, 'stdout'))) {
    throw new UnsupportedError(
      "A mapper statement can't COPY from STDIN or to STDOUT. Use a batch, or pg-copy-streams.",
    );
  }
  if (placeholders > postgresqlDialect.maxParameters) {
    throw new LimitError(
      `The statement has ${placeholders} parameters, and PostgreSQL takes 65,535. Send fewer at once.`,
    );
  }
  if (placeholders > 0 && words.some(({ kind, key }) => kind === 'numbered' && key !== '$0')) {
    throw new BindingError('The SQL mixes #{} with a numbered placeholder such as $1. Use #{} for each value.');
  }
}
