import type { Class } from '../../base/support/values';

/** One of the library's own classes that statements read, such as a wrapper or a page. */
export interface CompleteClass {
  /** As messages call an instance. */
  readonly label: string;
  /** The methods, besides getters, that OGNL may reach by name. Any other would change the object. */
  readonly readableMethods?: readonly string[];
  /** What Java's class has and this one lacks. With it, a subclass too refuses these, and whatever is near a known name. */
  readonly javaOnly?: readonly string[];
}

export interface Ancestry {
  readonly about: CompleteClass;
  readonly prototype: object;
  /** The object's own class has no optional property either. */
  readonly isWhole: boolean;
}

const classes = new WeakMap<object, CompleteClass>();

/** Says that instances have no optional property, so that a name which one lacks is a mistake. */
export function declareComplete(
  types: readonly (abstract new (...args: never[]) => object)[],
  about: CompleteClass,
): void {
  for (const type of types) classes.set(type.prototype as object, about);
}

/**
 * The nearest such class of an object. A subclass of the application's may have a field that is not there until it is
 * set, unless the subclass says `static readonly complete = true`.
 */
export function completeClassOf(holder: object): Ancestry | undefined {
  const own = Reflect.getPrototypeOf(holder);
  for (let level = own; level; level = Reflect.getPrototypeOf(level)) {
    const about = classes.get(level);
    if (about) return { about, prototype: level, isWhole: level === own || saysComplete(own!.constructor as Class) };
  }
  return undefined;
}

const saysComplete = (type: Class): boolean => Reflect.getOwnPropertyDescriptor(type, 'complete')?.value === true;
