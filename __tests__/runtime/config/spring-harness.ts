import { join } from 'node:path';
import { formatProblem, Problems } from '../../../lib/base/errors';
import { createJavaDataSource } from '../../../lib/drivers/data-source';
import { readSources } from '../../../lib/runtime/config/sources';
import { folderWith } from '../../support/factories';

export type Files = Record<string, string | Uint8Array>;
export interface Setting {
  env?: Record<string, string>;
  /** The working folder, from the files' folder. */
  cwd?: string;
  options?: object;
}

/** Reads the first file as the config, and opens no connection. `{root}` stands for the files' folder. */
export function readSpring(files: Files, { env = {}, cwd, options }: Setting = {}) {
  const root = folderWith(files);
  const [before, folder] = [process.env, process.cwd()];
  process.env = Object.fromEntries(Object.entries(env).map(([name, value]) => [name, value.replace('{root}', root)]));
  if (cwd !== undefined) process.chdir(join(root, cwd));
  try {
    const problems = new Problems();
    const config = join(root, Object.keys(files)[0]!);
    const sources = readSources({ config, hasDataSource: false, ...options }, problems);
    const source =
      sources.dataSource?.type === 'JNDI'
        ? undefined
        : sources.dataSource && createJavaDataSource(sources.dataSource, problems);
    const named = Object.fromEntries(
      [...sources.namedDataSources].map(([name, read]) => [name, read && Object.fromEntries(read().properties)]),
    );
    const said = (list: Problems['errors']) => list.map((problem) => formatProblem(problem).replaceAll(`${root}/`, ''));
    const properties = Object.fromEntries(sources.dataSource?.properties ?? []);
    const database = properties.url?.replace(/^.*\//, '');
    return {
      sources,
      source,
      named,
      properties,
      database,
      errors: said(problems.errors),
      warnings: said(problems.warnings),
    };
  } finally {
    process.env = before;
    process.chdir(folder);
  }
}

export const address = (database: string) => `jdbc:mysql://127.0.0.1:1/${database}`;
/** A line that is both YAML and properties. */
export const url = (database: string) => `spring.datasource.url: ${address(database)}\n`;
