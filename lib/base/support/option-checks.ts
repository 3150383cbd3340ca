import { BindingError, ConfigurationError } from '../errors';
import { didYouMean } from './suggest';
import { describeValue, isArray, isObject, isPlainObject } from './values';

/** Says what is wrong with the value at a path of the options. Plain JavaScript has no compiler to do that. */
export type Check = (value: unknown, path: string) => string[];

export function check(expected: string, test: (value: unknown) => boolean): Check {
  return (value, path) => (test(value) ? [] : [`${path} takes ${expected}.`]);
}

/** As `check`, in the words that suit a bound or a form better than a kind. */
export function mustBe(expected: string, test: (value: unknown) => boolean): Check {
  return (value, path) => (test(value) ? [] : [`${path} must be ${expected}.`]);
}

export const anything: Check = () => [];
export const text = check('a string', (value) => typeof value === 'string');
export const flag = check('true or false', (value) => typeof value === 'boolean');
export const callback = check('a function', (value) => typeof value === 'function');
export const plainObject = check('an object', isPlainObject);
export const wholeNumber = check('a whole number', Number.isSafeInteger);
export const positiveNumber = mustBe(
  'a whole number, 1 or more',
  (value) => Number.isSafeInteger(value) && (value as number) >= 1,
);
export const textOrNumber = check('a string or a number', (value) => ['string', 'number'].includes(typeof value));
export const texts = check(
  'an array of strings',
  (value) => isArray(value) && value.every((item) => typeof item === 'string'),
);

export function oneOf(...choices: readonly string[]): Check {
  return check(`one of ${choices.join(', ')}`, (value) => choices.includes(value as string));
}

/** Takes any value of this kind as it is, and checks the others. */
export function orElse(kind: 'boolean' | 'function', other: Check): Check {
  return (value, path) => (typeof value === kind ? [] : other(value, path));
}

/** An object with some of these keys, and no other. */
export function objectWith<T>(checks: Record<keyof T & string, Check>): Check {
  return recordOf((item, path) => optionFaults(checks, path.slice(path.lastIndexOf('.') + 1), item, path));
}

export function recordOf(each: Check): Check {
  return (value, path) =>
    isPlainObject(value)
      ? Object.entries(value).flatMap(([key, item]) => (item === undefined ? [] : each(item, `${path}.${key}`)))
      : [`${path} takes an object.`];
}

/** What is wrong with one option's name or value. `undefined` stands for no value. */
export function optionFaults(
  checks: Record<string, Check>,
  name: string,
  value: unknown,
  path: string,
  label = path,
): string[] {
  if (!Object.hasOwn(checks, name)) return [unknownOption(name, Object.keys(checks), label)];
  return value === undefined ? [] : checks[name]!(value, path);
}

/** What is wrong with each of the options that `owner`, a function, was given. */
export function faultsOf(
  options: object,
  checks: Record<string, Check>,
  owner: string,
  pathOf: (name: string) => string,
): string[] {
  return Object.entries(options).flatMap(([name, value]) =>
    optionFaults(checks, name, value, pathOf(name), `"${name}" for ${owner}`),
  );
}

export function unknownOption(name: string, names: readonly string[], label: string): string {
  return `There is no option ${label}.${didYouMean(name, names) || ` There are: ${names.join(', ')}.`}`;
}

/** Throws one error with all that the checks have found. */
export function refuseFaults(faults: readonly string[]): void {
  if (faults.length > 0) throw new ConfigurationError(faults.map((message) => ({ rule: 'invalid-option', message })));
}

/** Refuses unknown option names. It runs for each call, so it allocates nothing unless it throws. */
export function checkOptionNames(what: string, options: unknown, names: readonly string[]): void {
  if (!isObject(options))
    throw new BindingError(`The options of ${what} must be an object, not ${describeValue(options)}.`);
  for (const name in options) {
    if (!names.includes(name)) throw new BindingError(unknownOption(name, names, `"${name}" for ${what}`));
  }
}

export function checkChoice(name: string, value: unknown, choices: readonly unknown[]): void {
  if (value !== undefined && !choices.includes(value))
    throw new BindingError(`${name} must be one of ${choices.join(', ')}.`);
}
