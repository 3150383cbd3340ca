import { builtInType } from '../../jvm/types/built-in-types';
import type { ScalarKind } from '../../jvm/types/java-type';

/** The TypeScript for a class that is not the JDK's, given that of its type arguments. */
export type TypeNamer = (javaName: string, typeArguments: readonly string[]) => string | undefined;

export const SCALAR_TYPES: Record<ScalarKind, string> = {
  integer: 'number',
  long: 'number',
  float: 'number',
  decimal: 'string',
  boolean: 'boolean',
  string: 'string',
  char: 'string',
  bytes: 'Buffer',
  instant: 'Date',
  date: 'string',
  time: 'string',
  any: 'unknown',
};

/**
 * The TypeScript for a Java type as a shape spells it, such as `java.util.List<shop.Order>`. A `long` is typed
 * `number`, which it is up to 2^53. A class that `nameOf` does not know is `unknown`.
 */
export function typeScriptType(javaType: string, nameOf: TypeNamer = () => undefined): string {
  const text = javaType.trim();
  if (text.endsWith('[]') && !builtInType(text)) return arrayOf(typeScriptType(text.slice(0, -2), nameOf));
  const [, name = text, list = ''] = /^([^<]+)<(.*)>$/s.exec(text) ?? [];
  const typeArguments = splitArguments(list).map((argument) => typeScriptType(argument, nameOf));
  const [first = 'unknown', second = 'unknown'] = typeArguments;
  if (name === 'java.util.Optional') return orNull(first);
  const own = nameOf(name, typeArguments);
  if (own !== undefined) return own;
  const type = builtInType(name);
  if (type?.kind === 'scalar') return SCALAR_TYPES[type.scalar];
  if (type?.kind === 'list') return arrayOf(first);
  if (type?.kind === 'set') return `Set<${first}>`;
  return type?.kind === 'map' ? `Record<string, ${second}>` : 'unknown';
}

export function orNull(type: string): string {
  return type === 'unknown' || type.endsWith('| null') ? type : `${type} | null`;
}

/** Under `exactOptionalPropertyTypes`, an optional property takes `undefined` only where its type says so. */
export function orUndefined(type: string): string {
  return type === 'unknown' ? type : `${type} | undefined`;
}

export function arrayOf(type: string): string {
  return `(${type})[]`;
}

function splitArguments(list: string): string[] {
  const parts = [''];
  let depth = 0;
  for (const character of list) {
    depth += character === '<' ? 1 : character === '>' ? -1 : 0;
    if (character === ',' && depth === 0) parts.push('');
    else parts[parts.length - 1] += character;
  }
  return parts.filter((part) => part !== '');
}
