import { types } from 'node:util';
import { isArray } from '../../base/support/values';

/** A value after its type handler, as plugins see it. An array is an SQL array. */
export type SqlValue = null | boolean | number | bigint | string | Date | Uint8Array | readonly SqlValue[];

type Of<Type extends string, Value> = { readonly type: Type; readonly value: Value };

/** Set where a weak declaration says that the value is text. MySQL finds 0 and false equal to nearly every text. */
type MayBeText = { readonly mayBeText?: true };

/** A value, with the type under which Java would hand it to its JDBC driver. */
export type Parameter =
  /** Java types a null by the `jdbcType` alone. */
  | (Of<'null', null> & { readonly jdbcType: string | undefined })
  | (Of<'boolean', boolean> & MayBeText)
  /** Whole, and in the type's range. */
  | (Of<'byte' | 'short' | 'int', number> & MayBeText)
  | (Of<'long', number | bigint> & MayBeText)
  | Of<'float' | 'double', number>
  /** A BigDecimal or BigInteger. `decimalText` spells it. */
  | Of<'decimal', string | number | bigint>
  /** `other` is text whose type is left to the database, as for an enum under `jdbcType=OTHER`. */
  | Of<'string' | 'uuid' | 'other', string>
  | Of<'bytes', Uint8Array>
  /** `timestamp` is a java.util.Date, Timestamp or Instant. `offsetDateTime` is also a ZonedDateTime. */
  | Of<'timestamp' | 'localDateTime' | 'offsetDateTime', Date>
  /** `2024-02-29`, `08:30:00[.123456]` and `08:30:00[.123456]+09:00`. */
  | Of<'localDate' | 'localTime' | 'offsetTime', string>
  /** A java.sql.Date or Time: the day or time in the data source's zone, and the epoch milliseconds behind it. */
  | (Of<'sqlDate' | 'sqlTime', string> & { readonly instant: number })
  | (Of<'array', readonly SqlValue[]> & { readonly items: readonly Parameter[] });

/** The type with which a value is sent to the database. */
export type ParameterType = Parameter['type'];

export const NULL_PARAMETER: Parameter = { type: 'null', value: null, jdbcType: undefined };

/** The parameter for a value of which nothing is declared. */
export function naturalParameter(value: SqlValue): Parameter {
  switch (typeof value) {
    case 'string':
      return { type: 'string', value };
    case 'boolean':
      return { type: 'boolean', value };
    case 'number':
      return { type: !Number.isSafeInteger(value) ? 'double' : (value | 0) === value ? 'int' : 'long', value };
    case 'bigint':
      return { type: BigInt.asIntN(64, value) === value ? 'long' : 'decimal', value };
  }
  if (value === null) return NULL_PARAMETER;
  if (isArray(value)) return arrayParameter(value.map(naturalParameter));
  return types.isDate(value) ? { type: 'timestamp', value } : { type: 'bytes', value };
}

export function arrayParameter(items: readonly Parameter[]): Parameter {
  return { type: 'array', value: valuesOf(items), items };
}

export function valuesOf(parameters: readonly Parameter[]): SqlValue[] {
  return parameters.map(({ value }) => value);
}

const WHOLE_NUMBERS: readonly ParameterType[] = ['byte', 'short', 'int', 'long'];

/** Whether one value gives the same answers under both types. */
export function areAlike(a: ParameterType, b: ParameterType): boolean {
  return a === b || (WHOLE_NUMBERS.includes(a) && WHOLE_NUMBERS.includes(b));
}

/** What the types say that the values don't, for a cache key. Empty when each is its value's natural type. */
export function telltaleTypes(parameters: readonly Parameter[]): string {
  let telltale = '';
  for (let at = 0; at < parameters.length; at++) {
    const parameter = parameters[at]!;
    const { type, value } = parameter;
    if (type === 'array') telltale += telltaleTypes(parameter.items).replace(/^./, `;${at}$&`);
    else if ('mayBeText' in parameter) telltale += `;${at}text`;
    else if (value !== null && !areAlike(type, naturalParameter(value).type))
      telltale += `;${at}${type}${'instant' in parameter ? parameter.instant : ''}`;
  }
  return telltale;
}
