import { QueryWrapper } from '../../../../addons/plus/wrappers/query-wrappers';
import { groupBy } from '../../../../base/support/group-by';
import { didYouMean } from '../../../../base/support/suggest';
import { propertyNamesOfInstance } from '../../../../mapping/types/member-finder';
import { tryName } from '../../study/parameter-types';
import type { Study } from '../../study/study';
import { finding, type Finding } from '../finding';

const BLANK = new QueryWrapper();

/**
 * Finds the names that a wrapper lacks. MyBatis-Plus calls its argument `ew`, and nothing declares its type. It may be
 * of a subclass, so a name is an error only where it is near one of a wrapper's.
 */
export function* unknownWrapperNames({ parameter, types, environment }: Study): Iterable<Finding> {
  const declared = types.at(['ew']).type;
  if (declared && (declared.kind !== 'bean' || declared.shape)) return;
  const reads = parameter.uses.flatMap(({ path: [first, name], location, placeholder }) => {
    if (first !== 'ew' || name === undefined) return [];
    const { isRefused } = tryName(BLANK, undefined, name, placeholder ? 'reflector' : 'ognl', environment.members);
    const likely = isRefused ? didYouMean(name.replace(/^get(?=[A-Z])/, ''), propertyNamesOfInstance(BLANK)) : '';
    return { name, location, isRefused, likely };
  });
  if (reads.every(({ isRefused, likely }) => isRefused && !likely)) return;
  const refused = reads.filter(({ isRefused }) => isRefused);
  for (const [read] of groupBy(refused, ({ name, location }) => `${location.file}:${location.line} ${name}`).values()) {
    const { name, location, likely } = read!;
    const found = finding('unknown-property', location, `A wrapper has no property "${name}".${likely}`);
    yield likely ? found : { ...found, severity: 'warning', fix: 'Correct the name, unless a subclass has it.' };
  }
}
