import { BatisError } from '../errors';

/** A failure where Java would have had an answer. Translated code must not catch it, as it would a Java exception. */
export class Refusal extends TypeError {}

/** Runs something whose failures may not be Java's. `isJavas` tells those that are. */
export function refusing<T>(work: () => T, isJavas?: (error: unknown) => boolean): T {
  try {
    return work();
  } catch (cause) {
    if (cause instanceof BatisError || isJavas?.(cause)) throw cause;
    throw new Refusal((cause as Error).message || 'The value does not fit its declared type.', { cause });
  }
}

/** Starts a `catch`. It throws again what Java would not have thrown, and with `'json'`, all but an error in JSON. */
export function passOn(thrown: unknown, unless?: 'json'): void {
  const isCaught = unless ? isSyntaxError(thrown) : !(thrown instanceof Refusal || thrown instanceof BatisError);
  if (!isCaught) throw thrown;
}

export const isSyntaxError = (error: unknown): boolean => (error as Error | undefined)?.name === 'SyntaxError';
