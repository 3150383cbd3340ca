import { types } from 'node:util';
import { describeValue } from '../../base/support/values';
import { Refusal } from '../../jvm/faults';
import { SQL } from '../../mapping/annotations/sql-builder';
import { HandlerContext, type TypeHandlerContext } from '../../mapping/types/codecs';
import { MAPPER_CONTEXT, type MapperContext } from '../../runtime/session/mappers/mapper-context';
import { currentChoices } from '../../runtime/session/unit-of-work/context';
import { isSyntaxError, refusing } from './exceptions';
import { decimal, int, long } from './numbers';
import { mapOptional, required, type Maybe } from './values';

/** The name of MyBatis-Plus's `DbType` for the database that a mapper's next call goes to. */
export function dbTypeOf(mapper: object): string {
  const { configuration } = required(
    (mapper as { [MAPPER_CONTEXT]?: MapperContext })[MAPPER_CONTEXT],
    'A mapper must come from getMapper.',
  );
  const chosen = configuration.dataSources.isEmpty ? undefined : currentChoices()[0]?.name;
  const { dataSource } = chosen === undefined ? configuration : configuration.dataSources.find(chosen)[0]!;
  const { plusDbType, productName } = required(dataSource?.dialect, 'The factory has no database.');
  return required(plusDbType, `The DbType of ${productName} is not known.`);
}

function cellText(cell: unknown): string {
  if (types.isUint8Array(cell)) return Buffer.from(cell).toString();
  if (['string', 'number', 'bigint'].includes(typeof cell)) return String(cell);
  throw new Refusal(`Java's text of ${describeValue(cell)} depends on its driver. Cast the column to text.`);
}

const cellNumber = (cell: unknown): unknown => (typeof cell === 'boolean' ? Number(cell) : (cell ?? 0));

/** Node's Buffer, spelt so that a project without Node's types compiles too. */
type Bytes = typeof globalThis extends { Buffer: { alloc(size: number): infer Made } } ? Made : Uint8Array;

/** The getters of Java's ResultSet, on a column's value. */
export const column = {
  getString: (cell: unknown): string | null => mapOptional(cell, cellText),
  getBytes: (cell: unknown): Bytes | null =>
    mapOptional(cell, (each) => Buffer.from(types.isUint8Array(each) ? each : cellText(each))),
  getBigDecimal: (cell: unknown): string | null => mapOptional(cell, decimal.of),
  getInt: (cell: unknown): number => int.parse(String(long.of(cellNumber(cell)))),
  getLong: (cell: unknown): number => long.of(cellNumber(cell)),
  getBoolean: (cell: unknown): boolean => long.of(cellNumber(cell)) != 0,
};

/** JSON for a type handler, read and written by the Java type of the property that it serves. */
export interface Json {
  /** Null gives null. */
  parse<T>(text: Maybe<string>): T | null;
  /** With `nulls: false`, a property that is null is left out. */
  stringify(value: unknown, options?: { readonly nulls: boolean }): string;
}

/** Takes the context that a type handler is given. */
export function jsonOf(context: TypeHandlerContext): Json {
  if (!(context instanceof HandlerContext))
    throw new TypeError('jsonOf takes the context that a type handler is given.');
  return {
    parse: <T>(text: Maybe<string>) =>
      mapOptional(text, (whole) => refusing(() => context.parse(whole) as T, isSyntaxError)),
    stringify: (value, options) => context.stringify(value ?? null, options?.nulls ?? true),
  };
}

/** Whether a text is JSON. */
export function isJson(text: Maybe<string>): boolean {
  try {
    JSON.parse(required(text));
    return true;
  } catch {
    return false;
  }
}

/** MyBatis's `SqlBuilder`, whose static methods add to one statement at a time. */
export const sqlBuilder = {
  current: new SQL(),
  /** Gives the statement, and starts the next. */
  finish(): string {
    const { current } = sqlBuilder;
    sqlBuilder.current = new SQL();
    return current.toString();
  },
  reset(): void {
    sqlBuilder.current = new SQL();
  },
};
