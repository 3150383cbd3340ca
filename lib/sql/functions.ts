// The built-in SQL functions that batisjs knows. None changes a table. A function that is not here may do anything.

/** A scalar or window function gives one value for each row. An aggregate folds rows, and a set function adds some. */
type Kind = 'scalar' | 'window' | 'aggregate' | 'set' | 'delay';

/**
 * Where text that may come from a request can call it. A condition or a sort key takes fewer functions than a select
 * list does, since one that compares or picks letters could be used to guess a secret.
 */
type Untrusted = 'anywhere' | 'select list' | 'nowhere';

const TABLE: readonly (readonly [Kind, Untrusted, names: string])[] = [
  [
    'scalar',
    'anywhere',
    `abs ceil ceiling char_length coalesce concat concat_ws curdate date date_format date_part date_trunc datediff
    datetime day dayofmonth dayofweek dayofyear field floor from_unixtime hour ifnull isnull json_extract json_length
    json_unquote left length lower ltrim minute month now quarter rand random round rtrim second str_to_date strftime
    time to_char to_days trim trunc truncate unix_timestamp upper week weekday year yearweek`,
  ],
  [
    'scalar',
    'select list',
    `cast char convert date_add date_sub decimal greatest if iif last_day least mod nullif numeric replace right substr
    substring substring_index timestampdiff varchar`,
  ],
  [
    'scalar',
    'nowhere',
    `array_length array_to_string ascii cardinality convert_tz current_date current_time current_timestamp curtime
    extract find_in_set format hex instr json_array json_build_object json_contains json_object jsonb_build_object lcase
    locate lpad md5 position power reverse rpad sign split_part sqrt string_to_array strpos sysdate timestamp to_date
    to_timestamp ucase`,
  ],
  ['window', 'select list', 'dense_rank rank row_number'],
  ['window', 'nowhere', 'first_value lag last_value lead ntile'],
  ['aggregate', 'anywhere', 'avg count max min sum'],
  ['aggregate', 'select list', 'any_value group_concat stddev string_agg'],
  ['aggregate', 'nowhere', 'array_agg bit_and bit_or bool_and bool_or json_agg json_arrayagg jsonb_agg'],
  ['set', 'nowhere', 'generate_series unnest'],
  ['delay', 'nowhere', 'benchmark pg_sleep sleep'],
];

/** By name, in lower case. */
export const SQL_FUNCTIONS: ReadonlyMap<string, { readonly kind: Kind; readonly untrusted: Untrusted }> = new Map(
  TABLE.flatMap(([kind, untrusted, names]) => names.split(/\s+/).map((name) => [name, { kind, untrusted }] as const)),
);
