import { isCollection, isObject } from '../../../base/support/values';
import type { TypeReference } from '../../../jvm/types/java-type';
import type { ParamSpec, ReturnKind } from '../../../mapping/annotations';
import { COLLECTION_NAMES, NamedArguments } from '../../../mapping/dynamic-sql/named-arguments';
import { declarePropertyTypes } from '../../../mapping/types/property-types';

/** What `@Returns`, `@Params` and `@MapKey` would say of one method of a namespace's mapper. */
export interface MapperMethod {
  readonly returns?: ReturnKind | undefined;
  readonly params?: readonly ParamSpec[] | undefined;
  readonly mapKey?: string | undefined;
}

/** What decorators would say, by statement id. */
export type MapperMethods = Readonly<Record<string, ReturnKind | MapperMethod>>;

/** A mapper with no class: a method for each statement of its namespace. */
export type NamespaceMapper = Readonly<Record<string, (...args: unknown[]) => Promise<unknown>>>;

export const nameOf = (param: ParamSpec | undefined): string | undefined =>
  isObject(param) ? param.name : (param ?? undefined);

const typeOf = (param: ParamSpec | undefined): TypeReference | undefined => (isObject(param) ? param.type : undefined);

/** The declared type of an argument that is the parameter itself. */
export function loneArgumentType(params: readonly ParamSpec[]): TypeReference | undefined {
  return params.length === 1 && nameOf(params[0]) === undefined ? typeOf(params[0]) : undefined;
}

/** One unnamed argument is the parameter itself. Otherwise each is known by its name and its position. */
export function packArguments(args: unknown[], params: readonly ParamSpec[], useActualParamName: boolean): unknown {
  if (args.length <= 1 && params.length <= 1 && nameOf(params[0]) === undefined) return args[0];
  const positional = Array.from({ length: Math.max(args.length, params.length) }, (_, i) => args[i] ?? null);
  const named = new NamedArguments(positional);
  let types: Map<string, TypeReference> | undefined;
  const offer = (name: string | undefined, position: number): void => {
    if (name === undefined || named.has(name)) return;
    named.set(name, positional[position]);
    const type = typeOf(params[position]);
    if (type !== undefined) (types ??= new Map()).set(name, type);
  };
  params.forEach((param, i) => offer(nameOf(param), i));
  positional.forEach((_, i) => {
    offer(`param${i + 1}`, i);
    offer(`arg${i}`, i);
    if (!useActualParamName) offer(String(i), i);
  });
  if (positional.length === 1 && isCollection(positional[0])) for (const name of COLLECTION_NAMES) offer(name, 0);
  return types ? declarePropertyTypes(named, types) : named;
}
