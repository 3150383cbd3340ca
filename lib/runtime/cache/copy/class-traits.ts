import { CacheError } from '../../../base/errors';
import type { Class } from '../../../base/support/values';

/** What it takes to copy the instances of a class. */
export interface ClassTraits {
  /** The class has private members, which only its constructor can add. */
  readonly construct: boolean;
  /** The getter and setter pairs through which the private fields are copied. */
  readonly accessors: readonly string[];
}

// No reflection shows private members, so they are looked for in the class's source.
const PRIVATE_MEMBER = /\.#([\p{ID_Continue}$]+)/gu;
const OUT_OF_REACH = /\{\s*\[native code\]\s*\}\s*$|_classPrivateField|__privateGet|\.get\(this\)/;

const known = new WeakMap<object, ClassTraits>();
const blanks = new WeakMap<object, object>();

export function traitsOf(prototype: object): ClassTraits {
  let traits = known.get(prototype);
  if (!traits) known.set(prototype, (traits = inspect(prototype)));
  return traits;
}

export function classOf(prototype: object): Class {
  return prototype.constructor as Class;
}

/** Whether every new instance gets this property by itself, as with an arrow function in a field. */
export function constructorDefines(prototype: object, name: string | symbol): boolean {
  return classOf(prototype).length === 0 && Object.hasOwn(blankOf(prototype), name);
}

export function cannotCopy(prototype: object | null, reason: string): CacheError {
  const name = (prototype && classOf(prototype)?.name) || 'Object';
  return new CacheError(`an instance of ${name} can't be copied: ${reason}`);
}

function inspect(prototype: object): ClassTraits {
  const fields = new Set<string>();
  const pairs = new Set<string>();
  let construct = false;
  for (const level of chainOf(prototype)) {
    const source = Object.hasOwn(level, 'constructor') ? Function.prototype.toString.call(classOf(level)) : '';
    if (OUT_OF_REACH.test(source)) throw cannotCopy(prototype, 'its state is not in its properties');
    for (const [, name = ''] of source.matchAll(PRIVATE_MEMBER)) {
      construct = true;
      if (!declaresMethod(source, name)) fields.add(name.replace(/^_/, ''));
    }
    for (const [name, property] of Object.entries(Object.getOwnPropertyDescriptors(level))) {
      if (typeof property.get === 'function' && typeof property.set === 'function') pairs.add(name);
    }
  }
  const closed = [...fields].find((name) => !pairs.has(name));
  if (closed !== undefined) throw cannotCopy(prototype, `#${closed} has no getter and setter named ${closed}`);
  if (construct) blankOf(prototype);
  return { construct, accessors: [...fields] };
}

function declaresMethod(source: string, name: string): boolean {
  return new RegExp(`(?<!\\.)#${name.replaceAll('$', '\\$')}\\s*\\(`).test(source);
}

/** The prototypes below Object.prototype, of whichever realm. */
function* chainOf(prototype: object): Generator<object> {
  for (let level = prototype, above; (above = Reflect.getPrototypeOf(level)); level = above) yield level;
}

function blankOf(prototype: object): object {
  let blank = blanks.get(prototype);
  try {
    blank ??= new (classOf(prototype))();
  } catch {
    throw cannotCopy(prototype, 'its constructor fails without arguments');
  }
  blanks.set(prototype, blank);
  return blank;
}
