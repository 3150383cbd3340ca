import { splitTokens } from '../../../../base/support/tokens';
import { layOut } from '../../../../mapping/dynamic-sql/layout';
import type { Configuration } from '../../../../runtime/config/configuration';
import { readScript, type DataStatement } from '../../../../sql/reader/script';
import type { Table } from '../../../../sql/reader/tree';
import { PASTED } from '../../study/sql-words';
import type { Study } from '../../study/study';
import { Variants } from '../../study/variants';
import { finding, type Finding } from '../finding';

/** Finds the cached selects that read a table which another namespace writes. */
export function* staleCaches(studies: readonly Study[], configuration: Configuration): Iterable<Finding> {
  const cached = studies.filter(
    ({ statement: { kind, cache, useCache, flushCache } }) =>
      kind === 'select' && cache !== undefined && useCache && !flushCache,
  );
  if (!configuration.settings.cacheEnabled || cached.length === 0) return;
  const writes = studies
    .filter(({ statement }) => statement.kind !== 'select' || statement.affectData)
    .map((study) => {
      const targets = statementsOf(study, configuration).flatMap(({ writes }) =>
        writes.flatMap(({ targets }) => targets),
      );
      return { writer: study.statement, tables: namesOf(targets) };
    });
  for (const study of cached) {
    const { id, cache, location } = study.statement;
    for (const table of namesOf(statementsOf(study, configuration).flatMap(({ tables }) => tables))) {
      const writer = writes.find(({ writer, tables }) => writer.cache !== cache && tables.has(table))?.writer;
      if (!writer) continue;
      const message = `${id} is cached and reads ${table}, which ${writer.id} writes without clearing that cache.`;
      const fix = `Have both share a cache with <cache-ref namespace="${writer.cache ?? cache}"/>, or set useCache="false".`;
      yield finding('stale-cache', location, message, fix);
    }
  }
}

/** The SQL of enough ways through the statement to take each branch. A `${}` stands for a name, or a part of one. */
function statementsOf(study: Study, { mappers: { environment } }: Configuration): DataStatement[] {
  return new Variants(study, environment.databaseId).cover().flatMap(({ decisions }) => {
    const named = decisions.map((decision) => (typeof decision === 'string' ? PASTED : decision));
    for (const each of [named, decisions]) {
      const script = readScript(splitTokens(layOut(study.nodes, each), '#{').texts.join('?'), environment.syntax);
      if (script.isRead) return script.statements.filter((statement) => statement.kind === 'data');
    }
    return [];
  });
}

function namesOf(tables: readonly Table[]): Set<string> {
  const known = tables.filter(({ cte, name }) => !cte && name.text !== PASTED);
  return new Set(known.map(({ name }) => name.text.toLowerCase().replaceAll(PASTED, '${…}')));
}
