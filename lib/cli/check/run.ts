import { resolve } from 'node:path';
import { ConfigurationError, formatLocation } from '../../errors';
import { didYouMean } from '../../support/suggest';
import { studyAll, type Study } from '../../analyser/study/study';
import type { ProjectFlags } from '../../project/flags';
import { pathsOrDefault, Project, readOptions } from '../../project/project';
import { colorsFor, count, EXIT, Progress, UsageError } from '../../terminal';
import { fromLoad, SWITCHABLE_RULES, type Finding } from '../../analyser/check/finding';
import { Preparation } from '../../analyser/check/preparation';
import { asJson, asText, type PlacedFinding } from '../../analyser/check/report';
import { staleCaches } from '../../analyser/check/rules/caches';
import { unguardedIns, vanishingWheres } from '../../analyser/check/rules/conditions';
import { comparisons, unknownProperties } from '../../analyser/check/rules/expressions';
import { needlessSubstitutions, quotedPlaceholders } from '../../analyser/check/rules/placeholders';
import { joinsWithoutId, selectsPerRow } from '../../analyser/check/rules/result-maps';
import { SourceLines } from '../../analyser/check/source-lines';

export interface CheckFlags extends ProjectFlags {
  readonly json?: boolean;
  readonly off?: readonly string[];
}

interface Outcome {
  /** These can't be switched off, since nothing runs while they stand. */
  readonly failures: readonly Finding[];
  readonly findings: readonly Finding[];
  readonly files: readonly string[];
  /** What was looked at, in sentences. */
  readonly scope: readonly string[];
}

const STATEMENT_RULES = [
  unknownProperties,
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
  const { failures, findings, files, scope } = await check(paths, flags).catch((error: unknown): Outcome => {
    if (!(error instanceof ConfigurationError)) throw error;
    return { failures: error.problems.map((problem) => fromLoad(problem, true)), findings: [], files: [], scope: [] };
  });
  const lines = new SourceLines(new Set(files));
  const kept = findings.filter((each) => !off.includes(each.rule) && !lines.ignores(each));
  const all = arrange([...failures, ...kept], resolve(pathsOrDefault(paths)[0]!));
  const errors = all.filter(({ severity }) => severity === 'error').length;
  if (errors > 0) process.exitCode = EXIT.problems;
  if (flags.json) return void process.stdout.write(asJson(all));
  const colors = colorsFor(process.stdout);
  const totals = `${count(errors, 'error')}, ${count(all.length - errors, 'warning')}.`;
  const summary = [(errors > 0 ? colors.red : colors.green)(totals), ...scope].join(' ');
  process.stdout.write(`${all.map((each) => asText(each, lines, colors)).join('')}${summary}\n`);
}

async function check(paths: readonly string[], flags: CheckFlags): Promise<Outcome> {
  const project = new Project(await readOptions(paths, flags));
  try {
    const { configuration, problems } = project;
    const { files, catalog } = configuration.mappers;
    const studies = studyAll(project);
    const findings = [
      ...problems.warnings.map((problem) => fromLoad(problem, false)),
      ...studies.flatMap((study) => STATEMENT_RULES.flatMap((rule) => [...rule(study)])),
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
    return { failures: problems.errors.map((problem) => fromLoad(problem, true)), findings, files, scope };
  } finally {
    await project.close();
  }
}

async function prepareAll(studies: readonly Study[], project: Project, findings: Finding[]): Promise<string> {
  const { dataSource, databaseId } = project.configuration;
  const connection = await dataSource!.acquire();
  const progress = new Progress();
  let [variants, partial] = [0, 0];
  try {
    for (const [done, study] of studies.entries()) {
      progress.update('Preparing statements', done, studies.length);
      const preparation = new Preparation(study, connection, databaseId);
      await preparation.run();
      findings.push(...preparation.findings);
      variants += preparation.describer.count;
      if (preparation.isPartial) partial++;
    }
  } finally {
    progress.clear();
    connection.release();
  }
  const rest = partial > 0 ? `, but not all of ${count(partial, 'statement')} whose SQL comes from \${} or code` : '';
  return `The database prepared ${count(variants, 'variant')}${rest}.`;
}

/** In the order of the files, and once each, though a fragment is looked at for each statement that includes it. */
function arrange(findings: readonly Finding[], fallbackFile: string): PlacedFinding[] {
  const placed = findings.map((each) => ({
    ...each,
    location: each.location ?? { file: fallbackFile, line: 1, column: 1 },
  }));
  const unique = new Map(placed.map((each) => [`${formatLocation(each.location)} ${each.message}`, each]));
  return [...unique.values()].sort(
    ({ location: a }, { location: b }) => a.file.localeCompare(b.file, 'en') || a.line - b.line || a.column - b.column,
  );
}
