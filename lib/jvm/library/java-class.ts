import { isArray } from '../../base/support/values';
import { Fault, nullArgument, Refusal } from '../faults';
import { Box } from '../values/box';
import { integer, type TextBox } from '../values/boxes';
import { itemsOf } from '../values/collections';
import type { Decimal } from '../values/decimal';
import { describe, isCollection, kindOf } from '../values/kinds';
import type { Moment } from '../values/temporals';
import { readArgument } from './arguments';
import { isPrimitive, parameterAt, readSignatures, takes, type Signature, type Slot } from './signature';

// Each method of Java's libraries is one `method` of a `javaClass`. Expressions find it by its signature, and
// `batisjs migrate` writes calls of it. Both convert the arguments by that signature, and run the same code.

/** A Java reference. A missing property counts as null. */
export type Maybe<T> = T | null | undefined;

/** A value of a method's code, as translated code holds it. A long is typed `number`, and is a bigint past 2^53. */
type Plain<T> = T extends Decimal | TextBox ? string : T extends Moment ? Date : T extends bigint ? number : T;
type Given<T> = Maybe<T extends bigint ? number | bigint : Plain<T>>;

/** A method of a library's class. An instance method's code takes the object first. */
export interface Overload extends Signature {
  /** The simple name of its class. */
  readonly owner: string;
  /** Its name in the class's object. */
  readonly key: string;
  readonly run: (...args: unknown[]) => unknown;
  /** For translated code, where JavaScript's own way is that very code. See the translator's `Writer`. */
  readonly inline: string | undefined;
}

export interface StaticField {
  readonly type: string;
  readonly value: unknown;
}

export interface JavaClass {
  /** The full names of the classes that have these members. */
  readonly names: readonly string[];
  readonly fields: ReadonlyMap<string, StaticField>;
  overloads(): readonly Overload[];
}

class Method {
  constructor(
    readonly signatures: string,
    readonly run: Overload['run'],
    readonly inline: string | undefined,
  ) {}
}

/**
 * `signatures` has a `;` between overloads, and a name only where Java's is not the member's. `run` gets a long as a
 * bigint, and a decimal or a time as its box.
 */
export function method<A extends unknown[], R>(
  signatures: string,
  run: (...args: A) => R,
  inline?: string,
): (...args: { [K in keyof A]: Given<A[K]> }) => Plain<R> {
  return new Method(signatures, run as Overload['run'], inline) as never;
}

/** As `method`, for code with type parameters, which `method` would lose. */
export function generic<F>(signatures: string, run: F, inline?: string): F {
  return new Method(signatures, run as unknown as Overload['run'], inline) as never;
}

/** Static fields of one type, by name. */
export const fields = (type: string, values: Readonly<Record<string, unknown>>): [string, StaticField][] =>
  Object.entries(values).map(([name, value]) => [name, { type, value }]);

/** An enum's constants, each of which is its name. */
export const constants = (type: string, names: readonly string[]): [string, StaticField][] =>
  names.map((name) => [name, { type, value: name }]);

const described = new WeakMap<object, JavaClass>();

export const describeClass = (members: object): JavaClass => described.get(members)!;

/** The functions that translated code calls. `names` has spaces between classes that share them. */
export function javaClass<T extends object>(
  names: string,
  members: T,
  ...statics: [string, StaticField][][]
): Readonly<T> {
  const list = names.split(/\s+/);
  const owner = list[0]!.replace(/.*\./, '');
  const methods = Object.entries(members).flatMap(([key, member]) => {
    if (!(member instanceof Method)) return [];
    let read: Overload[] | undefined;
    const { run, inline } = member;
    const overloads = (): Overload[] =>
      (read ??= member.signatures
        .split(';')
        .flatMap((text) => readSignatures(text.trim(), key))
        .map((signature) => ({ ...signature, owner, key, run, inline })));
    return [{ key, overloads }];
  });
  const functions = methods.map(({ key, overloads }) => [key, (...args: unknown[]) => callPlainly(overloads(), args)]);
  const made = { ...members, ...Object.fromEntries(functions) } as T;
  const overloads = (): Overload[] => methods.flatMap((each) => each.overloads());
  described.set(made, { names: list, fields: new Map(statics.flat()), overloads });
  return made;
}

const slotOf = (overload: Overload, at: number): Slot =>
  overload.isStatic ? parameterAt(overload, at) : at === 0 ? SELF : parameterAt(overload, at - 1);

/** Runs the code. For an instance method, `values` starts with the object. */
export function invoke(overload: Overload, values: readonly unknown[]): unknown {
  return overload.run(...values.map((value, at) => readArgument(value ?? null, slotOf(overload, at), overload.owner)));
}

const SELF = { type: 'S', isNullable: false };

function callPlainly(overloads: readonly Overload[], values: readonly unknown[]): unknown {
  const fits = (each: Overload): boolean => takes(each, values.length - (each.isStatic ? 0 : 1));
  const overload = overloads.find(fits) ?? overloads.at(-1)!;
  try {
    for (const [at, value] of values.entries()) {
      const { type } = slotOf(overload, at);
      if ((value ?? null) === null && isPrimitive(type)) throw nullArgument();
      if (typeof value === 'object' && /Text|Formatted|Item/.test(type)) checkHasNoCode(value);
    }
    const result = invoke(overload, values);
    return result instanceof Box ? result.plain : typeof result === 'bigint' ? integer(result) : result;
  } catch (error) {
    if (error instanceof Fault) error.message = `${overload.owner}.${overload.name}: ${error.message}`;
    throw error;
  }
}

/** A bean's `toString` and `equals` are Java code, which a plain object lacks. */
function checkHasNoCode(value: unknown): void {
  const kind = kindOf(value);
  if (isCollection(kind)) for (const item of isArray(value) ? value : itemsOf(value)) checkHasNoCode(item);
  else if (kind === 'record' || kind === 'map')
    throw new Refusal(`Java's text and equality of ${describe(value)} depend on its class. Use its id or its text.`);
}
