import { createHash, randomUUID } from 'node:crypto';
import { types } from 'node:util';
import { isArray, isPlainObject } from '../../base/support/values';

/** Longer keys are digested: V8 hashes a very long string by its length alone, and a cache would keep it alive. */
const MAX_LENGTH = 8192;
/** Ends the walk through a value that contains itself. */
const MAX_DEPTH = 32;
const UNIQUE = '?';

/** Every part says its type and where it ends, so two different calls never get the same key. */
export function cacheKey(
  statementId: string,
  sql: string,
  values: readonly unknown[],
  offset: number,
  limit: number,
  sqlTypes = '',
): string {
  const parameters = listKey(values, 0);
  if (parameters === undefined) return UNIQUE + randomUUID();
  const bounds = offset === 0 && limit === Infinity ? '' : `${offset},${limit}`;
  const key = `${statementId.length}:${statementId}${sql.length}:${sql}${bounds}${parameters}${sqlTypes}`;
  return key.length > MAX_LENGTH ? `#${digest(key)}` : key;
}

/** Whether no other call will have this key, so that its result is not worth a place in a shared cache. */
export function isUniqueKey(key: string): boolean {
  return key[0] === UNIQUE;
}

/** Of UTF-16, since UTF-8 would make all lone surrogates the same. */
export function digest(text: string): string {
  return createHash('sha256').update(text, 'utf16le').digest('base64url');
}

function listKey(values: Iterable<unknown>, depth: number): string | undefined {
  if (depth > MAX_DEPTH) return undefined;
  let key = '[';
  for (const value of values) {
    const part = valueKey(value, depth + 1);
    if (part === undefined) return undefined;
    key += part;
  }
  return `${key}]`;
}

/** Gives nothing where there is no telling when two values are equal, as with a class's private state. */
function valueKey(value: unknown, depth: number): string | undefined {
  if (typeof value === 'number') return Object.is(value, -0) ? 'n-0;' : `n${value};`;
  if (typeof value === 'string') return `s${value.length}:${value}`;
  if (value === null) return '_';
  // As a parameter it is null, but inside a JSON value it is left out.
  if (value === undefined) return depth === 1 ? '_' : 'u';
  if (typeof value === 'boolean') return value ? 't' : 'f';
  if (typeof value === 'bigint') return `i${value};`;
  if (isArray(value)) return listKey(value, depth);
  if (types.isDate(value)) return `d${value.getTime()};`;
  if (types.isUint8Array(value)) {
    return `b${value.length}:${Buffer.from(value.buffer, value.byteOffset, value.length).toString('latin1')}`;
  }
  if (types.isSet(value)) return tagged('e', listKey(value, depth));
  if (types.isMap(value)) return tagged('m', listKey(value, depth));
  return isPlainObject(value) ? tagged('o', listKey(Object.entries(value), depth)) : undefined;
}

function tagged(tag: string, key: string | undefined): string | undefined {
  return key === undefined ? undefined : tag + key;
}
