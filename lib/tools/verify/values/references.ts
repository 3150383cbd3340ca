import { isJavaObject, type JavaObject, type JavaValue } from '../recording/format';

/** Finds the objects that `{ "ref": 3 }` stands for, among values that were numbered together. */
export class References {
  #byId: Map<number, JavaObject> | undefined;

  constructor(private readonly roots: readonly JavaValue[]) {}

  /** One that leads nowhere counts as cut. */
  follow(value: JavaObject): JavaObject {
    if (value.ref === undefined) return value;
    if (!this.#byId) {
      this.#byId = new Map();
      for (const root of this.roots) this.#index(root);
    }
    return this.#byId.get(value.ref) ?? { cut: true };
  }

  #index(value: JavaValue | undefined): void {
    if (!isJavaObject(value)) return;
    if (value.id !== undefined) this.#byId!.set(value.id, value);
    const { items = [], entries = [], fields = {}, wrapper = {}, optional } = value;
    for (const inner of [items, entries.flat(), Object.values(fields), Object.values(wrapper), [optional]])
      for (const each of inner) this.#index(each);
  }
}
