import { BindingError } from '../../base/errors';
import { didYouMean } from '../../base/support/suggest';
import type { JavaType } from '../../jvm/types/java-type';
import type { Codec } from '../types/codecs';
import { JDBC_TYPES } from '../types/jdbc-types';
import type { TypeSystem } from '../types/type-system';
import { parsePath, type PathStep } from './property-path';

/** What a `#{}` or a `<parameter>` says. */
export interface ParameterDeclaration {
  readonly property: string;
  readonly javaType?: string | undefined;
  readonly jdbcType?: string | undefined;
  readonly jdbcTypeName?: string | undefined;
  readonly mode?: 'IN' | 'OUT' | 'INOUT' | undefined;
  readonly numericScale?: string | undefined;
  readonly resultMap?: string | undefined;
  readonly typeHandler?: string | undefined;
}

export interface ParameterMapping {
  readonly property: string;
  readonly steps: readonly PathStep[];
  readonly jdbcType: string | undefined;
  readonly jdbcTypeName: string | undefined;
  readonly mode: 'IN' | 'OUT' | 'INOUT';
  /** Maps the rows of a cursor that comes back through this parameter. */
  readonly resultMap: string | undefined;
  /** The type that is known when the statement is linked. A call may know better. */
  readonly type: JavaType | undefined;
  /** The type is the placeholder's own `javaType`, which nothing overrides. */
  readonly isTypeFixed: boolean;
  /** The handler for `type`. Undefined when the value itself chooses it. */
  readonly codec: Codec | undefined;
  /** The same for any other type. */
  codecFor(type: JavaType | undefined): Codec | undefined;
}

const ATTRIBUTES = [
  'javaType',
  'jdbcType',
  'jdbcTypeName',
  'mode',
  'numericScale',
  'resultMap',
  'typeHandler',
  'property',
];

/** Reads the inside of a `#{}`: `name`, `name:VARCHAR` or `name, jdbcType=VARCHAR, …`. */
export function parseParameter(content: string): ParameterDeclaration {
  const fail = (cause: string): never => {
    throw new BindingError(`#{${content.trim()}} ${cause}`);
  };
  const [head = '', ...options] = content.split(',').map((part) => part.trim());
  const [property = '', shortJdbcType] = head.split(':').map((part) => part.trim());
  if (property === '') fail('names no property.');
  if (property.startsWith('(')) fail('holds an expression. Give it a name with <bind>, and use that.');
  if (options.at(-1) === '') options.pop();

  const attributes: Record<string, string | undefined> = { property, jdbcType: shortJdbcType };
  for (const option of options) {
    const [name = '', value] = option.split('=').map((part) => part.trim());
    if (!ATTRIBUTES.includes(name)) fail(`has the unknown attribute "${name}".${didYouMean(name, ATTRIBUTES)}`);
    attributes[name] = value || fail(`gives ${name} no value.`);
  }
  const { jdbcType, mode, numericScale } = attributes;
  if (jdbcType !== undefined && !JDBC_TYPES.has(jdbcType)) fail(`has an ${unknownJdbcType(jdbcType)}`);
  if (mode !== undefined && !['IN', 'OUT', 'INOUT'].includes(mode)) fail('has a mode that is not IN, OUT or INOUT.');
  if (numericScale !== undefined && !/^[+-]?\d+$/.test(numericScale)) fail('has a numericScale that is not a number.');
  return { property, ...attributes };
}

export function unknownJdbcType(name: string): string {
  const usual = new Map([
    ['INT', 'INTEGER'],
    ['DATETIME', 'TIMESTAMP'],
    ['TEXT', 'LONGVARCHAR'],
  ]).get(name.toUpperCase());
  return `unknown jdbcType "${name}".${usual ? ` Did you mean "${usual}"?` : didYouMean(name, JDBC_TYPES)}`;
}

export function linkParameter(
  declared: ParameterDeclaration,
  typeAt: (steps: readonly PathStep[]) => JavaType | undefined,
  { types, handlers }: TypeSystem,
): ParameterMapping {
  const { property, jdbcType, jdbcTypeName, mode = 'IN', resultMap, typeHandler } = declared;
  const steps = parsePath(property);
  if (steps.length === 0) throw new BindingError(`#{${property}} names no property.`);
  const type = declared.javaType === undefined ? typeAt(steps) : types.resolve(declared.javaType);
  const isTypeFixed = declared.javaType !== undefined && !(type?.kind === 'scalar' && type.scalar === 'any');
  const find = (actual: JavaType | undefined): Codec | undefined => {
    if (typeHandler !== undefined) return handlers.named(typeHandler, actual);
    return actual && handlers.forType(actual, jdbcType);
  };
  const codec = find(type);
  let last = { type, codec };
  const codecFor = (actual: JavaType | undefined): Codec | undefined => {
    if (actual === type) return codec;
    if (actual !== last.type) last = { type: actual, codec: find(actual) };
    return last.codec;
  };
  return { property, steps, jdbcType, jdbcTypeName, mode, resultMap, type, isTypeFixed, codec, codecFor };
}
