import { randomUUID } from 'node:crypto';
import { types } from 'node:util';
import { messageOf } from '../../../base/errors';
import { isArray, isObject } from '../../../base/support/values';
import { UsageError } from '../../terminal';

/** A number's significant digits. */
const digitsOf = (number: string): string => number.replace(/[eE].*|[-.]/g, '').replace(/^0+|0+$/g, '');

/** Reads `--params`. An integer past 2^53 becomes a bigint, where JSON.parse would round it. */
export function parseParams(text: string | undefined): unknown {
  if (text === undefined) return undefined;
  try {
    JSON.parse(text);
  } catch (error) {
    throw new UsageError(`--params takes JSON, such as 1, '"Ann"' or '{"id": 1}'. ${messageOf(error)}`);
  }
  const mark = randomUUID();
  const marked = text.replace(/"(?:[^"\\]|\\.)*"|-?\d[\d.eE+-]*/g, (token) => {
    if (/^-?\d+$/.test(token)) return Number.isSafeInteger(Number(token)) ? token : `"${mark}${token}"`;
    if (!token.startsWith('"') && digitsOf(token) !== digitsOf(String(Number(token))))
      throw new UsageError(`A number would round ${token} to ${Number(token)}. Give it in quotes to keep each digit.`);
    return token;
  });
  return JSON.parse(marked, (_key, value: unknown) =>
    typeof value === 'string' && value.startsWith(mark) ? BigInt(value.slice(mark.length)) : value,
  );
}

/** JSON with every digit of a bigint, bytes in hex, and no endless loop. `indent` is undefined for one line. */
export function toJson(value: unknown, indent?: string, within: readonly unknown[] = []): string {
  if (typeof value === 'bigint') return String(value);
  if (types.isUint8Array(value)) return `"0x${Buffer.from(value).toString('hex')}"`;
  if (typeof value === 'number' && !Number.isFinite(value)) return `"${value}"`;
  if (typeof value !== 'object' || value === null || types.isDate(value)) return JSON.stringify(value) ?? 'null';
  if (within.includes(value)) return '"[Circular]"';
  const inner = indent === undefined ? undefined : `${indent}  `;
  const write = (item: unknown): string => toJson(item, inner, [...within, value]);
  const isList = isArray(value) || types.isSet(value);
  const entries: [unknown, unknown][] = types.isMap(value) ? [...value] : isObject(value) ? Object.entries(value) : [];
  const items = isList
    ? [...value].map(write)
    : entries.map(([key, item]) => `${JSON.stringify(String(key))}: ${write(item)}`);
  const body =
    inner === undefined || items.length === 0 ? items.join(', ') : `\n${inner}${items.join(`,\n${inner}`)}\n${indent}`;
  return isList ? `[${body}]` : `{${body}}`;
}
