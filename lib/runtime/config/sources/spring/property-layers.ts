import type { Property } from '../properties-file';
import { dotted, relaxed } from './keys';

/** One of the places in which Spring looks for a property. */
export interface Layer {
  /** By any spelling, as the keys of a starter are bound. */
  bound(key: string): Property | undefined;
  /** What a placeholder finds, which is less. */
  named(name: string): Property | undefined;
  /** The properties below a prefix, each named by the rest of its key. */
  under(prefix: string): Property[];
}

/** An environment variable can't tell a dot from a dash. */
export const flat = (key: string): string => relaxed(key).replace(/[.[\]]/g, '');

const keyOf = (name: string): string => relaxed(dotted(name));

/** Spring matches other spellings only for a placeholder in lower case with dashes. */
const isCanonical = (name: string): boolean => !/[^a-z\d.-]/.test(name.replace(/\[[^[\]]*\]/g, ''));

/** Documents that lie on top of one another. */
export class Documents implements Layer {
  readonly #byKey = new Map<string, Property>();
  readonly #byName = new Map<string, Property>();

  constructor(first: readonly Property[] = []) {
    this.add(first);
  }

  /** It wins over those before it. */
  add(document: readonly Property[]): void {
    // Lists are replaced whole, not merged.
    for (const { name } of document) {
      const key = keyOf(name).replace(/\[0\]$/, '');
      if (key !== keyOf(name)) this.#byKey.delete(key);
      for (let i = 0; this.#byKey.delete(`${key}[${i}]`);) i++;
    }
    for (const property of document) {
      this.#byKey.set(keyOf(property.name), property);
      this.#byName.set(property.name, property);
    }
  }

  get all(): Property[] {
    return [...this.#byKey.values()];
  }

  bound(key: string): Property | undefined {
    return this.#byKey.get(keyOf(key));
  }

  named(name: string): Property | undefined {
    return isCanonical(name) ? this.bound(name) : this.#byName.get(name);
  }

  under(prefix: string): Property[] {
    const start = `${keyOf(prefix)}.`;
    const depth = prefix.split('.').length;
    const found: Property[] = [];
    this.#byKey.forEach((property, key) => {
      if (key.startsWith(start))
        found.push({ ...property, name: dotted(property.name).split('.').slice(depth).join('.') });
    });
    return found;
  }
}

/** The process's environment variables. */
export class EnvironmentVariables implements Layer {
  readonly #byKey: ReadonlyMap<string, Property>;
  readonly #byName: ReadonlyMap<string, Property>;

  constructor(variables: readonly Property[]) {
    this.#byKey = new Map(variables.map((variable) => [flat(variable.name), variable]));
    this.#byName = new Map(variables.map((variable) => [variable.name, variable]));
  }

  bound(key: string): Property | undefined {
    return this.named(key) ?? this.#byKey.get(flat(key));
  }

  named(name: string): Property | undefined {
    const joined = name.replace(/[.[]/g, '_').replaceAll(']', '');
    const usual = isCanonical(name) ? [joined.replaceAll('-', ''), joined.replaceAll('-', '_')] : [];
    const literal = [name, name.replaceAll('.', '_'), name.replaceAll('-', '_'), name.replace(/[.-]/g, '_')];
    const upper = (names: string[]): string[] => names.map((each) => each.toUpperCase());
    // `http_proxy` and `HTTP_PROXY` may both be set.
    return [name, ...upper(usual), ...usual, ...literal, ...upper(literal)]
      .map((each) => this.#byName.get(each))
      .find(Boolean);
  }

  /** `SPRING_DATASOURCE_HIKARI_MAX_LIFETIME` under `spring.datasource.hikari` is `max-lifetime`. */
  under(prefix: string): Property[] {
    const start = flat(prefix);
    const keys = [...this.#byKey.keys()].filter((key) => key.startsWith(start));
    return keys.flatMap((key) => {
      const variable = this.#byKey.get(key)!;
      // Docker and Kubernetes allow a variable to be called by the key itself.
      if (variable.name.includes('.')) return new Documents([variable]).under(prefix);
      const words = variable.name.toLowerCase().split('_').filter(Boolean);
      const length = words.findIndex((_, i) => flat(words.slice(0, i + 1).join('')) === start) + 1;
      const name = words.slice(length).join('-');
      return length === 0 || name === '' ? [] : [{ ...variable, name: name.replace(/-(\d+)$/, '[$1]') }];
    });
  }
}
