import type { SourceLocation } from '../../../../base/errors';
import type { Property } from '../properties-file';
import { builtInValue } from './built-in-values';
import { applicationJson, systemProperties } from './overrides';
import { Placeholders } from './placeholders';
import { Documents, flat, EnvironmentVariables, type Layer } from './property-layers';

/**
 * What a Spring application can look up. The first of these wins: the `properties` option, SPRING_APPLICATION_JSON, the
 * JVM's options, the environment variables, and the files.
 */
export class SpringProperties {
  /** Off under Spring's older placeholder bean, for which the environment is the last resort. */
  environmentWins = true;
  readonly #given: Documents;
  readonly #overrides: readonly Documents[];
  readonly #variables: EnvironmentVariables;
  #documents: () => readonly (readonly Property[])[] = () => [];
  #merged: Documents | undefined;
  readonly #placeholders = new Placeholders({
    named: (name) =>
      (this.#given.bound(name) ?? this.#first((layer) => layer.named(name)))?.value ?? builtInValue(name),
    alike: (name) => this.written(name)?.value,
    ofBuild: (name) => this.#given.bound(name)?.value,
  });

  /** What comes from no file is placed at `origin`. */
  constructor(given: ReadonlyMap<string, string>, origin: SourceLocation) {
    const placed = (entries: Iterable<[string, string | undefined]>): Property[] =>
      [...entries].map(([name, value = '']) => ({ name, value, location: origin }));
    this.#given = new Documents(placed(given));
    this.#variables = new EnvironmentVariables(placed(Object.entries(process.env)));
    const system = new Documents(placed(systemProperties()));
    const json = [this.#given, system, this.#variables]
      .map((each) => each.bound('spring.application.json'))
      .find(Boolean);
    this.#overrides = [new Documents(placed(applicationJson(json?.value ?? ''))), system];
  }

  /** Adds a document, which wins over those before it. */
  add(document: readonly Property[]): void {
    this.#files.add(document);
  }

  /** Puts these in the place of all documents so far. They are asked for when a property next is. */
  replaceDocuments(documents: () => readonly (readonly Property[])[]): void {
    this.#documents = documents;
    this.#merged = undefined;
  }

  fill(text: string, location: SourceLocation): string {
    return this.#placeholders.fill(text, location);
  }

  filled(property: Property): Property {
    return { ...property, value: this.fill(property.value, property.location) };
  }

  get(key: string): Property | undefined {
    const property = this.written(key);
    return property && this.filled(property);
  }

  /** Its placeholders are not filled. */
  written(key: string): Property | undefined {
    return this.#first((layer) => layer.bound(key));
  }

  /** Undefined for anything that Spring does not read as true or false. */
  flag(key: string): boolean | undefined {
    const value = this.get(key)?.value.trim() ?? '';
    return /^(?:true|on|yes|1)$/i.test(value) || (/^(?:false|off|no|0)$/i.test(value) ? false : undefined);
  }

  /** A comma-separated value or a sequence, from the first layer that has it. */
  list(key: string): Property[] {
    const items = this.#layers().map((layer) => listIn(layer, key));
    return this.split(items.find(({ length }) => length > 0) ?? []);
  }

  /** The items that the layers above the files have, all of them. */
  listsAboveFiles(key: string): Property[] {
    return this.split([this.#given, ...this.#overrides, this.#variables].flatMap((layer) => listIn(layer, key)));
  }

  /** Fills each, and parts it at its commas. */
  split(items: readonly Property[]): Property[] {
    return items.flatMap((item) => splitList(this.filled(item)));
  }

  /** The winning properties below a prefix, each named by the rest of its key. Their placeholders are not filled. */
  under(prefix: string, { environment = true } = {}): Property[] {
    const found = new Map<string, Property>();
    const listOf = (name: string): string => flat(name.replace(/\[\d+\]$/, ''));
    for (const layer of this.#layers().reverse()) {
      if (layer === this.#variables && !environment) continue;
      const entries = layer.under(prefix);
      const lists = new Set(entries.map(({ name }) => listOf(name)));
      const keys = new Set(entries.map(({ name }) => flat(name)));
      for (const [key, { name }] of found) if (lists.has(listOf(name)) && !keys.has(key)) found.delete(key);
      // A variable has lost its capitals and dots, so the file's spelling is kept.
      for (const entry of entries) {
        found.set(flat(entry.name), { ...entry, name: found.get(flat(entry.name))?.name ?? entry.name });
      }
    }
    return [...found.values()];
  }

  /** The keys that anything but an environment variable sets. */
  names(): string[] {
    return [this.#files, ...this.#overrides, this.#given].flatMap((layer) => layer.all.map(({ name }) => name));
  }

  get #files(): Documents {
    if (this.#merged) return this.#merged;
    this.#merged = new Documents();
    for (const document of this.#documents()) this.#merged.add(document);
    return this.#merged;
  }

  #layers(): Layer[] {
    const environment = [...this.#overrides, this.#variables];
    return this.environmentWins
      ? [this.#given, ...environment, this.#files]
      : [this.#given, this.#files, ...environment];
  }

  #first(read: (layer: Layer) => Property | undefined): Property | undefined {
    return this.#layers().map(read).find(Boolean);
  }
}

export function splitList(property: Property, separator = /,/): Property[] {
  const values = property.value.split(separator).map((value) => value.trim());
  return values.filter((value) => value !== '').map((value) => ({ ...property, value }));
}

/** The items of `key` or `key[0]`, `key[1]`… as written. */
export function listIn(layer: Layer, key: string): Property[] {
  const whole = layer.bound(key);
  if (whole) return [whole];
  const items: Property[] = [];
  for (let item; (item = layer.bound(`${key}[${items.length}]`));) items.push(item);
  return items;
}

/** What a Spring application can ask about itself. */
export interface SpringEnvironment {
  readonly properties: SpringProperties;
  readonly profiles: readonly string[];
}
