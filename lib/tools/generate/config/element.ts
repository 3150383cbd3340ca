import type { Problems, SourceLocation } from '../../../base/errors';
import { childElements, type XmlElement } from '../../../base/xml';
import { isJavaName } from './settings';

/** An element of the configuration. It remembers what was asked of it, so that the rest can be reported. */
export class ConfigElement {
  readonly name: string;
  readonly location: SourceLocation;
  readonly #values = new Map<string, { value: string; location: SourceLocation; label: string }>();
  readonly #children: ConfigElement[];
  readonly #asked = new Set<string>();
  #visited = false;

  constructor(
    element: XmlElement,
    private readonly problems: Problems,
  ) {
    const { name, location, attributes } = element;
    this.name = name;
    this.location = location;
    for (const [key, value] of Object.entries(attributes)) {
      if (!/^(?:xmlns|xsi:)/.test(key)) this.#values.set(key, { value, location, label: `${key} of <${name}>` });
    }
    for (const property of childElements(element, 'property')) {
      const { name: key = '', value = '' } = property.attributes;
      this.#values.set(key, { value, location: property.location, label: `The property ${key}` });
    }
    this.#children = childElements(element)
      .filter((child) => child.name !== 'property')
      .map((child) => new ConfigElement(child, problems));
  }

  children(...names: string[]): ConfigElement[] {
    const found = this.#children.filter(({ name }) => names.includes(name));
    for (const child of found) child.#visited = true;
    return found;
  }

  child(...names: string[]): ConfigElement | undefined {
    const [first, second] = this.children(...names);
    second?.error(`<${this.name}> takes only one <${second.name}>.`);
    return first;
  }

  /** An attribute or a `<property>`. An empty one counts as absent. */
  text(key: string): string | undefined {
    this.#asked.add(key);
    const { value, location } = this.#values.get(key) ?? {};
    const variable = /\$\{([\w.-]+)\}/.exec(value ?? '')?.[1];
    if (variable === undefined) return value || undefined;
    this.problems.error('missing-property', `\${${variable}} is not set. Add --property ${variable}=VALUE.`, location);
    return undefined;
  }

  flag(key: string, otherwise = false): boolean {
    return (this.choice(key, ['true', 'false']) ?? String(otherwise)) === 'true';
  }

  choice<T extends string>(key: string, choices: readonly T[]): T | undefined {
    const value = this.text(key)?.trim().toLowerCase();
    const chosen = choices.find((choice) => choice === value);
    if (value !== undefined && !chosen) this.error(`${key} must be one of: ${choices.join(', ')}.`);
    return chosen;
  }

  javaName(key: string): string | undefined {
    const value = this.text(key)?.trim();
    if (value !== undefined && !isJavaName(value)) this.error(`${key}="${value}" is not a Java name.`);
    return value;
  }

  /** Takes these as read: what they ask for is always so, or has no meaning here. */
  accept(...keys: string[]): void {
    for (const key of keys) this.#asked.add(key);
  }

  /** Takes it and all that it holds as read. */
  acceptAll(): void {
    this.accept(...this.#values.keys());
    this.#children.length = 0;
  }

  /** The names of what nobody has asked for. */
  rest(): string[] {
    return [...this.#values.keys()].filter((key) => !this.#asked.has(key));
  }

  error(message: string): void {
    this.problems.error('invalid-value', message, this.location);
  }

  note(message: string): void {
    this.problems.warn('passed-over', message, this.location);
  }

  noteUnread(): void {
    for (const key of this.rest()) {
      const { label, location } = this.#values.get(key)!;
      this.problems.warn('passed-over', `${label} has no effect here.`, location);
    }
    for (const child of this.#children) {
      const type = child.#values.get('type')?.value;
      if (child.#visited) child.noteUnread();
      else child.note(`<${child.name}>${type ? ` ${type}` : ''} is for Java, and is passed over.`);
    }
  }
}
