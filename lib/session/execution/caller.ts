import { AsyncResource } from 'node:async_hooks';
import type { Calls } from '../unit-of-work/calls';
import { inPresentFrames, type CallContext } from '../unit-of-work/context';

/**
 * The code that made a call, for the parts of the call that come later: a cursor's chunks, lazy properties and batched
 * writes. They run in its async context, and with what the plugins captured then.
 */
export class Caller implements CallContext {
  readonly captured: CallContext['captured'];
  readonly #resource = new AsyncResource('batisjs');

  constructor(context: CallContext | undefined) {
    this.captured = context?.captured;
  }

  /** That of the call with this context, from within the call. */
  static of(context: CallContext | undefined): Caller {
    return context instanceof Caller ? context : new Caller(context);
  }

  /** Runs a part of the call, within the call that has its turn. */
  async resume<T>(calls: Calls, work: () => Promise<T>): Promise<T> {
    const outer = calls.context;
    calls.context = this;
    try {
      return await inPresentFrames(this.#resource, work);
    } finally {
      calls.context = outer;
    }
  }
}
