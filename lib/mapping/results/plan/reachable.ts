import { isJoin, type ResultMap } from '../../mapper/result-map';
import type { MappingEnvironment } from '../mapping-environment';

type Maps = Pick<MappingEnvironment, 'catalog'>;

/** The result map and its discriminator's cases, and with `nested`, the result maps within them. */
export function reachableFrom(map: ResultMap, nested: boolean, { catalog }: Maps): ResultMap[] {
  const found = new Set([map]);
  for (const { mappings, discriminator } of found) {
    const inner = nested ? mappings.flatMap(({ resultMap }) => resultMap ?? []) : [];
    for (const id of [...inner, ...(discriminator?.cases.values() ?? [])]) found.add(catalog.resultMaps.get(id) ?? map);
  }
  return [...found];
}

/** Whether several rows may make one object. */
export function hasJoins(map: ResultMap, maps: Maps): boolean {
  return reachableFrom(map, false, maps).some(({ mappings }) => mappings.some(isJoin));
}

/** Whether a constructor, at any depth, takes a list of joined objects. */
export function gathersArguments(map: ResultMap, maps: Maps): boolean {
  return reachableFrom(map, true, maps).some(({ mappings }) =>
    mappings.some((each) => each.isArgument && isJoin(each) && each.into !== 'one'),
  );
}
