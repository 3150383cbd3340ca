/**
 * A failure whose thrower does not know the expression; `explain` turns it into the public error.
 * Its message may name what the expression spells, and never a value.
 */
export class Fault extends Error {
  constructor(
    message: string,
    public position?: number,
  ) {
    super(message);
  }
}

export class LimitFault extends Fault {}
