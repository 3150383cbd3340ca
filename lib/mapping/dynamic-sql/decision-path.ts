/** Comes before the text of a `${}` that a wrapper built from checked names alone. */
export const BUILT = Symbol('built');
/** The same, where the application gave the wrapper SQL of its own, which may hold a value. */
export const BUILT_BY_HAND = Symbol('builtByHand');

/** A branch's number, a `<foreach>`'s length, or a `${}`'s text and who built it. */
export type Decision = number | string | typeof BUILT | typeof BUILT_BY_HAND;

const SMALL = 32;
const STEP_WEIGHT = 150;

/**
 * A node in a trie of the branches, loop lengths and `${}` texts that a statement's calls have had. Each path has one
 * SQL.
 */
export class DecisionPath<T> {
  /** What was worked out for the calls that ended here. */
  outcome: T | undefined = undefined;
  #bySmallNumber: (DecisionPath<T> | undefined)[] | undefined = undefined;
  #byOther: Map<Decision, DecisionPath<T>> | undefined = undefined;

  constructor(
    /** Roughly the bytes that the whole tree holds. */
    readonly tree: { weight: number } = { weight: 0 },
    private readonly parent?: DecisionPath<T>,
    private readonly decision: Decision = 0,
  ) {}

  after(decision: Decision): DecisionPath<T> {
    if (typeof decision === 'number' && decision < SMALL) {
      return ((this.#bySmallNumber ??= [])[decision] ??= this.#grow(decision));
    }
    let next = this.#byOther?.get(decision);
    if (!next) (this.#byOther ??= new Map()).set(decision, (next = this.#grow(decision)));
    return next;
  }

  decisions(): Decision[] {
    const decisions: Decision[] = [];
    let { parent, decision } = this;
    for (; parent; { parent, decision } = parent) decisions.push(decision);
    return decisions.reverse();
  }

  #grow(decision: Decision): DecisionPath<T> {
    this.tree.weight += STEP_WEIGHT + (typeof decision === 'string' ? 2 * decision.length : 0);
    return new DecisionPath(this.tree, this, decision);
  }
}
