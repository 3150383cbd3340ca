import { inspect } from 'node:util';
import { simpleName } from '../../../jvm/types/built-in-types';
import { isJavaObject, type JavaValue } from '../recording/format';

const MAX_LENGTH = 300;

const abridged = (text: string): string => (text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH)}…` : text);

export function showJava(value: JavaValue | undefined): string {
  if (value === undefined) return 'nothing';
  if (!isJavaObject(value)) return abridged(JSON.stringify(value));
  const type = simpleName(value.type ?? 'Object');
  const text = value.enum ?? value.local ?? value.value;
  if (text !== undefined) return `${abridged(text)} (${type})`;
  const size = (value.items ?? value.entries)?.length;
  return size === undefined ? `an object (${type})` : `${type} of ${size}`;
}

export function showNode(value: unknown): string {
  if (value === undefined) return 'nothing';
  if (typeof value === 'string') return abridged(JSON.stringify(value));
  return abridged(inspect(value, { depth: 1, breakLength: Infinity, maxArrayLength: 5 }));
}
