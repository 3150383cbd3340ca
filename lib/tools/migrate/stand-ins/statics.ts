import type { Code, SourceFile } from '../../codegen';
import { evaluate, type Constant } from '../../java-reader/constants';
import { staticEntry } from '../translation/statics';
import type { Translating } from '../translation/translation';

const STATIC_REFERENCE = /@([\p{L}_][\p{L}\p{N}_.$]*)@([\p{L}\p{N}_$]+)(\s*\()?/gu;

/** What writes the `statics` option: the project's constants and static methods that expressions use. */
export function standInStatics(migration: Translating): (file: SourceFile) => Record<string, object> {
  const { sql, classes, models } = migration;
  const statics = new Map<string, Map<string, (file: SourceFile) => Constant | Code | undefined>>();
  for (const [, className = '', member = '', call] of sql.flatMap((text) => [...text.matchAll(STATIC_REFERENCE)])) {
    const found = classes.get(className);
    if (!found || statics.get(className)?.has(member)) continue;
    const { kind, constants } = found.syntax;
    if (kind === 'enum' && [...constants, 'values', 'valueOf'].includes(member)) {
      models.use(className);
      continue;
    }
    const value = call ? undefined : evaluate({ kind: 'name', name: member }, { owner: found }, classes);
    const entry = value === undefined ? staticEntry(found, member, call !== undefined, migration) : () => value;
    statics.set(className, new Map([...(statics.get(className) ?? []), [member, entry]]));
  }
  return (file) => {
    const written = [...statics].map(([className, members]) => {
      const entries = [...members]
        .map(([name, entry]) => [name, entry(file)] as const)
        .filter(([, value]) => value !== undefined);
      return [className, Object.fromEntries(entries)] as const;
    });
    return Object.fromEntries(written.filter(([, members]) => Object.keys(members).length > 0));
  };
}
