import type { Connection } from '../../drivers/connection';
import { studyAll, type Study } from '../study/study';
import type { Project } from '../../project/project';
import { Progress } from '../../terminal';
import { formatTypeScript, stringLiteral } from '../../codegen';
import { describeSelect } from './columns';
import { Models } from './models';
import { PARAMETER_HELPERS, ParameterWriter } from './parameters';
import { ResultWriter } from './results';

export const HEADER = '// Written by `batisjs types`. Run that again instead of editing this file.';

export interface Declarations {
  readonly text: string;
  /** The selects that the database refused, which are typed without it. */
  readonly refusals: readonly string[];
}

export async function writeDeclarations(project: Project, connection: Connection | undefined): Promise<Declarations> {
  const { mappers, databaseId } = project.configuration;
  const models = new Models(mappers.environment);
  const results = new ResultWriter(mappers, models);
  const studies = new Map(studyAll(project).map((study) => [study.statement, study]));
  const statements = [...mappers.catalog.statements.values()].sort((a, b) => (a.id < b.id ? -1 : 1));
  const refusals: string[] = [];
  const entries: string[] = [];
  const byShortId = new Map<string, string[]>();
  const progress = new Progress();

  const resultOf = async (study: Study): Promise<string> => {
    const described = connection && (await describeSelect(study, connection, databaseId));
    if (typeof described === 'string') refusals.push(`${study.statement.id}: ${described}`);
    return results.write(study.statement, typeof described === 'string' ? undefined : described);
  };
  try {
    for (const [done, statement] of statements.entries()) {
      progress.update('Typing statements', done, statements.length);
      const { id, namespace, kind, keys } = statement;
      const study = studies.get(statement)!;
      const parameter = new ParameterWriter(study, keys?.select && studies.get(keys.select), models).write();
      const [group, result] = kind === 'select' ? ['select', await resultOf(study)] : ['write', 'number'];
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
  return { text: await formatTypeScript(blocks.join('\n\n')), refusals };
}
