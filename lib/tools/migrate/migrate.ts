import { NameScope, styleFor } from '../codegen';
import { Classes } from '../java-reader/classes';
import { UsageError, type Progress } from '../terminal';
import { findConfigs } from './config/find';
import { writeDataLayer } from './data-layer';
import { headlineOf } from './headline';
import { makeLoadable } from './make-loadable';
import { MapperXml, sqlIn } from './mapper-xml';
import { Models } from './models/models';
import { realPath, writeOutput } from './output';
import { MigrationPlan } from './plan';
import { Project } from './project';
import { Report } from './report';
import { reportUnported } from './unported';

export const REPORT_FILE = 'MIGRATION.md';

export interface MigrateOptions {
  readonly out: string;
  readonly force?: boolean;
  /** Writes what Node runs as it is: ES modules with no decorators. */
  readonly stripTypes?: boolean;
}

export interface MigrationResult {
  readonly headline: string;
  readonly summary: string;
  readonly report: Report;
}

export async function migrate(folder: string, options: MigrateOptions, progress: Progress): Promise<MigrationResult> {
  const out = realPath(options.out);
  const report = new Report();
  const project = new Project(folder, out, report);
  const java = project.readJava(progress);
  const configs = await findConfigs(project, java, report);
  const [config] = configs;
  const sources = config?.sources;
  const xml = new MapperXml(project, new Set(sources?.mapperFiles.map(({ path }) => path)), report);
  const classes = new Classes(java, report);
  const names = new NameScope(['options', 'resource', 'notPorted']);
  const sql = [...xml.loaded.values()].map(sqlIn);
  const migration = {
    project,
    config,
    sources,
    classes,
    xml,
    models: new Models(classes, sql, names),
    names,
    sql,
    report,
  };
  const layer = writeDataLayer(migration, progress);
  if (layer.mappers.length + xml.loaded.size + report.sections().length === 0) {
    throw new UsageError(`${folder} has no MyBatis mapper, in XML or in Java. Tests and build output are not read.`);
  }

  const plan = new MigrationPlan(layer, configs, migration);
  reportUnported(plan, migration);
  progress.update('Trying the load');
  const switchedOff = await makeLoadable(plan, migration);
  const files = await plan.files(out, styleFor(out, options.stripTypes), progress);
  const [headline, summary] = [headlineOf(plan, switchedOff, migration), plan.summary()];
  writeOutput(out, files.set(REPORT_FILE, report.markdown(headline, summary)), project, options.force === true);
  return { headline, summary, report };
}
