import { EventEmitter } from 'node:events';
import { types } from 'node:util';
import { BindingError } from '../../../base/errors';
import { versionBeforeMiss } from '../../../base/support/missed-versions';
import { isArray, isPlainObject } from '../../../base/support/values';
import { NamedArguments } from '../../../mapping/dynamic-sql/named-arguments';
import { pendingLoadsOf } from '../../../mapping/results/lazy';
import { declarePropertyTypes, propertyTypesOf } from '../../../mapping/types/property-types';
import { classOf, traitsOf, type ClassTraits } from '../../cache/copy/class-traits';

/** No statement reads deeper, and a parameter may lead to half of the application. */
const MAX_DEPTH = 12;
const PLAIN: ClassTraits = { construct: false, accessors: [] };

/** The method of an object that copies itself, given a way to copy what it holds. Nothing is given back to it. */
export const COPY_ITSELF = Symbol('copyItself');

type Members = Map<unknown, unknown>;
type SelfCopying = { [COPY_ITSELF](copy: (member: unknown) => unknown): object };

/**
 * A caller may change its parameter while the call is queued, so a call that reads it later uses this copy. What
 * plugins and keys set on the copy is written back to the caller's objects. An object with hidden state is used as it
 * is.
 */
export class ParameterCopy {
  readonly value: unknown;
  readonly #copies = new Map<object, object>();
  /** For each copy, its original, and their members when the two were last in step. */
  readonly #origins = new Map<unknown, { readonly original: object; agreed: Members }>();
  /** The objects that could not be copied. */
  readonly #uncopied: object[] = [];

  constructor(parameter: unknown) {
    this.value = this.#copy(parameter, 0);
  }

  readonly originalOf = (value: unknown): unknown => this.#origins.get(value)?.original ?? value;

  giveBack(): void {
    for (const [copy, origin] of this.#origins) {
      const { original, agreed } = origin;
      const members = (origin.agreed = membersOf(copy as object));
      for (const [key, value] of members) {
        if (!agreed.has(key) || !Object.is(agreed.get(key), value)) setMember(original, key, this.originalOf(value));
      }
    }
  }

  /**
   * Records the plain values of the objects that could not be copied. Gives a function that throws if one has changed.
   */
  watchUncopied(): () => void {
    const watched = this.#uncopied.map((object) => ({ object, before: plainValuesOf(object) }));
    return () => {
      for (const { object, before } of watched) {
        for (const [name, value] of plainValuesOf(object)) {
          if (Object.is(before.get(name), value)) continue;
          throw new BindingError(
            `"${name}" of the parameter changed while the call waited for its turn, and its object can't be copied. ` +
              'Await the call before you change it, or pass a plain object.',
          );
        }
      }
    };
  }

  #copy(value: unknown, depth: number): unknown {
    if (typeof value !== 'object' || value === null || depth > MAX_DEPTH) return value;
    const known = this.#copies.get(value);
    if (known) return known;
    const deeper = (member: unknown): unknown => this.#copy(member, depth + 1);
    if (!types.isProxy(value) && COPY_ITSELF in value) {
      const own = (value as SelfCopying)[COPY_ITSELF](deeper);
      this.#copies.set(value, own);
      return own;
    }
    const copy = types.isProxy(value) ? undefined : blankFor(value);
    if (!copy) {
      if (!(value instanceof EventEmitter)) this.#uncopied.push(value);
      return value;
    }
    this.#copies.set(value, copy);
    if (types.isSet(value)) for (const item of value) (copy as Set<unknown>).add(deeper(item));
    else if (types.isMap(value)) for (const [key, item] of value) setMember(copy, key, deeper(item));
    else if (isArray(value)) for (const item of value) (copy as unknown[]).push(deeper(item));
    else if (!types.isUint8Array(value)) copyProperties(value, copy, deeper);
    if (copy instanceof NamedArguments) copy.positional.push(...(value as NamedArguments).positional.map(deeper));
    const declared = propertyTypesOf(value);
    if (declared) declarePropertyTypes(copy, declared);
    if (!Object.isExtensible(value)) Object.preventExtensions(copy);
    this.#origins.set(copy, { original: value, agreed: membersOf(copy) });
    return copy;
  }
}

