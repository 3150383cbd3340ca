import { LIBRARY, takes } from '../../../jvm/library';
import { Constant } from '../../../jvm/values/boxes';
import { callOverload, chooseOverload, readField } from '../methods/overloads';

export type StaticMethod = (...args: unknown[]) => unknown;

const itemOrderers = new WeakSet<StaticMethod>();

/** Whether a method compares a collection's items, and so needs them as Java's values. */
export const ordersItems = (method: StaticMethod): boolean => itemOrderers.has(method);

/** A static method of the library, or under the name `new` a constructor. None reaches outside the expression. */
export function libraryMethod(className: string, name: string, argumentCount: number): StaticMethod | undefined {
  const all = LIBRARY.get(className)?.overloads() ?? [];
  const overloads = all.filter((each) => each.isStatic && each.name === name && takes(each, argumentCount));
  if (overloads.length === 0) return undefined;
  const method: StaticMethod = (...args) => callOverload(chooseOverload(overloads, args), args);
  if (overloads.some(({ parameters }) => parameters[0]?.type.endsWith('<C>'))) itemOrderers.add(method);
  return method;
}

export function libraryField(className: string, name: string): StaticMethod | undefined {
  const fields = LIBRARY.get(className)?.fields;
  const field = fields?.get(name);
  if (!field) return undefined;
  // An enum that has methods must say which it is.
  if (field.value !== name || !className.endsWith(`.${field.type}`) || LIBRARY.get(className)!.overloads().length === 0)
    return () => readField(field);
  const constant = new Constant(name, { kind: 'enum', name: className, constants: [...fields!.keys()] });
  return () => constant;
}
