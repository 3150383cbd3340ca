import { BindingError } from '../../base/errors';
import type { Class } from '../../base/support/values';
import { ownDeclarationOf, ownMethodsOf, type MethodDeclaration } from './declarations';

/** A mapper class with all that it inherits. */
export interface MapperClass {
  /** The class that carries `@Mapper`. */
  readonly owner: Class;
  /** Its own, then those of the mappers that it extends. */
  readonly namespaces: readonly [string, ...string[]];
  readonly methods: ReadonlyMap<string, MethodDeclaration>;
}

const known = new WeakMap<Class, MapperClass>();

export function mapperClassOf(type: Class): MapperClass {
  let found = known.get(type);
  if (!found) known.set(type, (found = describe(type)));
  return found;
}

export function isMapperClass(type: unknown): boolean {
  return lineOf(type).some((each) => ownDeclarationOf(each).mapper);
}

function lineOf(type: unknown): Class[] {
  return typeof type === 'function' && type.prototype ? [type as Class, ...lineOf(Object.getPrototypeOf(type))] : [];
}

function describe(type: Class): MapperClass {
  const line = lineOf(type);
  const owner = line.find((each) => ownDeclarationOf(each).mapper || ownMethodsOf(each).size > 0);
  const [namespace, ...inherited] = line.flatMap((each) => ownDeclarationOf(each).mapper?.namespace ?? []);
  if (!owner || namespace === undefined || !ownDeclarationOf(owner).mapper) {
    throw new BindingError(`The class ${(owner ?? type).name} is not a mapper. Give it @Mapper('its.Namespace').`);
  }
  const methods = new Map<string, MethodDeclaration>();
  for (const each of line.reverse()) {
    for (const name of Object.getOwnPropertyNames(each.prototype)) methods.delete(name);
    for (const [name, method] of ownMethodsOf(each)) methods.set(name, method);
  }
  return { owner, namespaces: [namespace, ...inherited], methods };
}
