import { BatisError } from '../../base/errors';
import { LimitFault, Refusal, type Fault } from '../../jvm/faults';

/** What each of Java's exceptions that a translated `catch` may name, or that it must tell from those, extends. */
export const EXCEPTION_PARENTS: ReadonlyMap<string, string> = new Map(
  Object.entries({
    Exception: 'Throwable',
    RuntimeException: 'Exception',
    IOException: 'Exception',
    SQLException: 'Exception',
    ParseException: 'Exception',
    ArithmeticException: 'RuntimeException',
    IllegalArgumentException: 'RuntimeException',
    NumberFormatException: 'IllegalArgumentException',
    DateTimeException: 'RuntimeException',
    DateTimeParseException: 'DateTimeException',
    ClassCastException: 'RuntimeException',
    ConcurrentModificationException: 'RuntimeException',
    IllegalStateException: 'RuntimeException',
    IndexOutOfBoundsException: 'RuntimeException',
    NoSuchElementException: 'RuntimeException',
    NullPointerException: 'RuntimeException',
    UnsupportedOperationException: 'RuntimeException',
  }),
);

/** An Error that stands for an exception of a class which a `catch` may ask for. */
export function exception(className: string, message: string): Error {
  return Object.assign(new Error(message), { exception: className });
}

/** Runs something whose failures may not be Java's. `isJavas` tells those that are. */
export function refusing<T>(work: () => T, isJavas?: (error: unknown) => boolean): T {
  try {
    return work();
  } catch (cause) {
    if (cause instanceof BatisError || isJavas?.(cause)) throw cause;
    throw Object.assign(new Refusal((cause as Error).message || 'The value does not fit its declared type.'), {
      cause,
    });
  }
}

export const isSyntaxError = (error: unknown): boolean => (error as Error | undefined)?.name === 'SyntaxError';

function isOfClass(thrown: unknown, wanted: string): boolean {
  if (wanted === 'json') return isSyntaxError(thrown);
  // Whatever names no class is unchecked, and a TypeError is JavaScript's own error for a null.
  const { exception: given, name: kind } = (thrown ?? {}) as Partial<Fault>;
  let name = given ?? (kind === 'TypeError' ? 'NullPointerException' : 'RuntimeException');
  if (!EXCEPTION_PARENTS.has(name)) throw new Refusal(`a catch of ${wanted} can't tell whether it takes ${name}.`);
  while (name !== wanted && EXCEPTION_PARENTS.has(name)) name = EXCEPTION_PARENTS.get(name)!;
  return name === wanted;
}

/**
 * Whether a `catch` of these classes, or with none of any class, takes an error. None takes what Java would not have
 * thrown. The class `'json'` stands for an error in JSON.
 */
export function isCaught(thrown: unknown, ...classes: string[]): boolean {
  const isJavas = !(thrown instanceof Refusal || thrown instanceof LimitFault || thrown instanceof BatisError);
  return isJavas && (classes.length === 0 || classes.some((wanted) => isOfClass(thrown, wanted)));
}

/** Starts the last `catch` of a `try`. It throws again what that does not take. */
export function passOn(thrown: unknown, ...classes: string[]): void {
  if (!isCaught(thrown, ...classes)) throw thrown;
}
