import { doubleText as textOfDouble } from '../jvm/values/boxes';
import { format as formatText } from '../jvm/values/format';
import * as regex from '../jvm/values/regex';
import * as javaText from '../jvm/values/text';
import { describeValue, isCollection } from '../support/values';
import { decimal, type Long } from './numbers';
import { Refusal, refusing } from './refusal';
import { CharSequence, required, type Maybe } from './values';

/** `String.valueOf`. It refuses a date or a bean, whose text depends on its Java class. */
export function text(value: unknown): string {
  if (value instanceof StringBuilder || value instanceof StringJoiner) return value.toString();
  if (value === undefined) return 'null';
  if (isCollection(value)) return `[${Array.from(value, text).join(', ')}]`;
  if (typeof value !== 'object' || value === null) return javaText.toText(value);
  throw new Refusal(`Java's text of ${describeValue(value)} depends on its class. Pass the text itself.`);
}

/** The text of an int or a long. Anything else fails, so the result is safe in SQL. */
export function digits(value: Maybe<Long>): string {
  const written = String(value ?? null);
  if (/^(null|-?\d+)$/.test(written)) return written;
  throw new TypeError(`A whole number is needed, and ${describeValue(value)} that is none was given.`);
}

/** The text of a double, which has a point even where it is whole. */
export function doubleText(value: Maybe<number>): string {
  return value === null || value === undefined ? 'null' : textOfDouble(Number(value));
}

/** The text of a BigDecimal. Anything else fails, so the result is safe in SQL. */
export function decimalText(value: Maybe<string>): string {
  return value === null || value === undefined ? 'null' : decimal.of(value);
}

/** Whether it is null, or only white space as Java counts that. */
export function isBlank(value: Maybe<string>): boolean {
  return javaText.strip(value ?? '') === '';
}

/** The opposite of `isBlank`. */
export function isNotBlank(value: Maybe<string>): boolean {
  return !isBlank(value);
}

/** Java's `trim`, which takes off control characters and the ASCII space only. */
export function trim(value: Maybe<string>): string {
  return javaText.trim(required(value));
}

/** `trim`, for a text that may be null. */
export function trimOrNull(value: Maybe<string>): string | null {
  return value === null || value === undefined ? null : javaText.trim(value);
}

/** A text between two others. */
export function wrapped(value: string, prefix: Maybe<string>, suffix: Maybe<string>): string {
  return required(prefix) + value + required(suffix);
}

/** Java's `strip`. */
export function strip(value: Maybe<string>): string {
  return javaText.strip(required(value));
}

/** Java's `substring`, which fails outside the text. */
export function substring(value: Maybe<string>, from: number, to = required(value).length): string {
  if (from < 0 || from > to || to > required(value).length) throw new RangeError('An index is outside the text.');
  return value!.slice(from, to);
}

/** Java's `charAt`, which fails outside the text. */
export function charAt(value: Maybe<string>, index: number): string {
  return substring(value, index, index + 1);
}

/** Java's `replace`: every match, with no pattern on either side. */
export function replace(value: Maybe<string>, old: Maybe<string>, replacement: Maybe<string>): string {
  const written = required(replacement);
  return required(value).replaceAll(required(old), () => written);
}

/** Java's `matches`, with Java's syntax of regular expressions. */
export function matches(value: Maybe<string>, pattern: Maybe<string>): boolean {
  const [whole, source] = [required(value), required(pattern)];
  return refusing(() => regex.matches(whole, source));
}

/** Java's `replaceAll`, or with 1 for `most`, its `replaceFirst`. */
export function replaceAll(value: Maybe<string>, pattern: Maybe<string>, by: Maybe<string>, most?: number): string {
  const [whole, source, replacement] = [required(value), required(pattern), required(by)];
  return refusing(() => regex.replace(whole, source, replacement, most));
}

/** Java's `split`, which takes a regular expression and drops the empty parts at the end. */
export function split(value: Maybe<string>, pattern: Maybe<string>, limit = 0): string[] {
  const [whole, source] = [required(value), required(pattern)];
  return refusing(() => regex.split(whole, source, limit));
}

/** `String.format`, with `%s`, `%d`, `%x`, `%f`, `%b`, `%n` and `%%`. */
export function format(pattern: Maybe<string>, ...values: unknown[]): string {
  return formatText(
    required(pattern),
    values.map((value) => value ?? null),
  );
}

/** Java's `equalsIgnoreCase`. Two nulls are equal. */
export function equalsIgnoreCase(a: Maybe<string>, b: Maybe<string>): boolean {
  const fold = (value: Maybe<string>): string | undefined =>
    value?.replace(/[^]/gu, (each) => (each.toUpperCase().length > 1 ? each : each.toUpperCase()).toLowerCase());
  return fold(a) === fold(b);
}

/** Java's `compareTo` of two strings. */
export function compareText(a: Maybe<string>, b: Maybe<string>): number {
  const [first, second] = [required(a), required(b)];
  for (let i = 0; i < Math.min(first.length, second.length); i++) {
    if (first[i] !== second[i]) return first.charCodeAt(i) - second.charCodeAt(i);
  }
  return first.length - second.length;
}

/** The items' texts with a separator between them. A null item is written as `ifNull`. */
export function join(items: Maybe<Iterable<unknown>>, separator: Maybe<string>, ifNull = 'null'): string {
  return Array.from(required(items), (item) => text(item ?? ifNull)).join(required(separator));
}

/** Java's class of this name. */
export class StringBuilder extends CharSequence {
  #text: string;

  constructor(start: Maybe<string> = '') {
    super();
    this.#text = required(start);
  }

  override get length(): number {
    return this.#text.length;
  }

  append(more: string): this {
    this.#text += more;
    return this;
  }

  insert(index: number, more: string): this {
    return this.replace(index, index, more);
  }

  replace(from: number, to: number, replacement: string): this {
    const end = Math.min(to, this.length);
    substring(this.#text, from, end);
    this.#text = this.#text.slice(0, from) + replacement + this.#text.slice(end);
    return this;
  }

  deleteCharAt(index: number): this {
    charAt(this.#text, index);
    return this.replace(index, index + 1, '');
  }

  setLength(length: number): void {
    this.#text = substring(this.#text.padEnd(length, '\0'), 0, length);
  }

  override toString(): string {
    return this.#text;
  }
}

/** Java's class of this name. */
export class StringJoiner {
  readonly #parts: string[] = [];

  constructor(
    readonly separator: string,
    readonly prefix = '',
    readonly suffix = '',
  ) {}

  add(part: Maybe<string>): this {
    this.#parts.push(part ?? 'null');
    return this;
  }

  toString(): string {
    return this.prefix + this.#parts.join(this.separator) + this.suffix;
  }
}
