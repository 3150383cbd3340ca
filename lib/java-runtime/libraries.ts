import { hutoolTrim } from '../jvm/values/text';
import { get, type Dictionary } from './collections';
import { decimal, int, long } from './numbers';
import { refusing } from './refusal';
import { join, text } from './text';
import { mapOptional, type Maybe } from './values';

const isLower = (character = ''): boolean => /\p{Ll}/u.test(character);

/** A capital starts a word after a small letter or before one. It stays a capital within an acronym. */
function underlined(name: string): string {
  return name.replace(/\p{Lu}/gu, (capital, at: number) => {
    const [before, after] = [name[at - 1], name[at + 1]];
    const isWord = after === undefined || isLower(after);
    if (before === undefined || before === '_') return isWord ? capital.toLowerCase() : capital;
    if (isLower(before)) return `_${isWord || /\d/.test(after) ? capital.toLowerCase() : capital}`;
    return isLower(after) ? `_${capital.toLowerCase()}` : capital;
  });
}

/** Hutool's helpers, where they differ from the JDK's. */
export const hutool = {
  isBlank: (value: Maybe<string>): boolean => hutoolTrim(value ?? '') === '',
  trim: (value: Maybe<string>): string | null => mapOptional(value, hutoolTrim),
  split: (value: Maybe<string>, separator: string): string[] => value?.split(separator) ?? [],
  splitTrim: (value: Maybe<string>, separator: string): string[] =>
    hutool.split(value, separator).map(hutoolTrim).filter(Boolean),
  join: (items: Maybe<Iterable<unknown>>, separator: string): string | null =>
    mapOptional(items, (all) => join(all, separator)),
  toUnderlineCase: (name: Maybe<string>): string | null => mapOptional(name, underlined),
  /** Fills each `{}` in turn. A backslash before it keeps it, and two stand for one. */
  format: (pattern: Maybe<string>, ...values: unknown[]): string =>
    (pattern ?? 'null').replace(/(\\{0,2})\{\}/g, (mark, escape: string) =>
      values.length === 0 ? mark : escape.length === 1 ? '{}' : escape.slice(1) + text(values.shift()),
    ),
  /** `Convert.toLong`, for a number or its text. A blank text is null, and other text fails. */
  toLong: (value: unknown): number | null =>
    refusing(() => mapOptional(typeof value === 'string' ? hutoolTrim(value) || null : value, long.of)),
  toInt: (value: unknown): number | null => mapOptional(hutool.toLong(value), int.of),
  getDouble: (map: Maybe<Dictionary<unknown>>, key: unknown): number | null =>
    mapOptional(map && get(map, key), (value) => Number(decimal.of(value))),
  getLong: (map: Maybe<Dictionary<unknown>>, key: unknown): number | null => hutool.toLong(map && get(map, key)),
  getInt: (map: Maybe<Dictionary<unknown>>, key: unknown): number | null => hutool.toInt(map && get(map, key)),
};

/** The helpers of commons-lang, where they differ from the JDK's. */
export const commons = {
  /** Each character of `separators` splits, and no part is empty. */
  split: (value: Maybe<string>, separators: string): string[] | null =>
    mapOptional(value, (whole) => {
      const [first = '', ...others] = separators;
      const parts =
        first === '' ? [whole] : others.reduce((all, each) => all.replaceAll(each, () => first), whole).split(first);
      return parts.filter(Boolean);
    }),
  join: (items: Maybe<Iterable<unknown>>, separator: Maybe<string>): string | null =>
    mapOptional(items, (all) => join(all, separator ?? '', '')),
  contains: (value: Maybe<string>, part: Maybe<string>): boolean =>
    mapOptional(part, (given) => value?.includes(given)) ?? false,
  /** With nothing to look for, or null to put in its place, the text stays as it is. */
  replace: (value: Maybe<string>, old: Maybe<string>, by: Maybe<string>): string | null =>
    mapOptional(value, (whole) => (old && typeof by === 'string' ? whole.replaceAll(old, () => by) : whole)),
  capitalize: (value: Maybe<string>): string | null =>
    mapOptional(value, (whole) =>
      whole.replace(/^./u, (first) => (first.toUpperCase().length > 1 ? first : first.toUpperCase())),
    ),
};
