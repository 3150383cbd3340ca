import { AsyncResource } from 'node:async_hooks';
import type { Calls } from '../unit-of-work/calls';
import { inPresentFrames, type CallContext } from '../unit-of-work/context';

/**
 * Cursors, lazy properties and batched writes run after their call has returned. This restores the caller's async
 * context for them, and what the plugins captured from it.
 */
export class Caller implements CallContext {
  readonly captured: CallContext['captured'];
  readonly #resource = new AsyncResource('batisjs');

  constructor(context: CallContext | undefined) {
    this.captured = context?.captured;
  }

  /** The caller of the call that has this context. Use it while that call runs. */
  static of(context: CallContext | undefined): Caller {
    return context instanceof Caller ? context : new Caller(context);
  }

  /** Runs `work` in the original caller's context, as a part of the call that is running now. */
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
