import { resolve } from 'node:path';
import { ConfigurationError } from '../../../base/errors';
import { didYouMean } from '../../../base/support/suggest';
import { lacksPassword } from '../../../runtime/config/sources/load';
import { fromLoad, SWITCHABLE_RULES, type Finding, type Severity } from '../../check/check/finding';
import { arrange, group, type FindingGroup } from '../../check/check/grouping';
import { Preparation } from '../../check/check/preparation';
import { asAnnotation, asJson, asText } from '../../check/check/report';
import { staleCaches } from '../../check/check/rules/caches';
import { unguardedIns, vanishingWheres } from '../../check/check/rules/conditions';
import { comparisons } from '../../check/check/rules/expressions';
import { isGeneratorsWay } from '../../check/check/rules/generated';
import { needlessSubstitutions, quotedPlaceholders } from '../../check/check/rules/placeholders';
import { unknownProperties } from '../../check/check/rules/properties';
import { joinsWithoutId, selectsPerRow } from '../../check/check/rules/result-maps';
import { oddSpaces } from '../../check/check/rules/spaces';
import { unknownWrapperNames } from '../../check/check/rules/wrappers';
import { SourceLines } from '../../check/check/source-lines';
import { studyAll, type Study } from '../../check/study/study';
import type { ProjectFlags } from '../../project/flags';
import { pathsOrDefault, Project, readOptions } from '../../project/project';
import { colorsFor, count, EXIT, Progress, UsageError } from '../../terminal';

export interface CheckFlags extends ProjectFlags {
  readonly json?: boolean;
  readonly github?: boolean;
  readonly all?: boolean;
  readonly maxWarnings?: number;
  readonly off?: readonly string[];
}

interface Outcome {
  /** These can't be switched off, since nothing runs while they stand. */
  readonly failures: readonly Finding[];
  readonly findings: readonly Finding[];
  /** What was looked at, in sentences. */
  readonly scope: readonly string[];
}

const STATEMENT_RULES = [
  unknownProperties,
  unknownWrapperNames,
  oddSpaces,
  comparisons,
  needlessSubstitutions,
  quotedPlaceholders,
  unguardedIns,
  vanishingWheres,
];

export async function runCheck(paths: readonly string[], flags: CheckFlags): Promise<void> {
  const { off = [] } = flags;
  for (const rule of off.filter((each) => !SWITCHABLE_RULES.includes(each))) {
    throw new UsageError(`There is no rule "${rule}" to switch off.${didYouMean(rule, SWITCHABLE_RULES)}`);
  }
  const lines = new SourceLines();
  const { failures, findings, scope } = await check(paths, flags, lines).catch((error: unknown): Outcome => {
    if (!(error instanceof ConfigurationError)) throw error;
    return { failures: error.problems.map((problem) => fromLoad(problem, true)), findings: [], scope: [] };
  });
  const kept = findings.filter((each) => !off.includes(each.rule) && !lines.ignores(each));
  const all = arrange([...failures, ...kept], resolve(pathsOrDefault(paths)[0]!));
  const groups = flags.all || flags.github ? all.map((each) => ({ ...each, alsoAt: [] })) : group(all);
  const warnings = all.filter(({ severity }) => severity === 'warning').length;
  const isOver = warnings > (flags.maxWarnings ?? Infinity);
  if (isOver || all.length > warnings) process.exitCode = EXIT.problems;
  const colors = colorsFor(process.stdout);
  const totals = `${totalOf('error', groups)}, ${totalOf('warning', groups)}.`;
  const summary = [(isOver || all.length > warnings ? colors.red : colors.green)(totals), ...scope].join(' ');
  const root = process.env.GITHUB_WORKSPACE ?? '.';
  const texts = (): string[] =>
    groups.map((each) => (flags.github ? asAnnotation(each, root) : asText(each, lines, colors)));
  process.stdout.write(flags.json ? asJson(groups) : `${texts().join('')}${summary}\n`);
  if (isOver)
    process.stderr.write(
      `Warnings stand in ${count(warnings, 'place')}, and --max-warnings is ${flags.maxWarnings}.\n`,
    );
}

/** `2 warnings`, or `2 warnings in 30 places`. */
function totalOf(severity: Severity, groups: readonly FindingGroup[]): string {
  const own = groups.filter((each) => each.severity === severity);
  const places = own.reduce((sum, { alsoAt }) => sum + 1 + alsoAt.length, 0);
  return count(own.length, severity) + (places > own.length ? ` in ${places} places` : '');
}

async function check(paths: readonly string[], flags: CheckFlags, lines: SourceLines): Promise<Outcome> {
  const project = new Project(await readOptions(paths, flags));
  try {
    const { configuration, problems } = project;
    const { files, catalog } = configuration.mappers;
    for (const file of files) lines.mapperFiles.add(file);
    const studies = studyAll(project);
    const findings = [
      // A check runs where no secret is set, and never logs in with the file's.
      ...problems.warnings.filter((problem) => !lacksPassword(problem)).map((problem) => fromLoad(problem, false)),
      ...studies
        .filter(({ statement }) => !statement.isBuiltIn)
        .flatMap((study) =>
          STATEMENT_RULES.flatMap((rule) => [...rule(study)]).filter((each) => !isGeneratorsWay(each, study, lines)),
        ),
      ...joinsWithoutId(configuration),
      ...selectsPerRow(studies, configuration),
      ...staleCaches(studies, configuration),
    ];
    const scope = [
      `Checked ${count(catalog.statements.size, 'statement')} in ${count(catalog.namespaces.size, 'mapper')}.`,
    ];
    if (flags.database !== undefined) {
      // A statement that did not load whole would be refused for what it lacks.
      if (problems.errors.length > 0) scope.push('The database is asked once the mappers load.');
      else scope.push(await prepareAll(studies, project, findings));
    }
    return { failures: problems.errors.map((problem) => fromLoad(problem, true)), findings, scope };
  } finally {
    await project.close();
  }
}

/** The database that was asked may not be the one that the statement runs on. */
function inDoubt(finding: Finding, dataSource: string): Finding {
  const fix = `It runs on the data source "${dataSource}". If that is another database, check its mapper against that one.`;
  return { ...finding, severity: 'warning', fix };
}

async function prepareAll(studies: readonly Study[], project: Project, findings: Finding[]): Promise<string> {
  const { dataSource, databaseId } = project.configuration;
  const connection = await dataSource!.acquire();
  const progress = new Progress();
  let [variants, partial] = [0, 0];
  /** The mappers whose entity does not fit its table, which each of their built-in statements would say again. */
  const misfits = new Set<string>();
  try {
    for (const [done, study] of studies.entries()) {
      progress.update('Preparing statements', done, studies.length);
      const { isBuiltIn, kind, namespace } = study.statement;
      // The built-in selects name every column, and an entity may be on a view, which takes no writes.
      if (isBuiltIn && (kind !== 'select' || misfits.has(namespace))) continue;
      const preparation = new Preparation(study, connection, databaseId);
      await preparation.run();
      const other = project.otherDataSourceOf(study.statement);
      findings.push(...preparation.findings.map((each) => (other === undefined ? each : inDoubt(each, other))));
      variants += preparation.describer.count;
      if (preparation.isPartial && !isBuiltIn) partial++;
      if (preparation.findings.length > 0 && isBuiltIn) misfits.add(namespace);
    }
  } finally {
    progress.clear();
    await connection.release();
  }
  const rest = partial > 0 ? `, but not all of ${count(partial, 'statement')} whose SQL comes from \${} or code` : '';
  return `The database prepared ${count(variants, 'variant')}${rest}.`;
}
