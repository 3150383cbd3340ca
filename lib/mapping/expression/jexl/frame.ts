import { readName, type ExpressionContext } from '../expression-context';
import { settle, Typed, valueOf } from '../typed';

/** `#root`: the scope as a value. Its `get` is the one method that an expression can call on it. */
export class Root {
  readonly #scope: ExpressionContext;

  constructor(scope: ExpressionContext) {
    this.#scope = scope;
  }

  static assign(root: Root, name: string, value: unknown): void {
    const settled = settle(value);
    root.#scope.assign(name, valueOf(settled), settled instanceof Typed ? settled.type : undefined);
  }

  get(name: unknown): unknown {
    return readName(this.#scope, String(name));
  }
}

/** The context that jexl evaluates in. Its identifiers read these fields, and never the user's data. */
export class JexlFrame {
  readonly frame = this;
  /** The chain's value so far, between the test for null and the next step. */
  held: unknown = null;

  constructor(
    readonly scope: ExpressionContext,
    readonly root: unknown = new Root(scope),
    readonly current: unknown = root,
    readonly variables = new Map<string, unknown>(),
    /** How many lambdas are running. */
    readonly depth = 0,
  ) {}

  at(item: unknown): JexlFrame {
    return new JexlFrame(this.scope, this.root, item ?? null, this.variables, this.depth);
  }
}

/** An expression that runs in a frame of its own: the whole, or the body of a projection, selection or lambda. */
export type Program = (frame: JexlFrame) => unknown;
