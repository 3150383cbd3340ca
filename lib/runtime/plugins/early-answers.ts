import { isDeepStrictEqual } from 'node:util';
import { after } from '../../base/support/awaitable';
import { isThenable, type Awaitable } from '../../base/support/values';
import type { CallPreview, ForeseenCall, NewCallInfo } from './call-preview';
import type { SqlCall } from './plugin';

/** Calls one of the application's callbacks. */
export type Question<T> = (call: SqlCall) => Awaitable<T>;

/** A failure counts only if the answer turns out to be needed. */
type AnswerOrError<T> = { readonly value: T } | { readonly error: unknown };

/**
 * Callbacks such as `tenantId` read a variable that may change while a call is queued, or before its nested selects and
 * lazy properties run. So they are asked as the call is made, and this keeps their answers.
 */
export class EarlyAnswers {
  readonly preview: CallPreview;
  readonly #owner: object;
  readonly #answers: EarlyAnswer[] = [];

  /** `call` is what `captureContext` was given. `owner` stands for the plugin. */
  constructor(owner: object, call: NewCallInfo) {
    this.#owner = owner;
    this.preview = call as CallPreview;
  }

  /** The early answer on this topic, if there is one that holds for the statement. Otherwise it asks now. */
  static get<T>(owner: object, call: SqlCall, topic: string, question: Question<T>): Awaitable<T> {
    const { context } = call;
    // A plugin of the application's may hand its own calls to one of ours.
    return context instanceof EarlyAnswers && context.#owner === owner
      ? context.#get(call, topic, question, 0)
      : question(call);
  }

  /** Asks now, unless an answer that holds is at hand. Gives the answer, if it has come and is no failure. */
  ask<T>(foreseen: ForeseenCall, topic: string, question: Question<T>, mayWait = true): T | undefined {
    let answer = this.#answers.find((each) => each.topic === topic && each.standsFor(foreseen.call));
    if (!answer) this.#answers.push((answer = new EarlyAnswer(topic, foreseen, question, mayWait && this.preview)));
    return answer.value as T | undefined;
  }

  #get<T>(call: SqlCall, topic: string, question: Question<T>, from: number): Awaitable<T> {
    const isHooked = this.preview.outsideHooks !== undefined;
    const at = this.#answers.findIndex((each, i) => i >= from && each.topic === topic && each.holdsFor(call, isHooked));
    const answer = this.#answers[at];
    if (!answer) return question(call);
    return after(answer.outcome() as Awaitable<AnswerOrError<T>>, (early) => {
      // A call on shared tables may come before there is a tenant, as at a login.
      const isVoid = 'error' in early && !answer.foreseen.isCertain;
      // An async callback may have read more of the call by now.
      if (isVoid || !answer.holdsFor(call, isHooked)) return this.#get(call, topic, question, at + 1);
      if (!isHooked) return unwrap(early);
      const ask = (): Awaitable<AnswerOrError<T>> => outcomeOf(question, call);
      return after(this.#unlessChosen(early, ask), unwrap);
    });
  }

  /**
   * The application's hook may switch the tenant around `proceed`. That shows when the callback is asked again inside
   * it.
   */
  #unlessChosen<T>(early: AnswerOrError<T>, ask: () => Awaitable<AnswerOrError<T>>): Awaitable<AnswerOrError<T>> {
    const { outsideHooks, isBeingMade } = this.preview;
    return after(ask(), (within) => {
      if (areAlike(within, early)) return within;
      // Asked at one moment, the two can differ only by their async context.
      const [asked, askedOutside] = [ask(), outsideHooks!(ask)];
      return after(asked, (inside) =>
        after(askedOutside, (outside) => {
          if (!areAlike(inside, outside)) return inside;
          if (!isBeingMade) return early;
          // Only a hook has run since the early answer, so it has set a variable, and may do so again.
          this.#answers.length = 0;
          return within;
        }),
      );
    });
  }
}

/** Notes which parts of the call its callback reads, since the answer holds wherever those are the same. */
class EarlyAnswer implements ProxyHandler<SqlCall> {
  readonly outcome: () => Awaitable<AnswerOrError<unknown>>;
  #first: Awaitable<AnswerOrError<unknown>> | undefined;
  #readsStatement = false;
  #readsValues = false;

  constructor(
    readonly topic: string,
    readonly foreseen: ForeseenCall,
    question: Question<unknown>,
    preview: CallPreview | false,
  ) {
    const ask = (): Awaitable<AnswerOrError<unknown>> =>
      (this.#first ??= outcomeOf(question, new Proxy(foreseen.call, this)));
    this.outcome = preview ? preview.startEarly(ask) : (void ask(), ask);
  }

  get value(): unknown {
    return this.#first && 'value' in this.#first ? this.#first.value : undefined;
  }

  get(call: SqlCall, name: string | symbol): unknown {
    if (name !== 'database') this.#readsStatement = true;
    if (name !== 'database' && name !== 'statement') {
      this.#readsValues = true;
      if (!this.foreseen.isExact) throw new Error('The statement has no values yet. This is asked again when it has.');
    }
    return Reflect.get(call, name);
  }

  /** Whether asking about this other foreseen call would add nothing. */
  standsFor({ statement }: SqlCall): boolean {
    return statement.id === this.foreseen.call.statement.id || (!this.#readsStatement && !isThenable(this.#first));
  }

  /** A hook may have changed the parameter in place. */
  holdsFor({ statement, parameter, sql, values }: SqlCall, isHooked: boolean): boolean {
    const { call, isExact } = this.foreseen;
    if (this.#readsStatement && statement.id !== call.statement.id) return false;
    if (!this.#readsValues) return true;
    const isSame = parameter === call.parameter && sql === call.sql;
    return isExact && !isHooked && isSame && isDeepStrictEqual(values, call.values);
  }
}

function outcomeOf<T>(question: Question<T>, call: SqlCall): Awaitable<AnswerOrError<T>> {
  try {
    const value = question(call);
    if (!isThenable(value)) return { value };
    return Promise.resolve(value).then(
      (settled) => ({ value: settled }),
      (error: unknown) => ({ error }),
    );
  } catch (error) {
    return { error };
  }
}

function unwrap<T>(outcome: AnswerOrError<T>): T {
  if ('error' in outcome) throw outcome.error;
  return outcome.value;
}

function areAlike<T>(a: AnswerOrError<T>, b: AnswerOrError<T>): boolean {
  return 'value' in a && 'value' in b ? isDeepStrictEqual(a.value, b.value) : 'error' in a && 'error' in b;
}
