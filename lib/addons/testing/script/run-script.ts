import { addLine, BatisError, BindingError, blameStatement, DatabaseError } from '../../../base/errors';
import { checkChoice, checkOptionNames } from '../../../base/support/option-checks';
import { isPlainObject } from '../../../base/support/values';
import type { Variables } from '../../../base/support/variables';
import type { Connection, Query } from '../../../drivers/connection';
import type { SqlSessionFactory } from '../../../runtime/session/sql-session-factory';
import type { UnitOfWork, UnitScope } from '../../../runtime/session/unit-of-work/unit-of-work';
import { STANDARD_SYNTAX } from '../../../sql/dialects/standard';
import { effectsOf } from '../../../sql/reader/effects';
import type { SqlSyntax } from '../../../sql/reader/syntax';
import { lookInside } from '../internals';
import { readScriptText, type ScriptSource } from './script-text';
import { settingsSql, type SettingsSql } from './settings';
import { splitScript, type ScriptStatement } from './split';

/** How `runScript` reads and runs its scripts. */
export interface ScriptOptions {
  /** What ends a statement, until a script's `DELIMITER` line says otherwise. Default: `;`. */
  readonly delimiter?: string | undefined;
  /** With false, a statement that the database refuses is a warning, and the script goes on. Default: true. */
  readonly stopOnError?: boolean | undefined;
  /** Values for `${name}`, as in an environment of MyBatis Migrations. Any other `${…}` is sent as it is. */
  readonly variables?: Readonly<Record<string, string>> | undefined;
}

/**
 * Runs the statements of SQL scripts in order, on one connection. Each commits by itself, unless the call is inside
 * `factory.transaction` or a sandbox.
 *
 * @example
 * await runScript(factory, ['db/schema.sql', 'db/seed.sql']);
 */
export async function runScript(
  factory: SqlSessionFactory,
  scripts: ScriptSource | readonly ScriptSource[],
  options: ScriptOptions = {},
): Promise<void> {
  const { transactions, caches } = lookInside(factory, 'runScript');
  checkOptionNames('runScript', options, ['delimiter', 'stopOnError', 'variables']);
  checkChoice('stopOnError', options.stopOnError, [true, false]);
  const { delimiter = ';', stopOnError = true } = options;
  if (typeof delimiter !== 'string' || !/^\S+$/.test(delimiter))
    throw new BindingError('delimiter must be text with no white space.');
  const variables = variablesOf(options.variables);
  const texts = [scripts].flat().map(readScriptText);
  const work = async (): Promise<void> => {
    const scope = transactions.scopeResolver.scope();
    transactions.scopeResolver.check(scope);
    const { unit } = scope;
    const syntax = unit.runtime.dataSource?.dialect?.syntax ?? STANDARD_SYNTAX;
    const statements = texts.flatMap((text) => splitScript(text, syntax, delimiter, variables));
    try {
      const run = (): Promise<void> => runAll(scope, statements, syntax, stopOnError);
      await unit.calls.run(scope, () => keepingSettings(unit, statements, syntax, run), {});
    } finally {
      // No mapper says which caches a script outdates.
      await caches.clear();
      if (unit.isTransactional && scope.isOpen) factory.afterCommit(() => caches.clear());
    }
  };
  await factory.transaction(work, { propagation: 'SUPPORTS' });
}

function variablesOf(given: unknown): Variables | undefined {
  if (given === undefined) return undefined;
  if (!isPlainObject(given) || Object.values(given).some((value) => typeof value !== 'string'))
    throw new BindingError('variables must be an object of strings.');
  return new Map(Object.entries(given as Record<string, string>));
}

async function runAll(
  { unit, options: { signal } }: UnitScope,
  statements: readonly ScriptStatement[],
  syntax: SqlSyntax,
  stopsByDefault: boolean,
): Promise<void> {
  await unit.flush();
  for (const [done, { sql, location, stopOnError = stopsByDefault }] of statements.entries()) {
    const commits = effectsOf(sql, syntax).commitsImplicitly ? location.file : undefined;
    try {
      await unit.send({
        mayWrite: true,
        commits,
        signal,
        send: (connection) => connection.execute(plain(sql, signal)),
      });
    } catch (error) {
      if (!(error instanceof BatisError)) throw error;
      blameStatement(error, { id: 'a script', location }, sql);
      if (!stopOnError && error instanceof DatabaseError && unit.connection.current?.broken === false) {
        unit.runtime.warn(error.message);
        continue;
      }
      if (done > 0) addLine(error, `It stopped there, after ${done} of ${statements.length} statements had run.`);
      throw error;
    }
  }
  if (!unit.isTransactional && (await isInTransaction(unit.connection.current)))
    throw new BindingError(`${statements.at(-1)?.location.file} leaves a transaction open, which is rolled back.`);
}

/** What a script leaves on its connection, such as `foreign_key_checks` or a temporary table, must not reach later calls. */
async function keepingSettings(
  unit: UnitOfWork,
  statements: readonly ScriptStatement[],
  syntax: SqlSyntax,
  run: () => Promise<void>,
): Promise<void> {
  // The reader does not look into a comment that only some versions of MySQL run.
  const setting = statements.filter(({ sql }) => sql.startsWith('/*') || effectsOf(sql, syntax).changesSession);
  const leavesNothing = setting.length === 0 && statements.every(({ sql }) => effectsOf(sql, syntax).handlesRows);
  if (leavesNothing || unit.isTransactional) return await run();
  // A sandbox's connection outlives a drop, as do SQLite's to a database in memory or to the application's.
  const dialect = unit.runtime.dataSource?.dialect;
  const putsBack =
    setting.length > 0 && (dialect?.isEmbedded === true || unit.runtime.factory.poolOverride !== undefined);
  const settings = putsBack ? settingsSql(dialect?.catalog, setting.map(({ sql }) => sql).join('\n')) : undefined;
  const before = settings && (await unit.send({ mayWrite: false, send: (each) => readSettings(each, settings) }));
  try {
    await run();
  } finally {
    const connection = unit.connection.current;
    if (connection && !connection.broken) {
      if (await isInTransaction(connection)) await connection.command('rollback');
      if (settings && before) await restoreSettings(connection, settings, before);
      connection.drop();
    }
  }
}

async function readSettings(connection: Connection, { list }: SettingsSql): Promise<Map<string, string>> {
  const { resultSets } = await connection.execute(plain(list));
  return new Map(resultSets[0]!.rows.map((row) => row.map((cell) => cell ?? '').map(String) as [string, string]));
}

async function restoreSettings(
  connection: Connection,
  settings: SettingsSql,
  before: ReadonlyMap<string, string>,
): Promise<void> {
  const after = await readSettings(connection, settings);
  for (const [name, value] of before) {
    const sql = after.get(name) === value ? undefined : settings.restore(name, value);
    if (sql) await connection.execute(plain(sql));
  }
}

function plain(sql: string, signal?: AbortSignal): Query {
  return { sql, parameters: [], hints: [], type: 'STATEMENT', signal };
}

async function isInTransaction(connection: Connection | undefined): Promise<boolean> {
  const status = await connection?.transactionStatus();
  return status === 'open' || status === 'failed';
}
