import { UsageError, type Progress } from '../terminal';
import { NameScope } from '../codegen';
import { copyConfigs } from './config/copy';
import { findConfigs } from './config/find';
import { writeDataLayer } from './data-layer';
import { Classes } from '../java/classes';
import { loadParser } from '../java/java-file';
import { MapperXml, sqlIn } from './mapper-xml';
import { Models } from './models/models';
import { realPath, writeOutput } from './output';
import { Plan } from './plan';
import { Project } from './project';
import { Report } from './report';
import { trialLoad } from './trial-load';

export const REPORT_FILE = 'MIGRATION.md';

export interface Outcome {
  readonly summary: string;
  readonly report: Report;
}

export async function migrate(folder: string, target: string, force: boolean, progress: Progress): Promise<Outcome> {
  const out = realPath(target);
  const report = new Report();
  const project = new Project(folder, out, report);
  const configs = await findConfigs(project, report);
  const { sources, resource } = configs[0] ?? {};
  const xml = new MapperXml(project, new Set(sources?.mapperFiles.map(({ path }) => path)), report);
  const classes = new Classes(project.readJava(progress), await loadParser(), report);
  const names = new NameScope(['options', 'resource', 'notPorted']);
  const sql = [...xml.loaded.values()].map(sqlIn);
  const migration = { project, sources, classes, xml, models: new Models(classes, sql, names), names, sql, report };
  const layer = writeDataLayer(migration, progress);
  if (layer.mappers.length + xml.loaded.size + report.sections().length === 0) {
    throw new UsageError(`${folder} has no MyBatis mapper, in XML or in Java. Tests and build output are not read.`);
  }

  const plan = new Plan(layer, resource, copyConfigs(configs, project, report), migration);
  const files = await plan.files(out, progress);
  // The report is written last, as the load adds to it, but an earlier one is guarded like any file.
  writeOutput(out, files.set(REPORT_FILE, ''), project, force);
  progress.update('Loading what was written');
  await trialLoad(plan, out, migration);
  const summary = plan.summary();
  writeOutput(out, new Map([[REPORT_FILE, report.markdown(summary)]]), project, true);
  return { summary, report };
}
