import type { SourceLocation } from '../../../base/errors';
import type { Connection } from '../../../drivers/connection';
import { Schema } from '../../../drivers/schema';
import { formatTypeScript, stringLiteral } from '../../codegen';
import type { Project } from '../../project/project';
import { Progress } from '../../terminal';
import { KnownTables } from '../schema/known-tables';
import { SchemaFit } from '../schema/schema-fit';
import { studyAll, type Study } from '../study/study';
import { Variants } from '../study/variants';
import { ColumnParameters } from './column-parameters';
import { describeSelect, type SelectColumns } from './columns';
import { ModelTypes } from './models';
import { PARAMETER_HELPERS, ParameterWriter } from './parameters';
import { ResultWriter } from './results';

export const HEADER = '// Written by `batisjs types`. Run that again instead of editing this file.';

export interface TypeDeclarations {
  readonly text: string;
  /** The selects that the database refused, which are typed without it. */
  readonly refusals: readonly string[];
  /** Where the statement of each id, full or short, is written. */
  readonly places: ReadonlyMap<string, SourceLocation>;
}

export async function writeDeclarations(
  project: Project,
  connection: Connection | undefined,
): Promise<TypeDeclarations> {
  const { mappers, databaseId, dataSource } = project.configuration;
  const tables = connection && new KnownTables(Schema.on(connection, dataSource!.dialect!));
  const places = new Map<string, SourceLocation>();
  const models = new ModelTypes(mappers.environment);
  const results = new ResultWriter(mappers, models);
  const studies = new Map(studyAll(project).map((study) => [study.statement, study]));
  const statements = [...mappers.catalog.statements.values()].sort((a, b) => (a.id < b.id ? -1 : 1));
  const refusals: string[] = [];
  const entries: string[] = [];
  const byShortId = new Map<string, string[]>();
  const progress = new Progress();

  const ask = async (study: Study): Promise<{ parameters?: ColumnParameters; columns?: SelectColumns | undefined }> => {
    if (!connection || !tables) return {};
    const variants = new Variants(study, databaseId);
    const [covering, barest] = [variants.cover(), [variants.find(undefined, () => false) ?? []].flat()];
    const fit = await SchemaFit.of(study, covering, barest, tables);
    const parameters = new ColumnParameters(study, fit, models);
    if (study.statement.kind !== 'select') return { parameters };
    const described = await describeSelect(study, connection, covering, barest, fit);
    if (typeof described !== 'string') return { parameters, columns: described };
    refusals.push(`${study.statement.id}: ${described}`);
    return {};
  };
  try {
    for (const [done, statement] of statements.entries()) {
      progress.update('Typing statements', done, statements.length);
      const { id, namespace, kind, keys } = statement;
      const study = studies.get(statement)!;
      const { parameters, columns } = await ask(study);
      const parameter = new ParameterWriter(
        study,
        keys?.select && studies.get(keys.select),
        models,
        parameters,
      ).write();
      const [group, result] = kind === 'select' ? ['select', results.write(statement, columns)] : ['write', 'number'];
      places.set(id, statement.location);
      entries.push(`${stringLiteral(id)}: {\nkind: '${group}'; parameter: ${parameter}; result: ${result} };`);
      const shortId = id.slice(namespace.length + 1);
      byShortId.set(shortId, [...(byShortId.get(shortId) ?? []), id]);
    }
  } finally {
    progress.clear();
  }
  for (const [shortId, [id, other]] of byShortId) {
    if (other === undefined && !mappers.catalog.statements.has(shortId)) {
      entries.push(`${stringLiteral(shortId)}: DeclaredStatements[${stringLiteral(id!)}];`);
      places.set(shortId, places.get(id!)!);
    }
  }
  const blocks = [
    `${HEADER}\n/// <reference types="node" />\nimport 'batisjs';`,
    PARAMETER_HELPERS,
    ...models.declarations,
    // Within the module, a class named Page or Cache would mean batisjs's own.
    `export interface DeclaredStatements {\n${entries.join('\n')}\n}`,
    `declare module 'batisjs' {\ninterface Statements extends DeclaredStatements {}\n}`,
  ];
  return { text: await formatTypeScript(blocks.join('\n\n')), refusals, places };
}
