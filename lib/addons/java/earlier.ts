import { describeValue } from '../../base/support/values';
import {
  collection,
  collUtil,
  convert,
  lists,
  maps,
  mapUtil,
  streams,
  strings,
  stringUtils,
  strUtil,
} from '../../jvm/library/classes';
import { long } from './numbers';
import type { Maybe } from './values';

// The names under which code from an earlier `batisjs migrate` calls the library.

export const { trim, strip, substring, charAt, replace, matches, split, format, compareTo: compareText } = strings;
export const { isBlank, isNotBlank, equalsIgnoreCase } = stringUtils;
export const { contains, addAll: addToSet } = collection;
export const { subList } = lists;
export const { limit: takeFirst, skip: skipFirst } = streams;
export const { containsKey: hasKey, get, getOrDefault, put } = maps;
export const { getLast: lastOf } = collUtil;

/** Java's `replaceAll`, or with 1 for `most`, its `replaceFirst`. */
export function replaceAll(value: Maybe<string>, pattern: Maybe<string>, by: Maybe<string>, most?: number): string {
  return (most === 1 ? strings.replaceFirst : strings.replaceAll)(value, pattern, by);
}

/** Java's cast of an Object to Integer, Long or Double. */
export function castNumber(value: unknown): number | null {
  if (value === null || value === undefined) return null;
  if (typeof value === 'number' || typeof value === 'bigint') return value as number;
  if (typeof value === 'string' && /^-?\d+$/.test(value)) return long.parse(value);
  throw new TypeError(`A number is needed, not ${describeValue(value)}.`);
}

export const hutool = {
  isBlank: strUtil.isBlank,
  trim: strUtil.trim,
  split: strUtil.split,
  splitTrim: strUtil.splitTrim,
  join: collUtil.join,
  toUnderlineCase: strUtil.toUnderlineCase,
  format: strUtil.format,
  toLong: convert.toLong,
  toInt: convert.toInt,
  getDouble: mapUtil.getDouble,
  getLong: mapUtil.getLong,
  getInt: mapUtil.getInt,
};

export const commons = {
  split: stringUtils.split,
  join: stringUtils.join,
  contains: stringUtils.contains,
  replace: stringUtils.replace,
  capitalize: stringUtils.capitalize,
};
