import { AbortError, messageOf } from '../../../base/errors';
import { firstAborted, onAbort } from '../../../base/support/signals';
import type { ResultHandler } from '../sql-session';
import { noteFailure } from '../unit-of-work/calls';
import { currentScopeOf } from '../unit-of-work/context';
import { factoryClosed } from '../unit-of-work/failures';
import type { UnitScope } from '../unit-of-work/unit-of-work';
import type { Chunks } from './cursor';

const INTERNAL = { isInternal: true };

const abandoned = new FinalizationRegistry<CursorReader>((reader) => reader.closeAbandoned());

/**
 * Hands a cursor's objects to the application. Each chunk is a call of its own, so that others can come between two.
 * The application may never ask for the next, so whatever ends a call also closes the cursor while it is paused.
 */
export class CursorReader {
  /** Why it was closed before its end. */
  #failure: Error | undefined;
  #closing: Promise<void> | undefined;
  /** Set once it is opened. */
  #stopListening: (() => void) | undefined;
  /** It keeps its unit on one connection. */
  #retains = false;
  /** Set while a result handler's promise is awaited. */
  #leaveHandler: ((error: Error) => void) | undefined;

  constructor(
    private readonly scope: UnitScope,
    private readonly id: string,
    private readonly chunks: Chunks,
    private readonly signal: AbortSignal | undefined,
    /** Throws if a cursor in the scope can't go on. */
    private readonly checkOpen: () => void,
  ) {}

  objects<T>(): AsyncGenerator<T, void, undefined> {
    const objects = this.#objects<T>();
    abandoned.register(objects, this, this);
    return objects;
  }

  /** Settles without waiting for a handler that is still at work when the call is stopped. */
  handle<T>(handler: ResultHandler<T>): Promise<void> {
    return new Promise((resolve, reject) => void this.#handle(handler, reject).then(resolve, reject));
  }

  closeAbandoned(): void {
    const { unit } = this.scope;
    if (!this.#stopListening) return;
    if (!unit.isClosed)
      unit.runtime.warn(`A cursor of ${this.id} was dropped while open. Read it to its end, or call its return().`);
    this.#inBackground(this.#close());
  }

  async *#objects<T>(): AsyncGenerator<T, void, undefined> {
    for await (const chunk of this.#read()) {
      for (const object of chunk) {
        yield object as T;
        if (this.#failure) break;
      }
    }
  }

  async #handle<T>(handler: ResultHandler<T>, leave: (error: Error) => void): Promise<void> {
    let stopped = false;
    const context = { count: 0, stop: (): void => void (stopped = true) };
    for await (const chunk of this.#read()) {
      for (const object of chunk) {
        context.count++;
        const handled = handler(object as T, context);
        if (handled !== undefined) {
          this.#leaveHandler = leave;
          await Promise.resolve(handled);
          this.#leaveHandler = undefined;
        }
        if (stopped) return;
        if (this.#failure) break;
      }
    }
  }

  async *#read(): AsyncGenerator<unknown[], void, undefined> {
    const { scope, signal } = this;
    const { unit } = scope;
    const next = (): Promise<unknown[] | undefined> => (this.#throwIfStopped(), this.chunks.next());
    this.checkOpen();
    const hasUnitToItself = unit.options.kind === 'shared' && unit.retained === 0 && !unit.calls.isBusy;
    this.#open();
    try {
      this.#throwIfStopped();
      const reader = currentScopeOf(unit);
      let chunk = await unit.calls.run(reader?.isOpen ? reader : scope, next, { signal });
      for (; chunk; chunk = await unit.calls.run(scope, next, { signal, isInternal: true })) {
        this.#throwIfStopped();
        if (hasUnitToItself && this.#retains) unit.interruptibleWaits.add(this.#giveWay);
        yield chunk;
        unit.interruptibleWaits.delete(this.#giveWay);
        this.#throwIfStopped();
        this.checkOpen();
      }
    } catch (error) {
      await noteFailure(scope, error);
      throw error;
    } finally {
      await this.#close();
    }
  }

  #open(): void {
    const { unit, options } = this.scope;
    const signals = [this.signal, options.signal, unit.closed];
    unit.retained++;
    this.#retains = true;
    this.#stopListening = onAbort(signals, (fired) => this.#stop(fired));
    const fired = firstAborted(signals);
    if (fired) this.#stop(fired);
  }

  #stop(fired: AbortSignal): void {
    let failure = fired === this.scope.unit.closed ? factoryClosed() : (fired.reason as Error);
    if (fired === this.signal) failure = new AbortError('The cursor was aborted.', { cause: fired.reason });
    this.#failure = failure;
    this.#inBackground(this.#close().finally(() => this.#leaveHandler?.(failure)));
  }

  #throwIfStopped(): void {
    if (this.#failure) throw this.#failure;
  }

  /**
   * The body of the `for await` may be waiting for a connection. So this reads the remaining rows ahead, to free its
   * own.
   */
  readonly #giveWay = (): void => {
    const { unit } = this.scope;
    unit.interruptibleWaits.delete(this.#giveWay);
    const spool = (): Promise<void> => this.chunks.spool().finally(() => this.#letGo());
    this.#inBackground(unit.calls.run(this.scope, spool, INTERNAL));
  };

  #close(): Promise<void> {
    if (this.#closing) return this.#closing;
    const { unit } = this.scope;
    this.#stopListening?.();
    abandoned.unregister(this);
    unit.interruptibleWaits.delete(this.#giveWay);
    const close = (): Promise<void> => (this.#letGo(), this.chunks.close());
    // Closing the unit has ended the stream already.
    return (this.#closing = unit.isClosed ? Promise.resolve() : unit.calls.run(this.scope, close, INTERNAL));
  }

  #letGo(): void {
    if (this.#retains) this.scope.unit.retained--;
    this.#retains = false;
  }

  #inBackground(work: Promise<void>): void {
    const { runtime } = this.scope.unit;
    work.catch((error) => runtime.warn(`A cursor of ${this.id} could not give up its connection: ${messageOf(error)}`));
  }
}
