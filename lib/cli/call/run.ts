import type { Configuration } from '../../config/configuration';
import { formatProblem } from '../../errors';
import { loadLazy } from '../../results/load-lazy';
import { Factory } from '../../session/factory';
import { commandsOf } from '../../sql/reader/commands';
import { tokenize } from '../../sql/reader/lexer';
import { wordsOf } from '../../sql/reader/words';
import type { ProjectFlags } from '../../project/flags';
import { Project, readOptions } from '../../project/project';
import { colorsFor, count, printable, UsageError } from '../../terminal';
import { parseParams, toJson } from './json';
import { tableOf } from './table';

export interface CallFlags extends ProjectFlags {
  readonly params?: string;
  readonly json?: boolean;
  readonly commit?: boolean;
}

/** The first words of statements that end a transaction: anywhere, and by MySQL's implicit commit. */
const COMMITS = /^(commit|end)$/;
const MYSQL_COMMITS =
  /^(commit|create|alter|drop|truncate|rename|grant|revoke|lock|unlock|begin|start|analyze|optimize|repair|flush|reset|install|uninstall)$/;

function warn(message: string): void {
  process.stderr.write(`${colorsFor(process.stderr).yellow('warning:')} ${printable(message)}\n`);
}

async function withFactory(
  paths: readonly string[],
  flags: CallFlags,
  work: (factory: Factory, configuration: Configuration) => unknown,
): Promise<void> {
  const options = await readOptions(paths, flags);
  const settings = {
    ...options.settings,
    // A write must give its count. A read must come from the database, unless a commit has a shared cache to clear.
    defaultExecutorType: 'SIMPLE' as const,
    ...(flags.commit ? {} : { cacheEnabled: false }),
  };
  const { configuration, problems } = new Project({ ...options, settings }, warn);
  const factory = new Factory(configuration, {}, undefined);
  try {
    problems.throwIfAny();
    for (const warning of problems.warnings) warn(formatProblem(warning));
    await work(factory, configuration);
  } finally {
    await factory.close();
  }
}

export async function renderStatement(id: string, paths: readonly string[], flags: CallFlags): Promise<void> {
  const parameter = parseParams(flags.params);
  await withFactory(paths, flags, (factory, { mappers }) => {
    const { sql, values } = factory.render(id, parameter);
    // The XML's indents and blank lines go, but not the white space within a string.
    const shown = tokenize(sql, mappers.environment.syntax)
      .map(({ kind, start, end }) =>
        kind !== 'space' ? sql.slice(start, end) : sql.slice(start, end).includes('\n') ? '\n' : ' ',
      )
      .join('');
    process.stdout.write(
      flags.json ? `${toJson({ sql, values }, '')}\n` : printable(`${shown}\n-- values: ${toJson(values)}\n`),
    );
  });
}

export async function runStatement(id: string, paths: readonly string[], flags: CallFlags): Promise<void> {
  const parameter = parseParams(flags.params);
  const committed = flags.commit === true;
  await withFactory(paths, flags, async (factory, configuration) => {
    const { kind, keys, affectData, statementType } = configuration.mappers.catalog.statement(id);
    if (!configuration.dataSource)
      throw new UsageError('There is no data source. Give --database, or a config file that has one.');
    if (!committed) refuseCommitting(factory.render(id, parameter).sql, configuration);
    const given = toJson(parameter);
    const { session } = factory;
    const outcome = await inTransaction(factory, committed, async () =>
      kind === 'select'
        ? loadLazy(await session.selectList(id, parameter), { depth: 1 })
        : session.update(id, parameter),
    );
    const ending = committed ? ' Committed.' : ' Rolled back: add --commit to keep it.';
    const filled =
      (keys || statementType === 'CALLABLE') && toJson(parameter) !== given
        ? printable(`parameter: ${toJson(parameter)}\n`)
        : '';
    if (typeof outcome === 'number') {
      const text = `${filled}${count(outcome, 'row')} affected.${ending}\n`;
      process.stdout.write(flags.json ? `${toJson({ count: outcome, parameter, committed }, '')}\n` : text);
    } else if (flags.json) process.stdout.write(`${toJson(outcome, '')}\n`);
    else {
      const table = outcome.length > 0 ? tableOf(outcome) : '';
      process.stdout.write(
        `${table}${filled}${count(outcome.length, 'row')}.${affectData || committed ? ending : ''}\n`,
      );
    }
  });
}

/** Unlike a session of its own, `transaction` begins one under a MANAGED transaction manager too. */
async function inTransaction<T>(factory: Factory, commit: boolean, work: () => Promise<T>): Promise<T> {
  if (commit) return factory.transaction(work);
  const rollback = new Error('Roll back');
  let outcome!: T;
  await factory
    .transaction(async () => {
      outcome = await work();
      throw rollback;
    })
    .catch((error: unknown) => {
      if (error !== rollback) throw error;
    });
  return outcome;
}

function refuseCommitting(sql: string, { dataSource, mappers }: Configuration): void {
  const isMysql = dataSource?.dialect?.name === 'mysql' || dataSource?.dialect?.name === 'mariadb';
  const { syntax } = mappers.environment;
  const verb = commandsOf(wordsOf(sql, syntax), syntax).find(
    ({ verb, words }) => (isMysql ? MYSQL_COMMITS : COMMITS).test(verb) && words[1]?.key !== 'temporary',
  )?.verb;
  if (verb)
    throw new UsageError(`This statement's ${verb.toUpperCase()} can't be rolled back. Add --commit to run it.`);
}
