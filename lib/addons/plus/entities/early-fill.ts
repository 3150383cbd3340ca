import { types } from 'node:util';
import type { Row } from '../../../base/support/values';

/**
 * A fill that ran as the call was made, since the user that it reads may change before the write is bound. Its values
 * are kept off the entity until then, because Java evaluates a statement's `<if>` tests before its fill.
 */
export class EarlyFill {
  readonly #written = new Map<string, unknown>();
  readonly #deleted: string[] = [];
  #failure: { readonly error: unknown } | undefined;
  /** The id that was made for the fill to see, and that the write must give the entity. */
  id: unknown;

  /** Whether all that a fill sets on these properties can be seen, and taken off again. */
  static suits(object: object, fields: readonly { readonly property: string }[]): boolean {
    if (types.isMap(object) || types.isProxy(object) || !Object.isExtensible(object)) return false;
    const isPlain = (name: string): boolean => {
      const own = Reflect.getOwnPropertyDescriptor(object, name);
      return own ? own.writable === true && own.enumerable === true : !(name in object);
    };
    return Object.keys(object).every(isPlain) && fields.every(({ property }) => isPlain(property));
  }

  /** `show` gives the entity the id and the version that it will have when it is bound. */
  constructor(object: Row, show: (early: EarlyFill) => void, fill: () => void) {
    const before = { ...object };
    try {
      show(this);
      const shown = { ...object };
      fill();
      for (const [name, value] of Object.entries(object))
        if (!Object.hasOwn(shown, name) || !Object.is(shown[name], value)) this.#written.set(name, value);
      for (const name of Object.keys(shown)) if (!Object.hasOwn(object, name)) this.#deleted.push(name);
    } catch (error) {
      this.#failure = { error };
    }
    for (const name of Object.keys(object).reverse())
      if (!Object.hasOwn(before, name)) Reflect.deleteProperty(object, name);
    for (const [name, value] of Object.entries(before)) Reflect.set(object, name, value);
  }

  /** Sets what the fill set, or throws what it threw. */
  applyTo(object: Row): void {
    if (this.#failure) throw this.#failure.error;
    for (const [name, value] of this.#written) object[name] = value;
    for (const name of this.#deleted) delete object[name];
  }
}
