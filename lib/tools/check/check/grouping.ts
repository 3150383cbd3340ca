import { formatLocation, type SourceLocation } from '../../../base/errors';
import { groupBy } from '../../../base/support/group-by';
import type { Finding } from './finding';

export type PlacedFinding = Finding & { readonly location: SourceLocation };

/** A finding, and the other places where the same is wrong. */
export type FindingGroup = PlacedFinding & { readonly alsoAt: readonly SourceLocation[] };

/** Up to this many alike are each worth their own look. */
const MAX_APART = 5;

/** In the order of the files, and once each, though a fragment is looked at for each statement that includes it. */
export function arrange(findings: readonly Finding[], fallbackFile: string): PlacedFinding[] {
  const unique = new Map<string, PlacedFinding>();
  for (const each of findings) {
    const location = each.location ?? { file: fallbackFile, line: 1, column: 1 };
    const key = `${formatLocation(location)} ${each.rule} ${each.fault ?? each.message}`;
    if (!unique.has(key)) unique.set(key, { ...each, location });
  }
  return [...unique.values()].sort(
    ({ location: a }, { location: b }) => a.file.localeCompare(b.file, 'en') || a.line - b.line || a.column - b.column,
  );
}

/** Makes one of findings that repeat a habit or a fault. It stands where the first did. */
export function group(findings: readonly PlacedFinding[]): FindingGroup[] {
  const keyOf = ({ rule, severity, habit, fault, message }: Finding): string =>
    `${rule} ${severity} ${habit ?? fault ?? message}`;
  const alike = groupBy(findings, keyOf);
  return findings.flatMap((each) => {
    const all = alike.get(keyOf(each))!;
    if (all.length <= MAX_APART) return { ...each, alsoAt: [] };
    return all[0] === each ? { ...each, alsoAt: all.slice(1).map(({ location }) => location) } : [];
  });
}