/** An empty object of the same kind. Undefined where a copy would not behave like the original. */
function blankFor(value: object): object | undefined {
  const prototype = Reflect.getPrototypeOf(value);
  if (types.isDate(value)) return Object.setPrototypeOf(new Date(value.getTime()), prototype) as Date;
  if (types.isUint8Array(value)) return Buffer.from(value);
  if (value instanceof NamedArguments) return new NamedArguments([]);
  if (isArray(value) || types.isMap(value) || types.isSet(value)) {
    if (!isPlainObject(prototype)) return undefined;
    return isArray(value) ? [] : types.isMap(value) ? new Map() : new Set();
  }
  const traits = value instanceof EventEmitter ? undefined : traitsFor(value);
  if (!traits?.construct) return traits && (Object.create(prototype) as object);
  const blank: object = new (classOf(prototype!))();
  return ownKeysOf(value).every((name) => canTake(blank, name)) ? blank : undefined;
}

/** A constructor may freeze its object, or fix a property. */
function canTake(blank: object, name: PropertyKey): boolean {
  const property = Reflect.getOwnPropertyDescriptor(blank, name);
  return property ? property.configurable === true || property.writable === true : Object.isExtensible(blank);
}

function traitsFor(value: object): ClassTraits | undefined {
  try {
    return isPlainObject(value) || types.isDate(value) ? PLAIN : traitsOf(Reflect.getPrototypeOf(value)!);
  } catch {
    // Its class can't be copied, so the object itself is used, and watched for changes.
    return undefined;
  }
}

function copyProperties(original: object, copy: object, deeper: (member: unknown) => unknown): void {
  const lazy = pendingLoadsOf(original);
  for (const name of traitsFor(original)!.accessors) Reflect.set(copy, name, deeper(Reflect.get(original, name)));
  for (const name of ownKeysOf(original)) {
    let property = Reflect.getOwnPropertyDescriptor(original, name)!;
    const version = property.get && versionBeforeMiss(original, name);
    if (version !== undefined) property = { value: version, writable: true, enumerable: true, configurable: true };
    if ('value' in property) property.value = deeper(property.value);
    else if (typeof name === 'string' && lazy?.has(name)) property.get = (): unknown => Reflect.get(original, name);
    // An assignment is several times as quick, where it does the same.
    if (property.writable && property.enumerable && property.configurable && !(name in copy))
      (copy as Record<PropertyKey, unknown>)[name] = property.value;
    else Reflect.defineProperty(copy, name, property);
  }
}

/** The strings, numbers, times and the like in an object's properties and getters. */
function plainValuesOf(object: object): Map<string, unknown> {
  const values = new Map<string, unknown>();
  const lazy = pendingLoadsOf(object);
  for (let holder: object | null = object; holder; holder = Reflect.getPrototypeOf(holder)) {
    for (const name of Object.getOwnPropertyNames(holder)) {
      try {
        const value: unknown = lazy?.has(name) ? undefined : Reflect.get(object, name);
        if (types.isDate(value)) values.set(name, value.getTime());
        else if (Object(value) !== value) values.set(name, value);
      } catch {
        // If the statement reads it, the error shows then.
      }
    }
  }
  return values;
}

/** The entries of a Map, and the data properties of an object. */
function membersOf(holder: object): Members {
  if (types.isMap(holder)) return new Map(holder);
  const members: Members = new Map();
  if (types.isUint8Array(holder) || types.isSet(holder)) return members;
  if (isArray(holder)) return new Map<unknown, unknown>(holder.entries()).set('length', holder.length);
  for (const name of traitsFor(holder)!.accessors) members.set(name, Reflect.get(holder, name));
  for (const name of ownKeysOf(holder)) {
    const property = Reflect.getOwnPropertyDescriptor(holder, name)!;
    if ('value' in property) members.set(name, property.value);
  }
  return members;
}

/** As `Reflect.ownKeys`, which takes three times as long. */
function ownKeysOf(object: object): (string | symbol)[] {
  const symbols = Object.getOwnPropertySymbols(object);
  const names = Object.getOwnPropertyNames(object);
  return symbols.length === 0 ? names : [...names, ...symbols];
}

function setMember(holder: object, key: unknown, value: unknown): void {
  if (types.isMap(holder)) holder.set(key, value);
  else Reflect.set(holder, key as PropertyKey, value);
}
