import { ConfigurationError } from '../../errors';
import { didYouMean } from '../../support/suggest';
import { isArray, isPlainObject } from '../../support/values';

/** Says what is wrong with the value at a path of the options. Plain JavaScript has no compiler to do that. */
export type Check = (value: unknown, path: string) => string[];

export function check(expected: string, test: (value: unknown) => boolean): Check {
  return (value, path) => (test(value) ? [] : [`${path} takes ${expected}.`]);
}

export const text = check('a string', (value) => typeof value === 'string');
export const flag = check('true or false', (value) => typeof value === 'boolean');
export const callback = check('a function', (value) => typeof value === 'function');
export const wholeNumber = check('a whole number', Number.isSafeInteger);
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
  const known: Record<string, Check> = checks;
  return recordOf((item, path) => {
    const key = path.slice(path.lastIndexOf('.') + 1);
    if (Object.hasOwn(known, key)) return known[key]!(item, path);
    return [`There is no option ${path}.${didYouMean(key, Object.keys(known))}`];
  });
}

export function recordOf(each: Check): Check {
  return (value, path) =>
    isPlainObject(value)
      ? Object.entries(value).flatMap(([key, item]) => (item === undefined ? [] : each(item, `${path}.${key}`)))
      : [`${path} takes an object.`];
}

/** Throws one error with all that the checks have found. */
export function refuseFaults(faults: readonly string[]): void {
  if (faults.length > 0) throw new ConfigurationError(faults.map((message) => ({ rule: 'invalid-option', message })));
}

export const idType = oneOf('AUTO', 'NONE', 'INPUT', 'ASSIGN_ID', 'ASSIGN_UUID');
export const strategy = oneOf('DEFAULT', 'NOT_NULL', 'NOT_EMPTY', 'ALWAYS', 'IGNORED', 'NEVER');
