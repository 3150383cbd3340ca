import type { Problems } from '../../base/errors';
import { styleFor } from '../codegen';
import type { Progress } from '../terminal';
import { readContexts } from './config/contexts';
import { forEntities } from './model/entities';
import { findTables, matching, type FoundTable } from './model/find-tables';
import { nameTables } from './model/name-tables';
import { tableOf } from './model/table';
import type { GenerateOptions } from './options';
import { composeFolder, survivors } from './output/folder';
import { readManifest } from './output/manifest';
import { writeFiles } from './output/write-files';

export interface Generated {
  readonly tables: number;
  readonly files: number;
  readonly changed: number;
}

/** Notes go to `problems` as warnings. Errors are thrown together, before anything is written. */
export async function generate(
  config: string | undefined,
  options: GenerateOptions,
  problems: Problems,
  progress: Progress,
): Promise<Generated> {
  const { out, force = false, plus = false } = options;
  const { contexts, only } = readContexts(config, options, problems);
  const earlier = readManifest(out);

  const found: FoundTable[] = [];
  for (const context of contexts) found.push(...(await findTables(context, only, problems, progress)));
  for (const pattern of only?.filter((each) => matching(found, each, ({ name }) => name).length === 0) ?? []) {
    problems.error('unknown-table', `--tables ${pattern} matches none of the tables that the file names.`);
  }
  const tables = (plus ? forEntities(found, problems) : found).map((table) => tableOf(table, problems));
  if (tables.length + problems.errors.length === 0) problems.error('unknown-table', 'No table can be used.');
  problems.throwIfAny();

  const others = survivors(out, earlier);
  const named = nameTables(tables, others, problems);
  progress.update('Writing files');
  const { files, entries } = await composeFolder(out, named, others, plus, styleFor(out, options.stripTypes), problems);
  const changed = writeFiles({ out, files, tables: entries, earlier, force }, problems);
  return { tables: named.length, files: files.size, changed };
}
