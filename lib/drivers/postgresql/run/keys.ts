import type { Awaitable } from '../../../base/support/values';
import { POSTGRESQL_SYNTAX } from '../../../sql/dialects/postgresql';
import { readScript } from '../../../sql/reader/script';
import { failedAfter } from '../../after-write';
import type { Outcome, Query } from '../../connection';
import { findColumn, keyNamesOf } from '../../key-names';
import type { Script } from '../statements/script';
import type { Channel } from './channel';

/** Whether the first `$2` columns of a table are generated or unique. So they count in one with no key, such as a view. */
const FIRST_ARE_KEYS = `with c as (
  select pg_catalog.row_number() over (order by attnum) <= $2::int as is_first,
    attidentity <> '' or coalesce(pg_catalog.pg_get_expr(adbin, adrelid), '') ~ 'nextval|uuid' as is_made,
    (select pg_catalog.min(indnkeyatts) from pg_catalog.pg_index
      where indrelid = attrelid and indisunique and attnum = any (indkey)) as width
  from pg_catalog.pg_attribute left join pg_catalog.pg_attrdef on (adrelid, adnum) = (attrelid, attnum)
  where attrelid = pg_catalog.to_regclass($1) and attnum > 0 and not attisdropped
) select not exists (select from c where is_first and not is_made and coalesce(width > $2::int, true))
  or not exists (select from c where is_made or width is not null)`;

/** For each script, the columns and properties with which its keys were last found to be right. */
const proven = new WeakMap<Script, readonly [columns: unknown, properties: unknown]>();

/**
 * With no `keyColumn`, a write returns every column. Where none has the property's name, Java takes the first, whatever
 * that holds. This leaves the keys out unless it is one.
 */
export function checkKeys(channel: Channel, script: Script, query: Query, outcome: Outcome): Awaitable<Outcome> {
  const columns = outcome.keys?.columns;
  if (!columns || query.keyColumns?.length !== 0) return outcome;
  const last = proven.get(script);
  if (last?.[0] === columns && last[1] === query.keyProperties) return outcome;
  const accept = (): Outcome => (proven.set(script, [columns, query.keyProperties]), outcome);
  const names = keyNamesOf(query);
  const labels = columns.map(({ label }) => label);
  const table = names.every((name) => findColumn(name, labels)) ? undefined : tableOf(script);
  if (table === undefined) return accept();

  const { resultSets, updateCount } = outcome;
  const whyNoKeys = "no column has the property's name, and the table's first is no key. Give a keyColumn";
  return channel.ask(FIRST_ARE_KEYS, [table, String(names.length)]).then(
    ({ rows }) => (rows[0]?.[0] === true ? accept() : { resultSets, updateCount, whyNoKeys }),
    (error: unknown) => Promise.reject(failedAfter({ resultSets, updateCount }, error as Error)),
  );
}

/** That of its first write, as written. Undefined where the mapper's own RETURNING has chosen the columns. */
function tableOf({ statements }: Script): string | undefined {
  const write = statements.find(({ writes }) => writes);
  const read = write && !write.hasReturning ? readScript(write.sql, POSTGRESQL_SYNTAX) : undefined;
  const [statement] = read?.isRead ? read.statements : [];
  if (!write || statement?.kind !== 'data' || statement.body.kind === 'query') return undefined;
  const [target] = statement.body.targets;
  return target && [...target.qualifiers, target.name].map(({ start, end }) => write.sql.slice(start, end)).join('.');
}
