import { dirname } from 'node:path';
import { ConfigurationError, type SourceLocation } from '../../../base/errors';
import { fillVariables, type Variables } from '../../../base/support/variables';
import { SourceText } from '../../../base/xml';
import { realPath, resolvePath } from '../../../runtime/config/sources/paths';
import { tokenAt, type SqlToken } from '../../../sql/reader/lexer';
import type { SqlSyntax } from '../../../sql/reader/syntax';
import { wordsOf } from '../../../sql/reader/words';
import {
  CLIENTS,
  commandAt,
  DISPLAY_VARIABLES,
  DO_MARKER,
  lineFrom,
  MYBATIS_DELIMITER,
  UNDO_MARKER,
  type ScriptClient,
} from './clients';
import { copyFromStdin, insertOfRows } from './copy-rows';
import { PendingStatement } from './pending-statement';
import { MYSQL_DUMP, readScriptText, type ScriptText } from './script-text';
import { hexLiteral, TextSettings } from './text-settings';

export interface ScriptStatement {
  readonly sql: string;
  readonly location: SourceLocation;
  /** What psql's `ON_ERROR_STOP` says at this place, if the script has set it. */
  readonly stopOnError: boolean | undefined;
}

/** What a script shares with the files that it includes. */
interface Reading {
  readonly client: ScriptClient;
  readonly settings: TextSettings;
  readonly variables: Variables | undefined;
  readonly statements: ScriptStatement[];
  delimiter: string;
  stopOnError: boolean | undefined;
}

/** Cuts a script into its statements, as its database's own client would. Throws for what it can't follow. */
export function splitScript(
  script: ScriptText,
  syntax: SqlSyntax,
  delimiter: string,
  variables?: Variables,
): ScriptStatement[] {
  const [client, settings] = [CLIENTS[syntax.grammar.clientCommands], new TextSettings(syntax)];
  const reading: Reading = { client, settings, variables, statements: [], delimiter, stopOnError: undefined };
  new FileReader(script, reading, []).read();
  return reading.statements;
}

