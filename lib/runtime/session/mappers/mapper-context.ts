import { types } from 'node:util';
import { isPlainObject } from '../../../base/support/values';
import type { Statement } from '../../../mapping/mapper/statement';
import type { Configuration } from '../../config/configuration';
import type { SqlSession } from '../sql-session';

/** What a mapper's methods run with. */
export interface MapperContext {
  readonly session: SqlSession;
  readonly configuration: Configuration;
  /** Where a method's statement is looked for, in order. */
  readonly namespaces: readonly string[];
}

/** The property in which `getMapper` leaves the context, for the methods of a base class. */
export const MAPPER_CONTEXT = Symbol('context');

/** A method that a mapper declares as a field. */
export interface OwnMethod {
  readonly name: string;
  readonly statement: Statement;
  /** Those of its `@Params`. */
  readonly names: readonly (string | undefined)[];
  /** It says what it gives. */
  readonly hasReturns: boolean;
  /** How many arguments it is known to read. */
  readonly arity: number;
}

/** The method by which a base class keeps some calls of a method that the mapper declares again. */
export const KEEPS_CALL = Symbol('keepsCall');

export interface KeepsCalls {
  [KEEPS_CALL]?(own: OwnMethod, args: readonly unknown[]): boolean;
}

/** The method of an argument, such as a page, that takes the rows of a select and is returned in their place. */
export const TAKE_ROWS = Symbol('takeRows');

export function takesRows(value: unknown): value is { [TAKE_ROWS](rows: unknown[]): unknown } {
  return typeof value === 'object' && value !== null && TAKE_ROWS in value;
}

/** The parameter itself, or the one of its arguments that takes the rows. */
export function pageIn(parameter: unknown): object | undefined {
  if (takesRows(parameter)) return parameter;
  const values = types.isMap(parameter) ? parameter.values() : isPlainObject(parameter) ? Object.values(parameter) : [];
  for (const value of values) if (takesRows(value)) return value;
  return undefined;
}
