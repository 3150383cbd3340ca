import type { Configuration } from '../../../config/configuration';
import { nameOf, PASTED, type Word } from '../../study/sql-words';
import type { Study } from '../../study/study';
import { finding, type Finding } from '../finding';

export function* staleCaches(studies: readonly Study[], { settings }: Configuration): Iterable<Finding> {
  if (!settings.cacheEnabled) return;
  const writes = studies
    .filter(({ statement }) => statement.kind !== 'select' || statement.affectData)
    .map(({ statement, sql }) => ({ writer: statement, tables: writtenTables(sql.words) }));
  for (const { statement, sql } of studies) {
    const { id, kind, cache, useCache, flushCache, location } = statement;
    if (kind !== 'select' || cache === undefined || !useCache || flushCache) continue;
    for (const table of readTables(sql.words)) {
      const writer = writes.find(({ writer, tables }) => writer.cache !== cache && tables.has(table))?.writer;
      if (!writer) continue;
      const message = `${id} is cached and reads ${table}, which ${writer.id} writes without clearing that cache.`;
      const fix = `Have both share a cache with <cache-ref namespace="${writer.cache ?? cache}"/>, or set useCache="false".`;
      yield finding('stale-cache', location, message, fix);
    }
  }
}

const MODIFIERS = /^(into|from|table|only|ignore|low_priority|or|replace|lateral)$/;
const CLAUSES = /^(select|from|where|group|order|having|limit|union|set|values|window|returning|for)$/;

function readTables(words: readonly Word[]): Set<string> {
  return tablesAfter(words, ({ lower, depth }, at) => {
    const clause = words.findLast(
      (word, i) => i < at && (word.depth < depth || (word.depth === depth && CLAUSES.test(word.lower))),
    );
    // `extract(year from x)` has no SELECT of its own.
    if (lower === 'from') return clause?.lower === 'select';
    return lower === 'join' || (lower === ',' && clause?.lower === 'from');
  });
}

function writtenTables(words: readonly Word[]): Set<string> {
  return tablesAfter(words, ({ lower }, at) => {
    const [before = '', after] = [words[at - 1]?.lower, words[at + 1]?.lower];
    if (lower === 'from') return words.slice(Math.max(0, at - 2), at).some((word) => word.lower === 'delete');
    return (
      /^(insert|update|replace|merge|truncate)$/.test(lower) && !/^(key|do|for|then)$/.test(before) && after !== '('
    );
  });
}

function tablesAfter(words: readonly Word[], leads: (word: Word, at: number) => boolean): Set<string> {
  const tables = new Set<string>();
  for (const [start, word] of words.entries()) {
    if (!/^[a-z,]+$/.test(word.lower) || !leads(word, start)) continue;
    let at = start + 1;
    while (MODIFIERS.test(words[at]?.lower ?? '')) at++;
    while (words[at + 1]?.text === '.') at += 2;
    const name = words[at];
    if (name && name.kind !== 'symbol' && name.text !== PASTED) tables.add(nameOf(name).replaceAll(PASTED, '${…}'));
  }
  return tables;
}
