import { wordsOf } from '../../../sql/reader/words';
import type { MappingEnvironment } from '../mapping-environment';

/** Each label as the SQL spells it, for a database that folds names to lower case. */
export function spellLabels(
  labels: readonly string[],
  sql: string,
  { syntax, aliasCase }: MappingEnvironment,
): readonly string[] {
  if (aliasCase === 'kept') return labels;
  const words = wordsOf(sql, syntax);
  const aliases = new Map<string, string>();
  const others = new Map<string, string>();
  words.forEach(({ kind, text }, i) => {
    if (kind !== 'name' || words[i + 1]?.key === '(' || words[i + 1]?.key === '.') return;
    const spellings = words[i - 1]?.key === 'as' ? aliases : others;
    const folded = aliasCase === 'upper' ? text.toUpperCase() : text.toLowerCase();
    if (!spellings.has(folded)) spellings.set(folded, text);
  });
  return labels.map((label) => aliases.get(label) ?? others.get(label) ?? label);
}

/** The property for a column of a class that nothing is known about. */
export function guessPropertyName(label: string, camelCase: boolean): string {
  const name = label === label.toUpperCase() ? label.toLowerCase() : label;
  if (!camelCase || !name.includes('_')) return name;
  const [first, ...rest] = name.split('_').filter((part) => part !== '');
  if (first === undefined) return name;
  return first[0]!.toLowerCase() + first.slice(1) + rest.map((part) => part[0]!.toUpperCase() + part.slice(1)).join('');
}

/** `author.name` is a path; `count(t.id)` is not. */
export function isPropertyPath(label: string): boolean {
  return /^[\p{L}_$][\p{L}\p{N}_$]*(\.[\p{L}_$][\p{L}\p{N}_$]*)+$/u.test(label);
}
