import { groupBy } from '../../../../base/support/group-by';
import { didYouMean } from '../../../../base/support/suggest';
import { COLLECTION_NAMES } from '../../../../mapping/dynamic-sql/named-arguments';
import { parsePath } from '../../../../mapping/dynamic-sql/property-path';
import type { Environment } from '../../../../runtime/config/create-environment';
import type { Absence } from '../../study/parameter-types';
import type { Study } from '../../study/study';
import { finding, type Finding } from '../finding';

/**
 * Finds the names that a parameter's class, or a method's `@Params`, lacks. Java reads them from whatever object it is
 * handed, so a class that lacks one is an error only where its shape is complete, or the name looks like a slip of the pen.
 */
export function* unknownProperties(study: Study): Iterable<Finding> {
  const { statement, parameter, types, environment } = study;
  const { keys, location } = statement;
  // The key of a call with several arguments, or with a list, may be named from one of those.
  const keysAreOwn = !types.named && !parameter.uses.some(({ path }) => COLLECTION_NAMES.includes(path[0] ?? ''));
  const keyUses = (keysAreOwn ? (keys?.properties ?? []) : []).map((property) => ({
    path: parsePath(property).map(({ name }) => name),
    location: keys?.select?.location ?? location,
    rules: 'setter' as const,
  }));
  const readUses = parameter.uses.map((use) => ({
    ...use,
    rules: use.placeholder ? ('reflector' as const) : ('ognl' as const),
  }));
  const uses = [...readUses, ...keyUses].filter(({ path }) => path.length > 0);
  const lacks = uses.flatMap(({ path, location, rules }) => {
    const { absent } = types.at(path, rules);
    if (!absent || (absent.isArgument ? needsNoArgument(absent, study) : isOfSubclass(absent, environment))) return [];
    if (rules !== 'setter' && keys?.before && keys.properties.includes(absent.name)) return [];
    return { ...absent, location, likely: didYouMean(absent.name, absent.known) };
  });
  const foreign = [...new Set(lacks.flatMap(({ name, likely }) => (likely ? [] : `"${name}"`)))];
  const read = new Set(uses.map(({ path }) => path.join()));
  if (types.isOnlyStated && foreign.length > Math.max(1, read.size / 2)) {
    const message = `${lacks[0]!.owner} lacks most of what ${statement.id} reads: ${foreign.join(', ')}.`;
    yield finding('stale-parameter-type', location, message, 'Correct or remove parameterType.');
    return;
  }
  const fitsOtherClass =
    types.isOnlyStated &&
    uses.some(({ path }) => types.at(path.slice(0, 1)).absent) &&
    environment.types.shapes.some(({ properties = {} }) =>
      uses.every(({ path }) => Object.hasOwn(properties, path[0]!)),
    );
  // An <if> and the #{} within it are one mistake.
  for (const [lack] of groupBy(lacks, ({ name, location }) => `${location.file}:${location.line} ${name}`).values()) {
    const { name, owner, known, isArgument, isCertain, location, likely } = lack!;
    if (isArgument) {
      const fix = `Use one of its @Params: ${known.join(', ')}.`;
      yield finding('unknown-property', location, `${owner} has no parameter "${name}".${likely}`, fix);
    } else {
      const slip = finding('unknown-property', location, `${owner} has no property "${name}".${likely}`);
      const fix =
        "If the argument is of another class, declare that one. If not, correct the name or the type's shape.";
      yield (likely || isCertain) && !fitsOtherClass ? slip : { ...slip, severity: 'warning', fix };
    }
  }
}

/** Java keeps a method's arguments in a map. A `<selectKey>` or an OUT value may add to it, and a test may ask it. */
function needsNoArgument({ name }: Absence, { statement: { keys }, parameter }: Study): boolean {
  const own = parameter.uses.filter(({ path }) => path[0] === name);
  return (
    (keys?.before === true && keys.properties.includes(name)) ||
    own.every(({ placeholder }) => placeholder?.mode === 'OUT') ||
    parameter.expressions.some(({ expression }) =>
      [...expression.text.matchAll(/_parameter\.containsKey\(\s*['"](.+?)['"]/g)].some(([, key]) => key === name),
    )
  );
}

/** A shape lists what its class inherits too, so a subclass is one that has all of another's properties. */
function isOfSubclass({ name, known, isCertain }: Absence, { types }: Environment): boolean {
  return (
    !isCertain &&
    types.shapes.some(({ properties = {} }) => [name, ...known].every((each) => Object.hasOwn(properties, each)))
  );
}
