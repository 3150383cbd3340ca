import { Fault } from '../../../jvm/faults';
import { TimeZone } from '../../../jvm/time/time-zone';
import { withLocalTimeZone } from '../../../jvm/time/zone';
import type { EnumType } from '../../../jvm/types/java-type';
import { Constant, unbox } from '../../../jvm/values/boxes';
import type { NodeOf } from '../syntax/tree';
import { JDK_TYPE_TESTS } from './jdk-types';
import { libraryField, libraryMethod, ordersItems, type StaticMethod } from './static-class';

/** The `statics` option: for a Java class, by its full or simple name, an object or class with its static members. */
export type Statics = Readonly<Record<string, object>>;

type StaticNode = NodeOf<'static'>;

/** What a configuration adds to the classes that expressions name. */
export interface ClassContext {
  readonly timeZone: TimeZone;
  enumNamed(className: string): EnumType | undefined;
}

const NO_CONTEXT: ClassContext = { timeZone: TimeZone.local, enumNamed: () => undefined };
const CLOSED_MEMBERS = new Set(['constructor', '__proto__', 'prototype']);
const FUNCTION_OWN_MEMBERS = new Set(['name', 'length', 'arguments', 'caller']);

const qualified = (className: string): string => (className.includes('.') ? className : `java.lang.${className}`);

export const staticReference = ({ className, member }: StaticNode): string => `@${className}@${member}`;

/** Finds what stands in for the Java classes that expressions name. */
export class StaticClasses {
  readonly #statics: Statics;
  readonly #context: ClassContext;

  constructor(statics: Statics, context = NO_CONTEXT) {
    this.#statics = statics;
    this.#context = context;
  }

  /** A class's full name wins over the built-in one, and that over a simple name, which may mean another class. */
  findStatic(node: StaticNode): StaticMethod | undefined {
    const found =
      usersMember(this.#byFullName(node.className), node) ??
      builtInMember(node) ??
      usersMember(this.#bySimpleName(node.className), node);
    const type = found && this.#context.enumNamed(node.className);
    if (!found || !type || (node.args && node.member !== 'valueOf')) return found;
    return (...args) => {
      const value = found(...args);
      const isConstant =
        typeof value === 'string' && (node.args ? type.constants.includes(value) : value === node.member);
      return isConstant ? new Constant(value, type) : value;
    };
  }

  /** Java looks a class up only when it gets there, so what is missing fails only when it is evaluated. */
  static(node: StaticNode): StaticMethod {
    const method = this.findStatic(node);
    if (!method) return missing(staticReference(node), `{ '${node.className}': { ${node.member}: … } }`);
    if (!node.args || ordersItems(method)) return method;
    return (...args) => withLocalTimeZone(this.#context.timeZone, () => method(...args));
  }

  construct(className: string, argumentCount: number): StaticMethod {
    const builtIn = libraryMethod(qualified(className), 'new', argumentCount);
    const users = this.#byFullName(className) ?? (builtIn ? undefined : this.#bySimpleName(className));
    if (typeof users === 'function') return (...args): unknown => Reflect.construct(users, args.map(unbox));
    return builtIn ?? missing(`new ${className}(…)`, `{ '${className}': YourClass }`);
  }

  typeTest(className: string): StaticMethod {
    const builtIn = JDK_TYPE_TESTS.get(qualified(className));
    if (builtIn) return builtIn;
    const users = this.#byFullName(className) ?? this.#bySimpleName(className);
    if (typeof users === 'function') return (value) => value instanceof users;
    const constants = users && enumConstants(users);
    if (constants) return (value) => constants.includes(unbox(value) as string);
    return missing(`instanceof ${className}`, `{ '${className}': YourClass }`);
  }

  #byFullName(className: string): object | undefined {
    return this.#given(className) ?? this.#given(qualified(className).replaceAll('$', '.'));
  }

  #bySimpleName(className: string): object | undefined {
    return this.#given(className.split('.').at(-1)!) ?? this.#given(className.split(/[.$]/).at(-1)!);
  }

  #given(name: string): object | undefined {
    return Object.hasOwn(this.#statics, name) ? this.#statics[name] : undefined;
  }
}

function missing(what: string, example: string): StaticMethod {
  return () => {
    throw new Fault(`nothing stands in for ${what}. Add it to the statics option: ${example}.`);
  };
}

function builtInMember({ className, member, args }: StaticNode): StaticMethod | undefined {
  if (!args) return libraryField(qualified(className), member);
  return member === 'new' ? undefined : libraryMethod(qualified(className), member, args.length);
}

function usersMember(holder: object | undefined, { member, args }: StaticNode): StaticMethod | undefined {
  if (!holder) return undefined;
  if (!declares(holder, member)) return args ? enumMethod(holder, member, args.length) : undefined;
  const value: unknown = Reflect.get(holder, member);
  if (typeof value !== 'function') return args ? undefined : (): unknown => Reflect.get(holder, member);
  return args ? (...values): unknown => Reflect.apply(value, holder, values.map(unbox)) : undefined;
}

/** Whether the user wrote this member, on the holder or on what it extends. JavaScript's own don't count. */
function declares(holder: object, member: string): boolean {
  if (CLOSED_MEMBERS.has(member)) return false;
  for (let level: object | null = holder; level; level = Reflect.getPrototypeOf(level)) {
    const above = Reflect.getPrototypeOf(level);
    const isObjectPrototype = above === null && level !== holder;
    const isFunctionPrototype = typeof level === 'function' && typeof above !== 'function';
    if (isObjectPrototype || isFunctionPrototype) return false;
    const found = Object.getOwnPropertyDescriptor(level, member);
    if (found) return typeof level !== 'function' || !FUNCTION_OWN_MEMBERS.has(member) || found.writable === true;
  }
  return false;
}

/** The names in `{ NEW: 'NEW', PAID: 'PAID' }`; `undefined` for any other holder. */
function enumConstants(holder: object): string[] | undefined {
  const entries = Object.entries(holder);
  return entries.length > 0 && entries.every(([name, value]) => name === value) ? Object.keys(holder) : undefined;
}

function enumMethod(holder: object, member: string, argumentCount: number): StaticMethod | undefined {
  const constants = enumConstants(holder);
  if (constants && member === 'values' && argumentCount === 0) return () => [...constants];
  if (!constants || member !== 'valueOf' || argumentCount !== 1) return undefined;
  return (name) => {
    if (constants.includes(unbox(name) as string)) return name;
    throw new Fault(`valueOf takes one of ${constants.join(', ')}.`);
  };
}
