/**
 * A failure of Java's operators or library. Its message goes on from the name of a method or an expression, and never
 * shows a value.
 */
export class Fault extends Error {
  /** The class of what Java throws, where a `catch` may ask for it. */
  exception: string | undefined;

  constructor(
    message: string,
    public position?: number,
  ) {
    super(message);
  }
}

export function javaException(exception: string, message: string): Fault {
  return Object.assign(new Fault(message), { exception });
}

/** A failure where Java would have had an answer. No translated `catch` takes it. */
export class Refusal extends Fault {
  constructor(reason: string) {
    super(`${reason} That is not ported from Java.`);
  }
}

export function refuse(reason: string): never {
  throw new Refusal(reason);
}

export class LimitFault extends Fault {}

export const nullArgument = (): Fault =>
  javaException('NullPointerException', 'an argument is null. Test for null first.');

export const illegalArgument = (message: string): Fault => javaException('IllegalArgumentException', message);
