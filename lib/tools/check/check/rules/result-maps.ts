import { isJoin, type ResultMap } from '../../../../mapping/mapper/result-map';
import { reachableFrom } from '../../../../mapping/results/plan/reachable';
import type { Configuration } from '../../../../runtime/config/configuration';
import { nameOf } from '../../study/sql-words';
import type { Study } from '../../study/study';
import { finding, type Finding } from '../finding';

export function* joinsWithoutId({ mappers: { catalog } }: Configuration): Iterable<Finding> {
  const maps = [...catalog.resultMaps.values()];
  const joins = maps.flatMap(({ mappings }) => mappings.filter(isJoin));
  const gathered = new Set(joins.filter(({ into }) => into !== 'one').map(({ resultMap }) => resultMap));
  for (const { id, type, mappings, location } of maps) {
    const isFolded = mappings.some(isJoin) || gathered.has(id);
    if (!isFolded || mappings.some(({ isId }) => isId) || (type.kind !== 'bean' && type.kind !== 'map')) continue;
    const message = `${id} folds joined rows but has no <id>, so rows that merely look alike become one object.`;
    yield finding('join-without-id', location, message, 'Map its key column with <id>.');
  }
}

export function* selectsPerRow(studies: readonly Study[], { mappers, settings }: Configuration): Iterable<Finding> {
  if (settings.batchNestedSelects) return;
  const { catalog } = mappers;
  const nested = [...catalog.resultMaps.values()].flatMap(({ mappings }) => mappings);
  const givesOne = new Set(nested.filter(({ into }) => into === 'one').map(({ select }) => select));
  /** The result maps that make many objects in one call, and a statement that does so. */
  const repeated = new Map<ResultMap, string>();
  const repeat = (map: ResultMap | undefined, id: string): void => {
    for (const each of map ? reachableFrom(map, true, mappers) : []) if (!repeated.has(each)) repeated.set(each, id);
  };
  for (const study of studies) {
    const { id, resultMaps } = study.statement;
    const declared = study.method?.returns ?? study.method?.implied;
    const isList = declared ? declared !== 'one' : !givesOne.has(id) && !findsOneRow(study);
    for (const map of resultMaps) {
      if (isList) repeat(map, id);
      for (const { into, resultMap = '', select = '' } of reachableFrom(map, true, mappers).flatMap(
        (each) => each.mappings,
      )) {
        if (into !== 'one')
          repeat(catalog.resultMaps.get(resultMap) ?? catalog.statements.get(select)?.resultMaps[0], id);
      }
    }
  }
  const seen = new Set<unknown>();
  for (const [{ mappings }, id] of repeated) {
    for (const mapping of mappings) {
      if (mapping.select === undefined || !catalog.statements.has(mapping.select) || seen.has(mapping)) continue;
      seen.add(mapping);
      const message = `${mapping.select} runs once for each row of ${id}${mapping.lazy ? ' whose property is read' : ''}.`;
      const fix = 'Join it in with a nested result map, or turn on the setting batchNestedSelects.';
      yield finding('n-plus-one', mapping.location, message, fix);
    }
  }
}

/** With no method to say so: it has `LIMIT 1`, or its WHERE always names every `<id>` column. */
function findsOneRow({ statement, sql: { words }, nodes }: Study): boolean {
  const conditions = words.slice(
    Math.max(
      0,
      words.findIndex(({ lower, depth }) => lower === 'where' && depth === 0),
    ),
  );
  const has = (...texts: string[]): boolean =>
    conditions.some(
      (word, at) =>
        word.depth === 0 &&
        nodes.some((node) => node === word.node || (node.kind === 'trim' && node.body.includes(word.node))) &&
        texts.every((text, i) => conditions[at + i] && nameOf(conditions[at + i]!) === text),
    );
  const ids = statement.resultMaps[0]?.mappings.filter(({ isId }) => isId).map(({ column }) => column) ?? [];
  const isKeyed = (ids.length > 0 ? ids : ['id']).every((column = '') => has(column.toLowerCase(), '=', '?'));
  return (isKeyed && !has('or')) || (has('limit', '1') && !has('limit', '1', ','));
}
