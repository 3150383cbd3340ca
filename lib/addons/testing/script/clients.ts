import type { SqlSyntax } from '../../../sql/reader/syntax';

/** What a line that is meant for a database's own client does here. `skip` is for those that only shape its output. */
export type ClientAction =
  'skip' | 'send' | 'quit' | 'use' | 'delimiter' | 'include' | 'includeBeside' | 'setVariable' | 'refuse';

/** How a database's own client reads a script. */
export interface ScriptClient {
  readonly name: string;
  /** By name, with its backslash or dot. One with a backslash may also stand within a statement. */
  readonly commands: ReadonlyMap<string, ClientAction>;
  /** Matches the name of a command, known or not, that starts with a backslash or a dot. */
  readonly marked: RegExp | undefined;
  /** A command ends at the delimiter, and one that takes no argument may have SQL after it on its line. */
  readonly sharesLines: boolean;
  /** The text between two custom delimiters may hold several statements, each of which commits by itself. */
  readonly sendsSeveral: boolean;
  /** The lines after `COPY … FROM stdin` are its rows. */
  readonly readsCopyRows: boolean;
}

function commands(names: Partial<Record<ClientAction, string>>): Map<string, ClientAction> {
  const entries = Object.entries({ delimiter: 'delimiter', ...names }) as [ClientAction, string][];
  return new Map(entries.flatMap(([action, list]) => list.split(/\s+/).map((name) => [name, action] as const)));
}

const NO_CLIENT: ScriptClient = {
  name: 'a client',
  commands: commands({}),
  marked: undefined,
  sharesLines: false,
  sendsSeveral: false,
  readsCopyRows: false,
};

export const CLIENTS: Record<SqlSyntax['grammar']['clientCommands'], ScriptClient> = {
  none: NO_CLIENT,
  mysqlClient: {
    ...NO_CLIENT,
    name: 'mysql',
    commands: commands({
      skip: 'warnings nowarning tee notee pager nopager prompt rehash \\W \\w \\T \\t \\P \\n \\R \\-',
      send: '\\g \\G',
      quit: 'quit exit \\q',
      use: 'use \\u',
      delimiter: 'delimiter \\d',
      include: 'source \\.',
      refuse: 'system connect charset',
    }),
    // \N is the server's word for null.
    marked: /\\[^\sN]/y,
    sharesLines: true,
    sendsSeveral: true,
  },
  psql: {
    ...NO_CLIENT,
    name: 'psql',
    commands: commands({
      skip: '\\restrict \\unrestrict \\echo \\qecho \\warn \\timing \\pset \\x \\a \\t \\d \\d+ \\dt \\dt+ \\l \\conninfo',
      send: '\\g \\gx',
      quit: '\\q \\quit',
      include: '\\i \\include',
      includeBeside: '\\ir \\include_relative',
      setVariable: '\\set',
    }),
    marked: /\\(?:\w+\+?|\S)/y,
    readsCopyRows: true,
  },
  sqlite3: {
    ...NO_CLIENT,
    name: 'sqlite3',
    commands: commands({
      skip: '.mode .header .headers .width .echo .print .timer .changes .nullvalue .tables .schema',
      quit: '.quit .exit',
      include: '.read',
    }),
    marked: /\.[a-z]+/y,
  },
};

export interface ClientCommand {
  readonly name: string;
  readonly action: ClientAction;
  readonly argument: string;
  readonly end: number;
}

const BARE_NAME = /[a-z]+(?![^\s;])/iy;
const TAKES_NO_ARGUMENT = /^\\[gGwWtn-]$/;

export const lineFrom = (text: string, start: number): string => matchAt(/[^\r\n]*/y, text, start)!;

function matchAt(pattern: RegExp, text: string, start: number): string | undefined {
  pattern.lastIndex = start;
  return pattern.exec(text)?.[0];
}

/** The client's command that starts here, if one does. */
export function commandAt(
  text: string,
  start: number,
  client: ScriptClient,
  delimiter: string,
): ClientCommand | undefined {
  if (text.startsWith(delimiter, start)) return undefined;
  const marked = client.marked && matchAt(client.marked, text, start);
  const name = marked ?? matchAt(BARE_NAME, text, start) ?? '';
  const action = marked ? (client.commands.get(name) ?? 'refuse') : client.commands.get(name.toLowerCase());
  if (!action) return undefined;
  const from = start + name.length;
  const line = client.sharesLines && TAKES_NO_ARGUMENT.test(name) ? '' : lineFrom(text, from);
  const rest = client.sharesLines && action !== 'delimiter' ? line.split(delimiter, 1)[0]! : line;
  const argument = rest.trim();
  // USE is SQL too, which may go on in the next line.
  if (action === 'use' && argument === '') return undefined;
  return { name, action, argument, end: from + rest.length };
}

/** psql's variables that only shape its output. */
export const DISPLAY_VARIABLES = new Set(['ECHO', 'ECHO_HIDDEN', 'QUIET', 'VERBOSITY', 'SHOW_CONTEXT']);

/**
 * The line after which a migration takes its change back: that of MyBatis Migrations and dbdeploy, of dbmate, of goose
 * and sql-migrate, of node-pg-migrate, and of Play.
 */
export const UNDO_MARKER =
  /^(?:(?:--|\/\/)\s*\/\/\s*@undo|--\s*(?:migrate:down|\+(?:goose|migrate)\s+down|down\s+migration\s*$)|(?:#|--)[\s-]*!downs)/i;

/** The line after which a migration makes its change. MyBatis Migrations has none, and starts with that part. */
export const DO_MARKER =
  /^[ \t]*(?:--[ \t]*(?:migrate:up|\+(?:goose|migrate)[ \t]+up|up[ \t]+migration[ \t]*$)|(?:#|--)[ \t-]*!ups)/im;

export const MYBATIS_DELIMITER = /^(?:--|\/\/)\s*(?:\/\/)?\s*@delimiter\s+(\S+)/i;
