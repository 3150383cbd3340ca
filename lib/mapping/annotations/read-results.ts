import type { SourceLocation } from '../../base/errors';
import type { MappingDefinition, ResultMapDefinition } from '../mapper/definitions';
import type { MethodDeclaration } from './declarations';
import type { ArgSpec, ResultSpec } from './specs';

type NamedResultMap = ResultMapDefinition & { readonly id: string };

/** The method's own result map, then one for each of its discriminator's cases. */
export function readResultMaps(name: string, method: MethodDeclaration): NamedResultMap[] {
  const { results, constructorArgs, discriminator, resultType: type, location } = method;
  if (!results && !constructorArgs && !discriminator) return [];
  const id = results?.id ?? `${name}-results`;
  const cases = (discriminator?.cases ?? []).map((each, i) => ({
    id: `${id}-case${i + 1}`,
    type: each.type ?? type,
    extends: id,
    autoMapping: results?.autoMapping,
    mappings: readMappings(each.constructArgs, each.results, location),
    location,
  }));
  const own = {
    id,
    type,
    autoMapping: results?.autoMapping,
    mappings: readMappings(constructorArgs, results?.mappings, location),
    discriminator: discriminator && {
      ...discriminator,
      cases: discriminator.cases.map(({ value }, i) => ({ value: String(value), resultMap: cases[i]!.id, location })),
      location,
    },
    location,
  };
  return [own, ...cases];
}

function readMappings(
  args: readonly ArgSpec[] = [],
  results: readonly ResultSpec[] = [],
  location: SourceLocation,
): MappingDefinition[] {
  return [
    ...args.map(({ id, name, ...rest }): MappingDefinition => ({
      ...rest,
      kind: 'argument',
      isId: id,
      property: name,
      location,
    })),
    ...results.map(({ id, one, many, ...rest }): MappingDefinition => {
      const kind = many ? 'collection' : one ? 'association' : 'result';
      return { ...rest, ...one, ...many, kind, isId: id, location };
    }),
  ];
}
