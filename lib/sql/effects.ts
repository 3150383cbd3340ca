import { LRUCache } from 'lru-cache';
import { tokenize, type SqlSyntax } from './lexer';

/** What running some SQL may do besides giving rows, as far as its text shows. */
export interface Effects {
  /** It inserts, updates or deletes rows itself. */
  readonly writes: boolean;
  /** Nothing shows that it only reads: it writes, takes locks, or calls a function that is not known. */
  readonly mayWrite: boolean;
  /** It only reads and writes rows, so it can run inside a transaction. */
  readonly handlesRows: boolean;
  /** It may change what later statements on its connection give, as `SET` and `BEGIN` do. */
  readonly changesSession: boolean;
  /** It changes which tables their names mean, past the end of its transaction. */
  readonly changesSchema: boolean;
  /** It inserts rows from a select, or several rows of values. */
  readonly insertsMany: boolean;
  /** It holds more than one statement. */
  readonly isSeveral: boolean;
}

const words = (list: string): ReadonlySet<string> => new Set(list.split(/\s+/));

const WRITING = words('insert update delete replace merge');
const READING = words('select with values table show explain describe desc');
const OF_SESSION = words('set use reset discard begin start savepoint xa attach detach pragma');
const OF_SCHEMA = words('search_path schema role authorization');

/** Keywords that a parenthesis may follow, and built-in functions that change no table. */
const HARMLESS =
  words(`all and any array as between by case cube distinct else except exists filter from group having in
  index intersect interval is join key lateral like limit materialized not offset on or over partition rollup row select
  sets some then union using values when where window against match
  abs array_agg array_length array_to_string ascii avg benchmark bit_and bit_or bool_and bool_or cardinality cast ceil
  ceiling char char_length coalesce concat concat_ws convert count curdate current_date current_time current_timestamp
  curtime date date_add date_format date_part date_sub date_trunc datediff datetime day dayofweek decimal dense_rank
  extract field find_in_set first_value floor format from_unixtime generate_series greatest group_concat hex hour if
  ifnull iif instr isnull json_agg json_array json_arrayagg json_build_object json_contains json_extract json_object
  json_unquote jsonb_agg jsonb_build_object lag last_value lcase lead least left length locate lower lpad ltrim max md5
  min minute mod month now ntile nullif numeric pg_sleep position power quarter rand random rank replace reverse right
  round row_number rpad rtrim second sign sleep split_part sqrt str_to_date strftime string_agg string_to_array strpos
  substr substring substring_index sum sysdate time timestamp timestampdiff to_char to_date to_days to_timestamp trim
  trunc truncate ucase unix_timestamp unnest upper varchar week year yearweek`);

const known = new WeakMap<SqlSyntax, LRUCache<string, Effects>>();

export function effectsOf(sql: string, syntax: SqlSyntax): Effects {
  let cache = known.get(syntax);
  if (!cache) {
    cache = new LRUCache({ maxSize: 2_000_000, sizeCalculation: (_, text) => text.length + 200 });
    known.set(syntax, cache);
  }
  let effects = cache.get(sql);
  if (!effects) cache.set(sql, (effects = read(sql, syntax)));
  return effects;
}

function read(sql: string, syntax: SqlSyntax): Effects {
  const effects = {
    writes: false,
    mayWrite: false,
    handlesRows: true,
    changesSession: false,
    changesSchema: false,
    insertsMany: false,
    isSeveral: false,
  };
  const tokens = tokenize(sql, syntax).filter(({ kind }) => kind !== 'space' && kind !== 'comment');
  const texts = tokens.map(({ start, end }) => sql.slice(start, end).toLowerCase());
  let verb: string | undefined;
  let depth = 0;
  texts.forEach((text, at) => {
    const [before = '', after] = [texts[at - 1], texts[at + 1]];
    const { kind } = tokens[at]!;
    if (text === ';') verb = undefined;
    else if (text === '(') depth++;
    else if (text === ')') depth--;
    else if (text === ',') effects.insertsMany ||= depth === 0 && before === ')' && after === '(';
    else if (text === ':') effects.changesSession ||= after === '=';
    else if (kind === 'word' && verb === undefined) {
      verb = text;
      effects.isSeveral ||= before === ';';
      effects.insertsMany ||= effects.writes;
      effects.writes ||= WRITING.has(text);
      effects.mayWrite ||= !READING.has(text);
      effects.handlesRows &&= READING.has(text) || WRITING.has(text);
      effects.changesSession ||= OF_SESSION.has(text);
      const setting = after === 'session' ? texts[at + 2] : after;
      effects.changesSchema ||= text === 'use' || (text === 'set' && OF_SCHEMA.has(setting ?? ''));
    } else if (kind === 'word' || kind === 'quotedName') {
      const writesWithin = verb === 'with' && WRITING.has(text) && after !== '(' && /^[()]$/.test(before);
      const locks = (before === 'for' && /^(?:update|share|no|key)$/.test(text)) || (text === 'lock' && after === 'in');
      const calls = after === '(' && (!HARMLESS.has(text) || before === '.') && !/^\d/.test(text);
      effects.writes ||= writesWithin;
      effects.mayWrite ||= writesWithin || locks || calls || text === 'into';
      effects.insertsMany ||= text === 'select' && (depth === 0 || /^(?:\)|into)$/.test(texts[at - 2] ?? ''));
      effects.changesSession ||= text === 'set_config';
      effects.changesSchema ||=
        text === 'set_config' && /^'(?:search_path|role)'$/.test(texts[at + 2] ?? '') && texts[at + 6] !== 'true';
    }
  });
  return effects;
}
