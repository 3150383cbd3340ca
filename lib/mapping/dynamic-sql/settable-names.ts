import { types } from 'node:util';
import { BindingError, type SourceLocation } from '../../base/errors';
import { heldValue } from '../../base/support/properties';
import { isCollection, isScalar } from '../../base/support/values';
import { isCollectionType, type JavaType } from '../../jvm/types/java-type';
import type { TypeSystem } from '../types/type-system';
import { DeclaredTypes, type ParameterTypes } from './declared-types';
import { NamedArguments } from './named-arguments';
import { allNodes, expressionsOf } from './nodes';
import { parameterClassOf } from './parameter-class';
import { parsePath } from './property-path';
import { placeOfPlaceholder } from './read-nodes';
import { SqlTemplate, type SqlSource } from './template';

/** Throws where a class on the way lacks a name of the path. An object that is missing would be made. */
export function checkSettable(start: unknown, startType: JavaType | undefined, path: string, system: TypeSystem): void {
  let [holder, type] = [start, startType];
  for (const { name } of parsePath(path)) {
    if (isScalar(holder) || isCollection(holder) || types.isMap(holder)) return;
    const object = holder as object;
    system.members.find(object, type, name, 'setter');
    type = system.types.propertyType(system.types.typeOfInstance(object) ?? type, name);
    holder = heldValue(object, name) ?? {};
  }
}

/** Whether a statement reads this path. A value that is set only for it to read does no harm, whatever its name. */
export function readsPath(source: SqlSource, path: string): boolean {
  if (!(source instanceof SqlTemplate)) return true;
  return (
    placeOfPlaceholder(source.nodes, path) !== undefined ||
    allNodes(source.nodes).some((node) =>
      expressionsOf(node).some(({ text }) => text.split(/[^\p{L}\p{N}_$.]+/u).includes(path)),
    )
  );
}

/** Checks a `keyProperty` against the objects that will take its values, in each of which the key is at `path`. */
export type KeyNameCheck = (parameter: unknown, property: string, objects: readonly unknown[], path: string) => void;

export function keyNameCheck(declared: ParameterTypes, location: SourceLocation, system: TypeSystem): KeyNameCheck {
  const declaredTypes = new DeclaredTypes(declared, undefined, system.types);
  const parameterClass = parameterClassOf(declared);
  const typeOfArgument = (holder: object, name: string): JavaType | undefined => {
    const type = declaredTypes.ofOwnMember(holder, name) ?? declaredTypes.ofName(name);
    return isCollectionType(type) ? type.element : type;
  };
  const check: KeyNameCheck = (parameter, property, objects, path) => {
    const holder = parameter as object;
    const [first = '', ...rest] = property.split('.');
    if (objects[0] !== parameter) {
      const [only = ''] = types.isMap(holder) ? (holder.keys() as Iterable<string>) : Object.keys(holder);
      const type = typeOfArgument(holder, path === property ? only : first);
      for (const object of objects) checkSettable(object, type, path, system);
    } else if (rest.length > 0 && (holder instanceof NamedArguments || (!parameterClass && !types.isMap(holder)))) {
      // Java's map of arguments takes any new name, but must have one that is gone through.
      const name = parsePath(first)[0]!.name;
      const argument = holder instanceof NamedArguments ? holder.get(name) : heldValue(holder, name);
      checkSettable(argument, typeOfArgument(holder, name), rest.join('.'), system);
    } else checkSettable(parameter, parameterClass, path, system);
  };
  return (parameter, property, objects, path) => {
    try {
      check(parameter, property, objects, path);
    } catch (error) {
      if (!(error instanceof BindingError)) throw error;
      throw new BindingError(`keyProperty="${property}": ${error.message}`, { location });
    }
  };
}
