import { stringLiteral } from './text';

const RESERVED = new Set(
  `any arguments await bigint boolean break case catch class const continue debugger default delete do else enum eval
  export extends false finally for function if implements import in instanceof interface let never new null number
  object package private protected public return static string super switch symbol this throw true try typeof
  undefined unknown var void while with yield`.split(/\s+/),
);

/** Globals that written code relies on, and that a user's class must not hide. */
const GLOBALS =
  'Array AsyncIterable Buffer Date Error Map Object Omit Partial Promise Record Set exports module process require';

/** A name for a variable, parameter or type, made from any text. */
export function identifier(text: string): string {
  const name = text.replace(/[^\p{ID_Continue}$]+/gu, '_');
  if (!/^[\p{ID_Start}$_]/u.test(name)) return `_${name}`;
  return RESERVED.has(name) ? `${name}_` : name;
}

/** A property's exact name, quoted where it has to be. */
export function propertyKey(name: string): string {
  return /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name) ? name : stringLiteral(name);
}

/** `order_item`, `ORDER ITEM` and `orderItem` all give `OrderItem`. */
export function pascalCase(text: string): string {
  const words = text.split(/[^\p{L}\p{N}]+/u).map((word) => (word === word.toUpperCase() ? word.toLowerCase() : word));
  return identifier(words.map((word) => word.replace(/^./u, (first) => first.toUpperCase())).join(''));
}

export function camelCase(text: string): string {
  return identifier(pascalCase(text).replace(/^\p{Lu}+(?=\p{Lu}\p{Ll})|^./u, (start) => start.toLowerCase()));
}

/** Hands out identifiers that differ in more than letter case, so that they can name files too. */
export class NameScope {
  readonly #taken = new Set<string>();
  readonly #reserved: ReadonlySet<string>;

  constructor(reserved: Iterable<string> = []) {
    this.#reserved = new Set([...GLOBALS.split(' '), ...reserved]);
  }

  /** The first of the wishes that is free; else the last, with a number. */
  claim(...wishes: [string, ...string[]]): string {
    const isFree = (name: string): boolean => !this.#reserved.has(name) && !this.#taken.has(name.toLowerCase());
    const names = wishes.map(identifier);
    let name = names.find(isFree);
    for (let i = 2; name === undefined; i++) name = [`${names.at(-1)}${i}`].find(isFree);
    this.#taken.add(name.toLowerCase());
    return name;
  }
}
