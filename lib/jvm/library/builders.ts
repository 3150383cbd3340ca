import { checkedIndex, checkedLength, checkedSlice, outOfRange } from '../values/collections';
import { javaClass, method } from './java-class';

/** Text that is held in an object, as by a `StringBuilder`. */
export abstract class CharSequence {
  abstract get length(): number;
}

/** Java's class of this name. */
export class StringBuilder extends CharSequence {
  #text: string;

  constructor(start: string | null = '') {
    super();
    if (start === null) throw new TypeError('A value is null where Java needs one.');
    this.#text = start;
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
    checkedSlice(this.#text, from, end);
    this.#text = this.#text.slice(0, from) + replacement + this.#text.slice(end);
    return this;
  }

  deleteCharAt(index: number): this {
    return this.replace(checkedIndex(index, this.length), index + 1, '');
  }

  setLength(length: number): void {
    if (length < 0) throw outOfRange();
    this.#text = this.#text.padEnd(checkedLength(length), '\0').slice(0, length);
  }

  override toString(): string {
    return this.#text;
  }
}

/** Java's class of this name. */
export class StringJoiner {
  readonly #parts: string[] = [];
  ifEmpty: string | undefined;

  constructor(
    readonly separator: string,
    readonly prefix = '',
    readonly suffix = '',
  ) {}

  add(part: string | null | undefined): this {
    this.#parts.push(part ?? 'null');
    return this;
  }

  toString(): string {
    if (this.#parts.length === 0 && this.ifEmpty !== undefined) return this.ifEmpty;
    return this.prefix + this.#parts.join(this.separator) + this.suffix;
  }
}

type Builder = StringBuilder;

export const stringBuilder = javaClass('java.lang.StringBuilder java.lang.StringBuffer', {
  empty: method('new(): S; new(int): S', () => new StringBuilder(), 'new @StringBuilder()'),
  of: method('new(String): S', (start: string) => new StringBuilder(start), 'new @StringBuilder($1|sure)'),
  append: method('(Text): S', (builder: Builder, more: string) => builder.append(more), '$0.append($1|text)'),
  appendPart: method(
    'append(CharSequence?, int, int): S',
    (builder: Builder, more: string | null, from: number, to: number) =>
      builder.append(checkedSlice(more ?? 'null', from, to)),
  ),
  insert: method(
    '(int, Text): S',
    (builder: Builder, at: number, more: string) => builder.insert(at, more),
    '$0.insert($1, $2|text)',
  ),
  deleteCharAt: method('(int): S', (builder: Builder, at: number) => builder.deleteCharAt(at), '$0.deleteCharAt($1)'),
  replace: method(
    'delete(int, int): S; (int, int, String): S',
    (builder: Builder, from: number, to: number, by?: string) => builder.replace(from, to, by ?? ''),
  ),
  setCharAt: method(
    '(int, char): void',
    (builder: Builder, at: number, character: string) =>
      void builder.replace(checkedIndex(at, builder.length), at + 1, character),
  ),
  setLength: method('(int): void', (builder: Builder, length: number) => builder.setLength(length), '$0.setLength($1)'),
  reverse: method('(): S', (builder: Builder) =>
    builder.replace(0, builder.length, [...builder.toString()].reverse().join('')),
  ),
  length: method('(): int', (builder: Builder) => builder.length, '$0.length'),
  isEmpty: method('(): boolean', (builder: Builder) => builder.length === 0, '$0.length === 0'),
  charAt: method(
    '(int): char',
    (builder: Builder, at: number) => builder.toString()[checkedIndex(at, builder.length)]!,
  ),
  indexOf: method('(String): int', (builder: Builder, part: string) => builder.toString().indexOf(part)),
  lastIndexOf: method('(String): int', (builder: Builder, part: string) => builder.toString().lastIndexOf(part)),
  substring: method('(int): String; (int, int): String', (builder: Builder, from: number, to?: number) =>
    checkedSlice(builder.toString(), from, to ?? builder.length),
  ),
  text: method('toString(): String', (builder: Builder) => builder.toString(), '$0.toString()'),
});

export const stringJoiner = javaClass('java.util.StringJoiner', {
  of: method(
    'new(String): S; new(String, String, String): S',
    (separator: string, prefix?: string, suffix?: string) => new StringJoiner(separator, prefix, suffix),
  ),
  setEmptyValue: method('(String): S', (joiner: StringJoiner, text: string) =>
    Object.assign(joiner, { ifEmpty: text }),
  ),
  add: method('(String?): S', (joiner: StringJoiner, part: string | null) => joiner.add(part), '$0.add($1)'),
  text: method('toString(): String', (joiner: StringJoiner) => joiner.toString(), '$0.toString()'),
});
