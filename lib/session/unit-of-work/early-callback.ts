import { currentPagination } from '../../plugins/paging/page-request';
import type { HookFrame } from './context';
import type { Scope } from './scope';
import type { Turns } from './turns';

/**
 * A callback that a plugin runs as a call is made, before the call has its turn. What it sends waits in line like any
 * call, until a hook needs its answer. From then on it takes that hook's turns, or the two would wait for each other.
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

  /** Fires when it is next lent a hook's turns. */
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
