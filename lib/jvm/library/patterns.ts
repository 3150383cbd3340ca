import { Fault, illegalArgument, Refusal } from '../faults';
import { checkedIndex } from '../values/collections';
import * as regex from '../values/regex';
import type { StringBuilder } from './builders';
import { fields, javaClass, method } from './java-class';

const FLAGS = { CASE_INSENSITIVE: 2, MULTILINE: 8, DOTALL: 32 };

/** Java's class of this name. */
export class Pattern {
  /** `source` has its flags before it, as in `(?i)`. */
  constructor(
    readonly text: string,
    readonly source: string,
  ) {}
}

/** Java's class of this name. */
export class Matcher {
  #found: Iterator<RegExpExecArray, undefined> | undefined;
  #appended = 0;
  #match: RegExpExecArray | undefined;

  constructor(
    readonly source: string,
    readonly text: string,
  ) {}

  get match(): RegExpExecArray {
    if (!this.#match) throw new Fault('nothing was found. Call find() or matches() first.');
    return this.#match;
  }

  matches(): boolean {
    this.#match = regex.matchWhole(this.text, this.source);
    if (this.#match) this.#found = [].values();
    return this.#match !== undefined;
  }

  /** The text since the last match that was replaced, and then this one's replacement. */
  replaced(by: string): string {
    const { match } = this;
    const text = this.text.slice(this.#appended, match.index) + regex.expand(by, match);
    this.#appended = match.index + match[0].length;
    return text;
  }

  get tail(): string {
    return this.text.slice(this.#appended);
  }

  find(): boolean {
    this.#found ??= regex.matchAll(this.text, this.source);
    return (this.#match = this.#found.next().value) !== undefined;
  }
}

function compile(text: string, flags = 0): Pattern {
  const letters = Object.values(FLAGS)
    .map((flag, at) => (flags & flag ? 'ims'[at] : ''))
    .join('');
  if (flags & ~(FLAGS.CASE_INSENSITIVE | FLAGS.MULTILINE | FLAGS.DOTALL))
    throw new Refusal(`a pattern has a flag other than ${Object.keys(FLAGS).join(', ')}.`);
  const source = (letters && `(?${letters})`) + text;
  regex.matchWhole('', source);
  return new Pattern(text, source);
}

export const patterns = javaClass(
  'java.util.regex.Pattern',
  {
    compile: method('static (String): Pattern; static (String, int): Pattern', compile),
    matches: method('static (String, CharSequence): boolean', (source: string, text: string) =>
      regex.matches(text, source),
    ),
    quote: method('static (String): String', (text: string) => `\\Q${text.replaceAll('\\E', '\\E\\\\E\\Q')}\\E`),
    matcher: method('(CharSequence): Matcher', ({ source }: Pattern, text: string) => new Matcher(source, text)),
    split: method('(CharSequence): String[]', ({ source }: Pattern, text: string) => regex.split(text, source, 0)),
    pattern: method('(): String', ({ text }: Pattern) => text),
  },
  fields('int', FLAGS),
);

export const matchers = javaClass('java.util.regex.Matcher', {
  matches: method('(): boolean', (matcher: Matcher) => matcher.matches(), '$0.matches()'),
  find: method('(): boolean', (matcher: Matcher) => matcher.find(), '$0.find()'),
  group: method(
    '(): String?; (int): String?',
    ({ match }: Matcher, at?: number) => match[checkedIndex(at ?? 0, match.length)] ?? null,
  ),
  start: method('(): int', ({ match }: Matcher) => match.index),
  end: method('(): int', ({ match }: Matcher) => match.index + match[0].length),
  replaceAll: method('(String): String', ({ text, source }: Matcher, by: string) => regex.replace(text, source, by)),
  replaceFirst: method('(String): String', ({ text, source }: Matcher, by: string) =>
    regex.replace(text, source, by, 1),
  ),
  namedGroup: method('group(String): String?', ({ match }: Matcher, name: string) => {
    if (!match.groups || !(name in match.groups)) throw illegalArgument('no group has that name.');
    return match.groups[name] ?? null;
  }),
  appendReplacement: method('(StringBuilder, String): S', (matcher: Matcher, builder: StringBuilder, by: string) => {
    builder.append(matcher.replaced(by));
    return matcher;
  }),
  appendTail: method('(StringBuilder): StringBuilder', ({ tail }: Matcher, builder: StringBuilder) =>
    builder.append(tail),
  ),
  quoteReplacement: method('static (String): String', (text: string) => text.replace(/[\\$]/g, '\\$&')),
});
