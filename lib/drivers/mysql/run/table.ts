import type { Cells } from '../../../mapping/types/columns';
import { mysqlDialect } from '../../../sql/dialects/mysql';
import { quoteName } from '../../../sql/reader/syntax';
import { isDenial } from '../errors';
import { NULL, stringLiteral } from '../text/literals';
import type { Exchange, Rows } from '../wire/exchange';
import type { InsertInfo } from './insert';
import type { StatementRunner } from './statements';

// The queries with which the driver inspects an insert's table. If one fails, so does the call. Only a denial, as of a
// privilege, leaves the answer unknown instead.

export interface TableColumn {
  /** In lower case. */
  readonly name: string;
  readonly autoIncrement: boolean;
  readonly unsigned: boolean;
}

export interface InsertColumns {
  readonly all: readonly TableColumn[];
  /** The auto-increment column. An invisible one is seen only if the insert lists it. */
  readonly key: TableColumn | undefined;
  /** Its place in each of the insert's rows, or -1. */
  readonly keyIndex: number;
}

export interface InspectedTable {
  /** Undefined for a user who may not see them. */
  readonly columns: InsertColumns | undefined;
  /** False for a view too. */
  readonly isInnodb: boolean;
  /** The bodies of the triggers that the user may see, with when each runs. Undefined unless they were asked for. */
  readonly triggers: readonly { readonly isBeforeInsert: boolean; readonly body: string }[] | undefined;
}

// Each has a LIMIT, which overrides sql_select_limit.
const TRIGGERS =
  "select action_timing = 'BEFORE' and event_manipulation = 'INSERT', action_statement from information_schema.triggers " +
  'where event_object_schema = coalesce(?, database()) and event_object_table = ? limit 1000';

const columnsSql = ({ table, columns = [] }: InsertInfo): string =>
  `select ${['*', ...columns.map((name) => quoteName(name, mysqlDialect.syntax))].join()} from ${table} limit 0`;

/** Asks in one round trip. Gives each one's rows, or undefined where it was denied. */
export async function ask(statements: StatementRunner, questions: readonly string[]): Promise<(Rows | undefined)[]> {
  const exchanges = questions.map((sql) => statements.channel.text(sql));
  await statements.channel.runTogether(exchanges);
  return exchanges.map(rowsOf);
}

function rowsOf({ error, results: [result] }: Exchange): Rows | undefined {
  if (error && !isDenial(error)) throw error;
  return !error && result?.shape ? result : undefined;
}

export async function columnsOf(statements: StatementRunner, insert: InsertInfo): Promise<InsertColumns | undefined> {
  const [selected] = await ask(statements, [columnsSql(insert)]);
  return readColumns(statements, insert, selected);
}

/** `also` is a further question for the same round trip. */
export async function lookAt(
  statements: StatementRunner,
  insert: InsertInfo,
  withTriggers: boolean,
  also: string,
): Promise<[InspectedTable, Cells | undefined]> {
  const [name = null, schema = null] = insert.names;
  const names = [schema, name].map((each) => (each === null ? NULL : stringLiteral(each)));
  const [answer, selected, created, triggers] = await ask(statements, [
    also,
    columnsSql(insert),
    `show create table ${insert.table}`,
    ...(withTriggers ? [statements.planOf(TRIGGERS).template.fill(names)] : []),
  ]);
  const table = {
    columns: await readColumns(statements, insert, selected),
    isInnodb: /^\) ENGINE=InnoDB\b/m.test(String(created?.rows[0]?.[1])),
    triggers: triggers?.rows.map(([when, body]) => ({ isBeforeInsert: Number(when) === 1, body: String(body) })),
  };
  return [table, answer?.rows[0]];
}

async function readColumns(
  statements: StatementRunner,
  insert: InsertInfo,
  selected: Rows | undefined,
): Promise<InsertColumns | undefined> {
  const all =
    selected?.shape.fields.map(({ column, autoIncrement, unsigned }) => ({
      name: column.label.toLowerCase(),
      autoIncrement,
      unsigned,
    })) ?? (await listColumns(statements, insert));
  const key = all?.find(({ autoIncrement }) => autoIncrement);
  const listed = insert.columns ?? all?.map(({ name }) => name);
  return all && { all, key, keyIndex: key ? listed!.indexOf(key.name) : -1 };
}

/** For a user who may insert but not select. The list may be partial, and in a view's it marks no key. */
async function listColumns(
  statements: StatementRunner,
  { table, columns }: InsertInfo,
): Promise<TableColumn[] | undefined> {
  const [shown] = await ask(statements, [`show columns from ${table}`]);
  const all = (shown?.rows ?? [])
    .map((cells) => cells.map((cell) => String(cell).toLowerCase()))
    .filter(([, , , , , extra]) => columns !== undefined || !extra!.includes('invisible'))
    .map(([name, type, , , , extra]) => ({
      name: name!,
      autoIncrement: extra!.includes('auto_increment'),
      unsigned: type!.includes('unsigned'),
    }));
  return all.some(({ autoIncrement }) => autoIncrement) ? all : undefined;
}