/** After `--`, these start a number or a variable with two minus signs before it. */
const OPERAND = /[\d(@.]/;

class FileReader {
  readonly #script: ScriptText;
  readonly #text: string;
  readonly #lines: SourceText;
  readonly #reading: Reading;
  readonly #includers: readonly string[];
  readonly #isDump: boolean;
  readonly #isMigration: boolean;
  readonly #statementsBefore: number;
  #at = 0;
  #pending = new PendingStatement();
  #syntax!: SqlSyntax;

  constructor(script: ScriptText, reading: Reading, includers: readonly string[]) {
    [this.#script, this.#text, this.#reading, this.#includers] = [script, script.text, reading, includers];
    // A line's end keeps its length, so that offsets stay true.
    this.#lines = new SourceText(script.text.replaceAll('\r\n', ' \n'), script.file);
    this.#isDump = script.form === 'bytes' && MYSQL_DUMP.test(script.text);
    this.#isMigration = /^[ \t]*--[ \t]*\/\/[ \t]*@UNDO/m.test(script.text);
    this.#statementsBefore = reading.statements.length;
    this.#chooseSyntax();
  }

  read(): void {
    for (let startsLine = true; this.#at < this.#text.length;) {
      const token = tokenAt(this.#text, this.#at, this.#syntax);
      if (token.kind === 'space') {
        const space = this.#text.slice(token.start, (this.#at = token.end));
        startsLine ||= /[\r\n]/.test(space);
        // MySQL and SQLite don't end a comment at a bare carriage return.
        this.#pending.addGap(space.replace(/\r(?!\n)/g, '\n'));
        continue;
      }
      if (!(startsLine && this.#readCommentLine(token)) && !this.#readCommand(token)) this.#readToken(token);
      startsLine = /[\r\n]/.test(this.#text[this.#at - 1]!);
    }
    this.#finish();
  }

  /** MyBatis skips every line that starts with `--` or `//`, and some of them steer it. */
  #readCommentLine(token: SqlToken): boolean {
    const opener = this.#text.slice(token.start, token.start + 2);
    if (opener !== '--' && opener !== '//' && opener[0] !== '#') return false;
    const line = this.#restOfLine();
    const delimiter = MYBATIS_DELIMITER.exec(line)?.[1];
    if (UNDO_MARKER.test(line) && !this.#isHeading(line)) return this.#skipUndoPart();
    if (delimiter) {
      this.#finish();
      this.#setDelimiter(delimiter);
    } else if (token.kind === 'comment' || opener[0] === '#' || line.startsWith(this.#reading.delimiter)) return false;
    else if (opener === '--' && this.#mayBeMinusSigns(line)) return false;
    this.#at += line.length;
    return true;
  }

  /** Where each direction has a file of its own, such a line heads the one that is run to take a change back. */
  #isHeading(marker: string): boolean {
    const isFirst = this.#pending.isEmpty && this.#reading.statements.length === this.#statementsBefore;
    return isFirst && !/@undo/i.test(marker) && !DO_MARKER.test(this.#text);
  }

  /** The two parts may stand in either order, and a file may be several migrations joined. */
  #skipUndoPart(): true {
    this.#finish();
    const next = this.#text.slice(this.#at).search(DO_MARKER);
    this.#at = next < 0 ? this.#text.length : this.#at + next;
    if (next >= 0) this.#at += this.#restOfLine().length;
    return true;
  }

  /** Within a statement, the mysql client leaves `--` to the server unless a space follows. */
  #mayBeMinusSigns(line: string): boolean {
    if (this.#pending.isEmpty || this.#isMigration || /^-+\s*$/.test(line)) return false;
    return !/^[,(;]$/.test(this.#pending.last) || OPERAND.test(line[2]!);
  }

  #readCommand({ start, kind }: SqlToken): boolean {
    const { client, delimiter } = this.#reading;
    const isBetween = this.#pending.isEmpty;
    if (kind === 'comment' || (!isBetween && this.#text[start] !== '\\')) return false;
    const command = commandAt(this.#text, start, client, delimiter);
    if (!command) return false;
    const { name, action, argument } = command;
    const refuse = (why: string): never => this.#refuse(start, `${name} is a command of ${client.name}${why}`);
    this.#at = command.end;
    switch (action) {
      case 'skip':
        if (/[`\\]/.test(argument)) refuse(', and the rest of its line may do more than print.');
        break;
      case 'send':
        if (argument !== '') refuse(", and can't send a result anywhere from here.");
        this.#finish();
        break;
      case 'quit':
        this.#at = this.#text.length;
        break;
      case 'use':
        this.#emit(`use ${this.#decode(argument, start)}`, start);
        break;
      case 'delimiter':
        this.#setDelimiter(withoutQuotes(argument.split(/\s/)[0]!) || refuse(', and needs a delimiter.'));
        break;
      case 'include':
      case 'includeBeside':
        if (!isBetween) refuse(', and must stand between two statements.');
        this.#include(withoutQuotes(this.#decode(argument, start)), action === 'includeBeside', start);
        break;
      case 'setVariable': {
        const [variable = '', value = 'on'] = argument.split(/\s+/);
        if (variable === 'ON_ERROR_STOP') this.#reading.stopOnError = !/^'?(?:of|f|n|0)/i.test(value);
        else if (!DISPLAY_VARIABLES.has(variable)) refuse(`, whose variables, such as ${variable}, are not supported.`);
        break;
      }
      case 'refuse':
        refuse(' that runScript does not have. Take it out, or run the script with that client.');
    }
    return true;
  }

  #readToken(token: SqlToken): void {
    const { start, end, kind } = token;
    const pending = this.#pending;
    if (token.unclosed) this.#refuse(start, 'The quote or comment that starts here is never closed.');
    const isCode = kind === 'word' || kind === 'symbol';
    const delimiterAt = isCode ? this.#delimiterIn(token) : -1;
    const text = this.#text.slice(start, delimiterAt < 0 ? end : delimiterAt);
    this.#at = end;
    if (kind === 'comment' && !token.executable) return pending.addGap(text);
    if (text === ';' && this.#reading.client.sendsSeveral && pending.isSimple) return this.#finish();
    if (text) pending.add(kind === 'string' ? this.#sendable(text) : text, start, kind === 'word');
    if (delimiterAt < 0) return;
    this.#at = delimiterAt + this.#reading.delimiter.length;
    this.#finish();
  }

  /** mysqldump writes a binary column's bytes into a string as they are. */
  #sendable(literal: string): string {
    const { last, verb } = this.#pending;
    const mayBeBinary = last === '_binary' || (this.#isDump && verb !== 'create');
    return (mayBeBinary && this.#script.form === 'bytes' && hexLiteral(literal, this.#syntax)) || literal;
  }

  /** A delimiter may be the end of a word, as in `END$$`, unless it is a word itself, as `GO` is. */
  #delimiterIn({ start, end }: SqlToken): number {
    const { delimiter } = this.#reading;
    if (delimiter === ';') return this.#text[start] === ';' && this.#pending.endsAtSemicolon(this.#syntax) ? start : -1;
    if (/^[a-z]\w*$/i.test(delimiter)) return this.#text.slice(start, end) === delimiter ? start : -1;
    const found = this.#text.slice(start, end + delimiter.length - 1).indexOf(delimiter);
    return found < 0 ? -1 : start + found;
  }

  #finish(): void {
    const { start, verb, isEmpty, sql: undecoded } = this.#pending;
    if (isEmpty) return;
    this.#pending = new PendingStatement();
    const { settings, variables, client } = this.#reading;
    const decoded = this.#decode(undecoded, start);
    const sql = variables ? fillVariables(decoded, variables) : decoded;
    const words = verb === 'set' || verb === 'copy' ? wordsOf(sql, this.#syntax) : [];
    const copy = client.readsCopyRows ? copyFromStdin(sql, words) : undefined;
    if (copy?.hasOptions)
      this.#refuse(
        start,
        'COPY … FROM stdin is read only in its text format, with no options. Use INSERT for these rows.',
      );
    if (copy) this.#emit(insertOfRows(copy, this.#readRows(start)), start);
    else if (verb !== 'set' || settings.follow(words)) this.#emit(sql, start);
    if (verb === 'set') this.#chooseSyntax();
  }

  /** The lines of a COPY, which end at `\.` or with the file. */
  #readRows(copyStart: number): string[] {
    const rest = this.#restOfLine();
    if (!/^\s*(?:--.*)?$/.test(rest))
      this.#refuse(copyStart, 'COPY … FROM stdin must end its line, since its rows follow.');
    const rows: string[] = [];
    for (this.#at += rest.length; ;) {
      this.#at += this.#text.startsWith('\r\n', this.#at) ? 2 : 1;
      if (this.#at >= this.#text.length)
        this.#refuse(copyStart, 'The rows of this COPY have no closing line \\. The file may be cut short.');
      const row = this.#restOfLine();
      this.#at += row.length;
      if (row === '\\.') return rows;
      rows.push(this.#decode(row, copyStart));
    }
  }

  #include(path: string, isBeside: boolean, at: number): void {
    const { file, form } = this.#script;
    let script: ScriptText;
    try {
      script = readScriptText(resolvePath(path, isBeside && form !== 'given' ? dirname(file) : '.'));
    } catch (error) {
      if (!(error instanceof ConfigurationError) || error.location) throw error;
      return this.#refuse(at, error.message);
    }
    const includers = form === 'given' ? this.#includers : [...this.#includers, realPath(file)];
    if (includers.includes(realPath(script.file))) this.#refuse(at, `${script.file} includes itself.`);
    new FileReader(script, this.#reading, includers).read();
    this.#chooseSyntax();
  }

  #emit(sql: string, start: number): void {
    this.#reading.statements.push({ sql, location: this.#lines.locate(start), stopOnError: this.#reading.stopOnError });
  }

  #setDelimiter(delimiter: string): void {
    this.#reading.delimiter = delimiter;
    this.#chooseSyntax();
  }

  #chooseSyntax(): void {
    const { delimiter, settings } = this.#reading;
    this.#syntax = {
      ...settings.syntax,
      dollarQuotes: settings.syntax.dollarQuotes && !/^\$\w*\$/.test(delimiter),
      hashComments: settings.syntax.hashComments && !delimiter.includes('#'),
      returnEndsComment: true,
    };
  }

  #decode(text: string, at: number): string {
    return this.#reading.settings.decode(text, this.#script.form, (message) => this.#refuse(at, message));
  }

  #restOfLine(): string {
    return lineFrom(this.#text, this.#at);
  }

  #refuse(at: number, reason: string): never {
    return this.#lines.fail(at, `${reason} No statement has run.`, 'malformed-sql');
  }
}

const withoutQuotes = (text: string): string => /^(['"`])(.+)\1$/.exec(text)?.[2] ?? text;
