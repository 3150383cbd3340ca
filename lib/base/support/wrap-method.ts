import { types } from 'node:util';
import { defineValue } from './properties';

export type Method = (this: unknown, ...args: unknown[]) => unknown;

/** Runs work with something in force, such as a data source. */
export type Runner = <T>(work: () => T) => T;

/** What a decorator puts in force for one call of a method on `self`. */
export type Setting = (self: unknown) => Runner;

interface MetadataApi {
  getOwnMetadataKeys?(target: object): unknown[];
  getOwnMetadata(key: unknown, target: object): unknown;
  defineMetadata(key: unknown, value: unknown, target: object): void;
}

/** The settings of each decorated method, the outermost first. */
const settingsOf = new WeakMap<object, readonly Setting[]>();
const NOT_COPIED: readonly PropertyKey[] = ['prototype', 'arguments', 'caller'];

/**
 * Gives a decorator's wrapper the name, length, properties and metadata of its method. NestJS keeps a route and its
 * guards on the function itself.
 */
export function standIn<Wrapper extends object>(method: object, wrapper: Wrapper): Wrapper {
  const api = Reflect as unknown as MetadataApi;
  for (const key of api.getOwnMetadataKeys?.(method) ?? [])
    api.defineMetadata(key, api.getOwnMetadata(key, method), wrapper);
  for (const key of Reflect.ownKeys(method).filter((each) => !NOT_COPIED.includes(each)))
    Reflect.defineProperty(wrapper, key, Reflect.getOwnPropertyDescriptor(method, key)!);
  settingsOf.set(wrapper, settingsOf.get(method) ?? []);
  return wrapper;
}

/** The method, with a setting in force while it runs. */
export function withSetting(method: Method, setting: Setting): Method {
  const wrapper = standIn(method, function (this: unknown, ...args: unknown[]): unknown {
    const run = setting(this);
    const result = run(() => Reflect.apply(method, this, args));
    return resumingIn(run, result);
  });
  settingsOf.set(wrapper, [setting, ...settingsOf.get(wrapper)!]);
  return wrapper;
}

/** Runs work with the settings that a method's decorators would give a call on `self`. */
export function withSettingsOf<T>(method: object, self: unknown, work: () => T): T {
  const settings = settingsOf.get(method) ?? [];
  return settings.reduceRight((inner, setting) => () => setting(self)(inner), work)();
}

/** A generator's body runs whenever it is asked for an item, so each of those steps goes through `run`. */
export function resumingIn<T>(run: Runner, result: T): T {
  if (!types.isGeneratorObject(result)) return result;
  for (const step of ['next', 'return', 'throw'] as const) {
    const resume = Reflect.get(result, step) as (value: unknown) => unknown;
    defineValue(result, step, (value: unknown) => run(() => resume.call(result, value)));
  }
  return result;
}
