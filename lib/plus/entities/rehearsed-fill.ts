import { types } from 'node:util';

const ABSENT = Symbol('absent');

/**
 * A fill that has run ahead of its write, on a stand-in for the entity, since the user that it reads may change before
 * the write is bound. What it set holds for as long as the properties that it read are the same.
 */
export class RehearsedFill implements ProxyHandler<object> {
  readonly #read = new Map<string | symbol, unknown>();
  readonly #written = new Map<string | symbol, unknown>();
  #isRunning = true;
  #isSpoilt = false;

  /** Undefined if the fill fails, or does more with the entity than read plain values and set properties. */
  static of(object: object, fill: (object: object) => void): RehearsedFill | undefined {
    if (types.isMap(object)) return undefined;
    const rehearsed = new RehearsedFill();
    try {
      fill(new Proxy(object, rehearsed));
      return rehearsed.#isSpoilt ? undefined : rehearsed;
    } catch {
      // It runs again on the entity itself, and a failure shows then.
      return undefined;
    } finally {
      rehearsed.#isRunning = false;
    }
  }

  /** Sets what the fill set. Gives false, and sets nothing, if it would read something else now. */
  applyTo(object: object): boolean {
    for (const [name, value] of this.#read) if (!Object.is(comparable(object, name), value)) return false;
    for (const [name, value] of this.#written) if (!Reflect.set(object, name, value)) return false;
    return true;
  }

  get(object: object, name: string | symbol, standIn: object): unknown {
    if (!this.#isRunning) return Reflect.get(object, name);
    if (this.#written.has(name)) return this.#written.get(name);
    const value: unknown = Reflect.get(object, name, standIn);
    if (typeof value === 'object' && value !== null && !types.isDate(value)) this.#giveUp();
    if (!this.#read.has(name)) this.#read.set(name, comparable(object, name));
    return value;
  }

  has(object: object, name: string | symbol): boolean {
    if (!this.#isRunning) return name in object;
    if (this.#written.has(name)) return true;
    this.#read.set(name, comparable(object, name));
    return name in object;
  }

  set(object: object, name: string | symbol, value: unknown): boolean {
    return this.#isRunning ? (this.#written.set(name, value), true) : Reflect.set(object, name, value);
  }

  ownKeys(object: object): (string | symbol)[] {
    return (this.#giveUp(), Reflect.ownKeys(object));
  }

  getOwnPropertyDescriptor(object: object, name: string | symbol): PropertyDescriptor | undefined {
    return (this.#giveUp(), Reflect.getOwnPropertyDescriptor(object, name));
  }

  defineProperty(object: object, name: string | symbol, property: PropertyDescriptor): boolean {
    return (this.#giveUp(), Reflect.defineProperty(object, name, property));
  }

  deleteProperty(object: object, name: string | symbol): boolean {
    return (this.#giveUp(), Reflect.deleteProperty(object, name));
  }

  #giveUp(): void {
    if (!this.#isRunning) return;
    this.#isSpoilt = true;
    throw new Error('The fill needs the entity itself. It runs again as the write is bound.');
  }
}

/** A call's copy of its parameter has Dates of its own. */
function comparable(object: object, name: string | symbol): unknown {
  const value: unknown = name in object ? Reflect.get(object, name) : ABSENT;
  return types.isDate(value) ? value.getTime() : value;
}
