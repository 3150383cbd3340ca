import { ConfigurationError, type SourceLocation } from '../../../../base/errors';
import { LIMITS } from '../../../../base/support/limits';

const BRACES = /\$\{|[{}]/g;

/** Where placeholders get their values. */
export interface PlaceholderValues {
  /** As Spring finds it. */
  named(name: string): string | undefined;
  /** Under any spelling. It is asked only where Spring would refuse to start. */
  alike(name: string): string | undefined;
  /** A property of the Maven build. */
  ofBuild(name: string): string | undefined;
}

/** Fills Spring's `${name}` and `${name:default}`. They nest, and one without a value stays as it is. */
export class Placeholders {
  readonly #values: PlaceholderValues;
  #open: string[] = [];
  #cost = 0;

  constructor(values: PlaceholderValues) {
    this.#values = values;
  }

  fill(text: string, location: SourceLocation): string {
    this.#open = [];
    // Maven fills `@name@` as it builds, so the source file still has it.
    const built = text.replace(
      /@([\w.-]+)@/g,
      (written, name: string) => (written === text ? this.#values.alike(name) : this.#values.ofBuild(name)) ?? written,
    );
    return this.#fill(built, location, 0);
  }

  #fill(text: string, location: SourceLocation, depth: number): string {
    if (depth > 0) this.#cost += text.length + 1;
    if (depth > LIMITS.elementDepth) {
      fail('limit', `Placeholders are nested more than ${LIMITS.elementDepth} deep.`, location);
    }
    if (this.#cost > LIMITS.entityExpansion) {
      fail('limit', `Placeholders add more than ${LIMITS.entityExpansion} characters.`, location);
    }
    let filled = '';
    let position = 0;
    for (let start = text.indexOf('${'); start >= 0; start = text.indexOf('${', position)) {
      const parts = partsOf(text, start);
      if (!parts) break;
      // Since Spring 6.2, a backslash keeps a placeholder as it is. In a Windows path it parts two folders.
      if (text[start - 1] === '\\' && !/(?:\b[a-z]:|^\.|:\.)\\/i.test(text)) {
        filled += text.slice(position, start - 1) + text.slice(start, parts.end);
        position = parts.end;
        continue;
      }
      const value = this.#valueOf(this.#fill(parts.name, location, depth + 1), parts.fallback, location, depth + 1);
      filled += text.slice(position, start) + (value ?? text.slice(start, parts.end));
      position = parts.end;
    }
    return filled + text.slice(position);
  }

  #valueOf(name: string, fallback: string | undefined, location: SourceLocation, depth: number): string | undefined {
    const value = this.#values.named(name) ?? (fallback === undefined ? this.#alike(name) : undefined);
    if (value === undefined) return fallback === undefined ? undefined : this.#fill(fallback, location, depth);
    if (this.#open.includes(name)) {
      fail('circular-variable', `\${${name}} refers to itself: ${[...this.#open, name].join(' -> ')}.`, location);
    }
    this.#open.push(name);
    const filled = this.#fill(value, location, depth);
    this.#open.pop();
    return filled;
  }

  /** In `db-url: ${DB_URL}`, the variable is missing, and the key does not refer to itself. */
  #alike(name: string): string | undefined {
    const value = this.#values.alike(name);
    return value?.includes(`\${${name}}`) ? undefined : value;
  }
}

function partsOf(text: string, start: number): { name: string; fallback?: string; end: number } | undefined {
  let depth = 0;
  let colon = -1;
  let scanned = start;
  BRACES.lastIndex = start;
  for (let match; (match = BRACES.exec(text)); scanned = BRACES.lastIndex) {
    const at = depth === 1 && colon < 0 ? text.slice(scanned, match.index).indexOf(':') : -1;
    if (at >= 0) colon = scanned + at;
    depth += match[0] === '}' ? -1 : 1;
    if (depth > 0) continue;
    const end = match.index + 1;
    if (colon < 0) return { name: text.slice(start + 2, end - 1), end };
    return { name: text.slice(start + 2, colon), fallback: text.slice(colon + 1, end - 1), end };
  }
  return undefined;
}

function fail(rule: string, message: string, location: SourceLocation): never {
  throw new ConfigurationError([{ rule, message, location }]);
}
