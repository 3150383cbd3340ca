import { formatProblem } from '../../../base/errors';
import type { Row } from '../../../base/support/values';
import type { Statement } from '../../../mapping/mapper/statement';
import { loadLazy } from '../../../mapping/results/load-lazy';
import type { Configuration } from '../../../runtime/config/configuration';
import type { FactoryOptions } from '../../../runtime/config/options';
import type { Plugin } from '../../../runtime/plugins/plugin';
import { Factory } from '../../../runtime/session/factory';
import { commandsOf } from '../../../sql/reader/commands';
import { commitsImplicitly } from '../../../sql/reader/effects';
import { withoutIndents } from '../../../sql/reader/tidy';
import { wordsOf } from '../../../sql/reader/words';
import { GivenParameter } from '../../check/study/given-parameter';
import { Study } from '../../check/study/study';
import type { ProjectFlags } from '../../project/flags';
import { Project, readOptions } from '../../project/project';
import { colorsFor, count, printable, UsageError } from '../../terminal';
import { Explainer } from './explain';
import { parseParams, toJson } from './json';
import { tableOf } from './table';

export interface CallFlags extends ProjectFlags {
  readonly params?: string;
  readonly json?: boolean;
  readonly commit?: boolean;
  readonly runnable?: boolean;
  readonly explain?: boolean;
}

/** The first words of the statements that commit on any database. */
const COMMITS = new Set(['commit', 'end']);

function warn(message: string): void {
  process.stderr.write(`${colorsFor(process.stderr).yellow('warning:')} ${printable(message)}\n`);
}

async function withFactory(
  options: FactoryOptions,
  flags: CallFlags,
  work: (factory: Factory, project: Project) => unknown,
): Promise<void> {
  const settings = {
    ...options.settings,
    // A write must give its count. A read must come from the database, unless a commit has a shared cache to clear.
    defaultExecutorType: 'SIMPLE' as const,
    ...(flags.commit ? {} : { cacheEnabled: false }),
  };
  const project = new Project({ ...options, settings }, warn);
  const { configuration, problems } = project;
  const factory = new Factory(configuration, {}, undefined);
  try {
    problems.throwIfAny();
    for (const warning of problems.warnings) warn(formatProblem(warning));
    await work(factory, project);
  } finally {
    await factory.close();
  }
}

const mayChangeCall = (plugin: Plugin): boolean => 'query' in plugin || 'update' in plugin || 'prepare' in plugin;

/** A call would take a missing or misspelt name for null, and go on. */
function checkParameter(id: string, parameter: unknown, project: Project): void {
  const { mappers, plugins } = project.configuration;
  const statement = mappers.catalog.statement(id);
  const study = (each: Statement): Study => new Study(each, project.methods.get(statement.id), project);
  const selectKey = statement.keys?.select;
  const hasPlugins = plugins.some(mayChangeCall);
  const given = new GivenParameter(study(statement), selectKey && study(selectKey), parameter, hasPlugins);
  if (given.faults.size > 0) throw new UsageError(`${statement.id}: ${[...given.faults].join(' ')}`);
  for (const name of given.unread) warn(`${statement.id} does not read "${name}".`);
}

export async function renderStatement(id: string, paths: readonly string[], flags: CallFlags): Promise<void> {
  const parameter = parseParams(flags.params);
  const { runnable } = flags;
  await withFactory(await readOptions(paths, flags), flags, (factory, project) => {
    const { mappers, dataSource, plugins } = project.configuration;
    if (runnable && !dataSource)
      throw new UsageError('--runnable must know the kind of database. Give --database, which is not contacted.');
    checkParameter(id, parameter, project);
    const statement = mappers.catalog.statement(id);
    if (runnable) requireDataSource(statement, project, flags);
    const { sql, values } = factory.render(id, parameter, { runnable });
    if (runnable && plugins.some(mayChangeCall))
      warn("This is the SQL before any plugin. It lacks what they add, such as a tenant's filter.");
    if (runnable && statement.keys?.before) warn('The <selectKey> was not run, so the key is as --params gives it.');
    if (flags.json) return void process.stdout.write(`${toJson({ sql, values }, '')}\n`);
    const shown = withoutIndents(sql, mappers.environment.syntax);
    if (!runnable) return void process.stdout.write(printable(`${shown}\n-- values: ${toJson(values)}\n`));
    // What is piped to a database client must keep each character of its values.
    process.stdout.write(`${process.stdout.isTTY ? printable(shown) : shown}\n`);
  });
}

function requireDataSource(statement: Statement, project: Project, { database }: CallFlags): void {
  const other = database === undefined ? project.otherDataSourceOf(statement) : undefined;
  if (other !== undefined)
    throw new UsageError(`${statement.id} runs on the data source "${other}". Give its URL with --database.`);
  if (!project.configuration.dataSource)
    throw new UsageError('There is no data source. Give --database, or a config file that has one.');
}

export async function explainStatement(id: string, paths: readonly string[], flags: CallFlags): Promise<void> {
  const parameter = parseParams(flags.params);
  const explainer = new Explainer();
  await withFactory(explainer.addTo(await readOptions(paths, flags)), flags, async (factory, project) => {
    const { configuration } = project;
    const statement = configuration.mappers.catalog.statement(id);
    requireDataSource(statement, project, flags);
    checkParameter(id, parameter, project);
    const { session } = factory;
    const call = (): Promise<unknown> =>
      statement.kind === 'select' ? session.selectList(id, parameter) : session.update(id, parameter);
    const plans = await explainer.plansOf(statement.id, () => inTransaction(factory, false, call), configuration);
    process.stdout.write(flags.json ? `${toJson(plans.flat(), '')}\n` : plans.map(planText).join('\n'));
  });
}

/** A plan in one column is text that is laid out already. */
function planText(rows: readonly Row[]): string {
  const cells = rows.map((row) => Object.values(row));
  if (rows.length === 0) return 'The plan has no steps.\n';
  return cells[0]!.length > 1 ? tableOf(rows, Infinity) : printable(`${cells.join('\n').trimEnd()}\n`);
}

export async function runStatement(id: string, paths: readonly string[], flags: CallFlags): Promise<void> {
  const parameter = parseParams(flags.params);
  const committed = flags.commit === true;
  await withFactory(await readOptions(paths, flags), flags, async (factory, project) => {
    const { configuration } = project;
    const statement = configuration.mappers.catalog.statement(id);
    const { kind, keys, affectData, statementType } = statement;
    requireDataSource(statement, project, flags);
    checkParameter(id, parameter, project);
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

function refuseCommitting(sql: string, { mappers }: Configuration): void {
  const { syntax } = mappers.environment;
  const verb = commandsOf(wordsOf(sql, syntax), syntax).find((command) =>
    syntax.semantics.committingVerbs.length > 0 ? commitsImplicitly(command, syntax) : COMMITS.has(command.verb),
  )?.verb;
  if (verb)
    throw new UsageError(`This statement's ${verb.toUpperCase()} can't be rolled back. Add --commit to run it.`);
}
