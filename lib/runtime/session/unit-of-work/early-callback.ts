import { currentPagination } from '../../plugins/paging/page-request';
import type { HookFrame } from './context';
import type { Scope } from './scope';
import type { Turns } from './turns';

/**
 * A plugin's callback, such as `tenantId`, that starts as a call is made, and may run statements itself. These queue
 * like any others. Once a hook waits for the callback's answer they move to that hook's queue, or the two would
 * deadlock.
 */
export class EarlyCallback implements HookFrame {
  readonly kind = 'hook';
  readonly early = this;
  readonly pagination = currentPagination();
  isRunning = true;
  #lender: HookFrame | undefined;
  #lending: AbortController | undefined;

  constructor(readonly scope: Scope) {}

  get turns(): Turns | undefined {
    return this.isRunning ? this.#lender?.turns : undefined;
  }

  /** Fires when its statements next move to a hook's queue. */
  get lent(): AbortSignal {
    return (this.#lending ??= new AbortController()).signal;
  }

  borrowFrom(hook: HookFrame): void {
    if (hook === this) return;
    const lending = this.#lending;
    this.#lender = hook;
    this.#lending = undefined;
    lending?.abort();
  }
}
