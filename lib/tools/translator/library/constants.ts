import { LIBRARY } from '../../../jvm/library';
import { named } from '../../java-reader/types';
import { sure, type Value } from '../code';
import { stringValue } from '../convert';
import { knownName, typeOf } from '../known-types';

/** A static field of a library's class. */
export function constantOf(owner: string, name: string): Value | undefined {
  if (owner === knownName('DbType') && /^[A-Z][A-Z\d_]*$/.test(name)) return sure(`'${name}'`, named(owner));
  const field = LIBRARY.get(owner)?.fields.get(name);
  if (!field || field.type === 'BigInteger') return undefined;
  const [value, type] = [field.value, typeOf(field.type)];
  if (typeof value === 'string')
    return field.type === 'String' ? stringValue(value) : sure(stringValue(value).code, type);
  if (typeof value === 'bigint') return { ...sure(`(${value}n)`, type), isWide: true };
  return typeof value === 'number' || typeof value === 'boolean'
    ? { ...sure(`(${value})`, type), constant: value }
    : undefined;
}
