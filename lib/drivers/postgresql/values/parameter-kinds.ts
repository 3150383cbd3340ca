import type { Parameter, ParameterType } from '../../../mapping/types/parameter';
import { ARRAY_OF, OID } from './oids';

/** Values that the server is told about in the same way. */
export interface ParameterKind {
  readonly family: 'null' | 'string' | 'date' | 'other';
  /** First the type that pgJDBC declares. The rest are tried, in order, only if the server refuses the statement. */
  readonly types: readonly number[];
}

const { inferred, bool, int2, int4, int8, float4, float8, numeric, text, varchar, date, timestamp, timestamptz } = OID;

const kind = (family: ParameterKind['family'], ...types: number[]): ParameterKind => ({ family, types });
const typed = (...types: number[]): ParameterKind => kind('other', ...types, inferred);

/** Narrower numbers come before inference, which would take the position in `substring(name, ?)` for a pattern. */
const KINDS: Readonly<Record<Exclude<ParameterType, 'null' | 'array'>, ParameterKind>> = {
  boolean: typed(bool),
  byte: typed(int2),
  short: typed(int2),
  int: typed(int4),
  long: typed(int8, int4),
  float: typed(float4, numeric, int8, int4),
  double: typed(float8, numeric, int8, int4),
  decimal: typed(numeric, int8, int4),
  string: kind('string', varchar, inferred, numeric, timestamptz),
  other: kind('string', inferred, varchar, numeric, timestamptz),
  uuid: typed(OID.uuid),
  // Bytes are sent raw, so another type would read them as its own binary form.
  bytes: kind('other', OID.bytea),
  timestamp: kind('date', inferred, timestamptz, timestamp),
  sqlDate: kind('date', inferred, date),
  sqlTime: kind('date', inferred, OID.time),
  localDateTime: typed(timestamp),
  offsetDateTime: typed(timestamptz, timestamp),
  localDate: typed(date),
  localTime: typed(OID.time),
  offsetTime: typed(OID.timetz),
};

export const UNTYPED_NULL = kind('null', inferred, text, int4, timestamptz);
/** The server leaves a void argument out when it calls a function. */
export const OMITTED = kind('other', OID.void);

/** By `jdbcType`. pgJDBC takes a BLOB or CLOB for a large object, which the values of those types never are here. */
const NULLS = new Map<string | undefined, ParameterKind>(
  Object.entries({
    'BOOLEAN BIT': [bool, inferred],
    'TINYINT SMALLINT': [int2, inferred],
    INTEGER: [int4, inferred],
    BIGINT: KINDS.long.types,
    REAL: KINDS.float.types,
    'DOUBLE FLOAT': KINDS.double.types,
    'DECIMAL NUMERIC': KINDS.decimal.types,
    CHAR: [OID.bpchar, inferred],
    'VARCHAR LONGVARCHAR CLOB NCHAR NVARCHAR LONGNVARCHAR NCLOB': KINDS.string.types,
    'BINARY VARBINARY LONGVARBINARY BLOB': [OID.bytea, inferred],
    DATE: [date, inferred],
    'TIME TIME_WITH_TIMEZONE': KINDS.sqlTime.types,
    'TIMESTAMP TIMESTAMP_WITH_TIMEZONE': KINDS.timestamp.types,
    SQLXML: [OID.xml, inferred],
    CURSOR: [OID.refcursor, inferred],
    ARRAY: [inferred, ARRAY_OF.get(text)!],
  }).flatMap(([names, types]) => {
    const nullKind = kind('null', ...types);
    return names.split(' ').map((name) => [name, nullKind] as const);
  }),
);

const ARRAYS = new Map([...ARRAY_OF].map(([element, array]) => [element, typed(array)]));
/** Each holds the values of those before it. */
const WIDENING: readonly number[] = [int2, int4, int8, float4, float8, numeric];

/** `untypedStrings` is pgJDBC's `stringtype=unspecified`. */
export function kindOf(parameter: Parameter, untypedStrings: boolean): ParameterKind {
  switch (parameter.type) {
    case 'null': {
      const nullKind = NULLS.get(parameter.jdbcType) ?? UNTYPED_NULL;
      return untypedStrings && nullKind.types[0] === varchar ? UNTYPED_NULL : nullKind;
    }
    case 'array':
      return ARRAYS.get(elementType(parameter.items) ?? varchar)!;
    case 'string':
      return untypedStrings ? KINDS.other : KINDS.string;
    default:
      return KINDS[parameter.type];
  }
}

/** Undefined where there are only nulls. Items that have no type in common are text. */
function elementType(items: readonly Parameter[]): number | undefined {
  let common: number | undefined;
  for (const item of items) {
    if (item.type === 'null') continue;
    const type = item.type === 'array' ? elementType(item.items) : KINDS[item.type].types.find(Boolean);
    if (type === undefined || type === common) continue;
    const ranks = [WIDENING.indexOf(type), WIDENING.indexOf(common ?? type)];
    common = common === undefined ? type : ranks.includes(-1) ? varchar : WIDENING[Math.max(...ranks)];
  }
  return common;
}
