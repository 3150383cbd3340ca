// A driver for DuckDB, written with the public API alone. docs/drivers.md explains its parts.
import * as duck from '@duckdb/node-api';
import { driverSource } from 'batisjs/driver';

/** @type {import('batisjs/driver').DialectDescription} */
const dialect = {
  name: 'duckdb',
  productName: 'DuckDB',
  nameQuotes: ['`'],
  strings: ['escapeStrings', 'dollarQuotes'],
  comments: ['nested', 'endAtReturn'],
  aliasCase: 'kept',
  paging: 'limit',
  ddlCommits: false,
  maxParameters: Infinity,
};

/** The JDBC type of each of DuckDB's. Any other, such as a struct, is read as its text. */
const COLUMN_TYPES = new Map(
  Object.entries({
    BOOLEAN: 'BOOLEAN',
    INTEGER: 'TINYINT SMALLINT INTEGER UTINYINT USMALLINT',
    BIGINT: 'BIGINT UINTEGER UBIGINT HUGEINT UHUGEINT',
    REAL: 'FLOAT',
    DOUBLE: 'DOUBLE',
    DECIMAL: 'DECIMAL',
    BLOB: 'BLOB',
    DATE: 'DATE',
    TIME: 'TIME',
    TIMESTAMP: 'TIMESTAMP TIMESTAMP_S TIMESTAMP_MS TIMESTAMP_NS',
    TIMESTAMP_WITH_TIMEZONE: 'TIMESTAMP_TZ',
    ARRAY: 'LIST ARRAY',
  }).flatMap(([jdbcType, names]) => names.split(' ').map((name) => [duck.DuckDBTypeId[name], jdbcType])),
);

const jdbcTypeOf = (type) => COLUMN_TYPES.get(type.typeId) ?? 'VARCHAR';
const innermost = (type) => (jdbcTypeOf(type) === 'ARRAY' ? innermost(type.valueType) : type);

function cellOf(value, type) {
  if (value === null) return null;
  if (value.isFinite === false) throw new Error('An infinite date has no value in JavaScript.');
  switch (jdbcTypeOf(type)) {
    case 'ARRAY':
      return value.items.map((item) => cellOf(item, type.valueType));
    case 'BLOB':
      return value.bytes;
    case 'VARCHAR':
      return String(value);
    default:
      return typeof value === 'object' ? String(value) : value;
  }
}

function rowsOf(result, rows) {
  const types = result.columnTypes();
  const columns = result
    .columnNames()
    .map((name, at) => ({ name, type: jdbcTypeOf(types[at]), elementType: jdbcTypeOf(innermost(types[at])) }));
  return { columns, rows: rows.map((row) => row.map((value, at) => cellOf(value, types[at]))) };
}

const SCALARS = {
  null: duck.SQLNULL,
  boolean: duck.BOOLEAN,
  byte: duck.TINYINT,
  short: duck.SMALLINT,
  int: duck.INTEGER,
  long: duck.BIGINT,
  float: duck.FLOAT,
  double: duck.DOUBLE,
};

/** A parameter's value and type for DuckDB. What is left as text, DuckDB casts to the type that its place needs. */
function bindingOf({ type, value, wallClock }) {
  if (type in SCALARS) return [value, SCALARS[type]];
  switch (type) {
    case 'decimal': {
      const scale = value.split('.')[1]?.length ?? 0;
      return [duck.decimalValue(BigInt(value.replace('.', '')), 38, scale), duck.DECIMAL(38, scale)];
    }
    case 'bytes':
      return [duck.blobValue(value), duck.BLOB];
    case 'localDate':
    case 'sqlDate':
      return [duck.dateValue(Date.parse(value) / 86_400_000), duck.DATE];
    case 'timestamp':
    case 'localDateTime':
      return [duck.timestampValue(BigInt(Date.parse(`${wallClock}Z`)) * 1000n), duck.TIMESTAMP];
    case 'offsetDateTime':
      return [duck.timestampTZValue(BigInt(value.getTime()) * 1000n), duck.TIMESTAMPTZ];
    case 'array': {
      const items = value.map(bindingOf);
      const types = new Map(items.flatMap(([item, each]) => (item === null ? [] : [[String(each), each]])));
      if (types.size > 1) throw new Error("An array's items must have one type. Declare it in the mapper.");
      return [duck.listValue(items.map(([item]) => item)), duck.LIST([...types.values()][0] ?? duck.VARCHAR)];
    }
    default:
      return [value, duck.VARCHAR];
  }
}

function argumentsOf(parameters) {
  const bindings = parameters.map(bindingOf);
  return bindings.length === 0 ? [] : [bindings.map(([value]) => value), bindings.map(([, type]) => type)];
}

/** @returns {import('batisjs/driver').DriverConnection} */
function connectionOf(connection) {
  return {
    async run({ sql, parameters, keyColumns }) {
      const text = keyColumns ? `${sql.replace(/;\s*$/, '')}\nreturning ${keyColumns.join(', ')}` : sql;
      const result = await connection.run(text, ...argumentsOf(parameters));
      if (result.returnType !== duck.ResultReturnType.QUERY_RESULT) return { count: result.rowsChanged };
      const rows = rowsOf(result, await result.getRows());
      return keyColumns ? { count: rows.rows.length, keys: rows } : rows;
    },
    async *stream({ sql, parameters }) {
      const result = await connection.stream(sql, ...argumentsOf(parameters));
      try {
        for await (const rows of result.yieldRows()) yield rowsOf(result, rows);
      } finally {
        result.closeSync();
      }
    },
    begin: ({ readOnly }) => connection.run(readOnly ? 'begin transaction read only' : 'begin'),
    commit: () => connection.run('commit'),
    rollback: () => connection.run('rollback'),
    ping: () => connection.run('select 1'),
    cancel: () => connection.interrupt(),
    close: () => connection.closeSync(),
  };
}

/** DuckDB's errors have no codes. */
function classify({ message }) {
  if (/^(Constraint|TransactionContext) Error:.* duplicate key/i.test(message)) return 'duplicateKey';
  if (/^Constraint Error: Violates foreign key/.test(message)) return 'foreignKey';
  return /^TransactionContext Error:.* conflict/i.test(message) ? 'serializationFailure' : undefined;
}

/** Gives what the `dataSource` option takes. `path` is a file, or `:memory:`. */
export default function duckdb(path, { timeZone = Intl.DateTimeFormat().resolvedOptions().timeZone, pool } = {}) {
  let instance;
  async function connect() {
    instance ??= duck.DuckDBInstance.create(path, { autoinstall_known_extensions: 'false' });
    const opened = await instance.catch((error) => ((instance = undefined), Promise.reject(error)));
    const connection = await opened.connect();
    // A timestamp is bound as a wall clock, which DuckDB reads in this zone when its column has one.
    await connection.run('set timezone = $1', [timeZone]);
    return connectionOf(connection);
  }
  async function close() {
    const opened = await instance;
    instance = undefined;
    opened?.closeSync();
  }
  const supports = { generatedKeys: true, readOnly: true, isolationLevels: ['REPEATABLE_READ'] };
  const placeholder = (position) => `$${position}`;
  return driverSource({ dialect, supports, placeholder, connect, classify, close }, { timeZone, pool });
}
