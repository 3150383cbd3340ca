import type { Renaming } from '../config/settings';

const upperFirst = (word: string): string => word.replace(/^./u, (first) => first.toUpperCase());
export const lowerFirst = (word: string): string => word.replace(/^./u, (first) => first.toLowerCase());

/** Java makes `username` of `userName`. With `keepsHumps`, a capital after a small letter starts a word. */
function wordsOf(name: string, keepsHumps: boolean): string[] {
  const parted = keepsHumps ? name.replace(/(?<=[\p{Ll}\d])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll}{2})/gu, '_') : name;
  return parted
    .toLowerCase()
    .split(/[_\P{ID_Continue}]+/u)
    .filter((word) => word !== '');
}

export function asName(text: string, otherwise: string): string {
  const name = text.replace(/[^\p{ID_Continue}$]+/gu, '_') || otherwise;
  return /^[\p{ID_Start}$_]/u.test(name) ? name : `_${name}`;
}

export function className(table: string, keepsHumps: boolean, renaming: Renaming | undefined): string {
  return asName(upperFirst(renamed(wordsOf(table, keepsHumps).map(upperFirst).join(''), renaming)), 'Table');
}

export function propertyName(column: string, keepsHumps: boolean): string {
  return asName(lowerFirst(wordsOf(column, keepsHumps).map(upperFirst).join('')), 'column');
}

/** As JavaBeans name a property: `URL` stays, and `Name` is `name`. */
export function actualPropertyName(column: string): string {
  return asName(/^.\p{Lu}/u.test(column) ? column : lowerFirst(column), 'column');
}

export function renamed(name: string, renaming: Renaming | undefined): string {
  return renaming ? name.replace(renaming.search, renaming.replacement) : name;
}
