import { UnsafeSubstitutionError, type SourceLocation } from '../../../base/errors';
import { splitTokens } from '../../../base/support/tokens';
import { possibleSyntaxes, type SqlToken } from '../../../sql/reader/lexer';
import type { SqlSyntax } from '../../../sql/reader/syntax';
import type { Span } from '../../../sql/reader/words';
import { isWrittenAsSql, spellingFor } from './escaping';
import { placesOf, type PastePosition } from './places';

/** How far one statement's `${}` values are trusted. */
export interface GuardPolicy {
  readonly syntax: SqlSyntax;
  readonly strict: boolean;
  readonly allowed: readonly (string | RegExp)[];
  readonly onEscaped: (expression: string, location: SourceLocation) => void;
}

/** Gives the text to put in the place of a `${}`. A value that a wrapper built has been checked by the wrapper. */
export type Paste = (value: string, expression: string, location: SourceLocation, isBuilt: boolean) => string;

interface Pasted {
  readonly value: string;
  readonly expression: string;
  readonly location: SourceLocation;
}

/** A value, and where it or its mark lies in a text. */
interface Marked extends Span {
  readonly pasted: Pasted;
}

const NAME = String.raw`(?:[\p{L}_][\p{L}\p{N}_$]*|"[\p{L}\p{N}_ ]+"|\x60[\p{L}\p{N}_ ]+\x60|\d\w*)`;
const SORT_KEY = String.raw`(?:-?\d+\.\d+|-\d+|${NAME}(?:\.${NAME})*)(?:\s+(?:asc|desc))?(?:\s+nulls\s+(?:first|last))?`;
const STRICT_ITEM = new RegExp(`^${SORT_KEY}$`, 'iu');
/**
 * Surrounds a value's number in the draft SQL. The lexer reads it as a letter, and XML forbids it, so no mapper has
 * one.
 */
const MARK = '\uffff';
const MARKS = /\uffff(\d+)\uffff/g;

/**
 * Builds SQL whose `${}` values can't change its structure. It is built first with a mark for each value, which shows
 * where the mapper puts it. Values that are code are checked, and go into a second build, since a `<trim>` or a `#{}`
 * may act on them. Values in quotes and comments go in last, escaped, and must then still be where their marks were.
 */
export function buildGuarded<T extends { readonly sql: string }>(build: (paste: Paste) => T, policy: GuardPolicy): T {
  const all: Pasted[] = [];
  const isTrusted = trustOf(policy.allowed);
  const sketch = build((value, expression, location, isBuilt) =>
    isTrusted(value, isBuilt) ? value : `${MARK}${all.push({ value, expression, location }) - 1}${MARK}`,
  );
  if (all.length === 0) return sketch;
  const syntaxes = possibleSyntaxes(sketch.sql, policy.syntax);
  const held = checkValues(sketch.sql, all, syntaxes, policy.strict);

  let next = 0;
  const paste: Paste = (value, _expression, _location, isBuilt) =>
    isTrusted(value, isBuilt) || !held.has(all[next++]!) ? value : `${MARK}${next - 1}${MARK}`;
  const built = held.size === all.length ? sketch : build(paste);
  return held.size === 0 ? built : { ...built, sql: insertHeld(built.sql, all, syntaxes, policy) };
}

/** Checks all values but those in quotes and comments, which it gives back. */
function checkValues(sketch: string, all: readonly Pasted[], syntaxes: SqlSyntax[], strict: boolean): Set<Pasted> {
  for (const pasted of all) {
    if (pasted.value.includes('\0')) refuse(pasted, 'holds a NUL character');
  }
  const marks = marksIn(sketch, all);
  const seen = new Set(marks.map(({ pasted }) => pasted));
  for (const pasted of all) {
    // A mark is also gone where a <trim> had only white space.
    if (!seen.has(pasted) && !/^[\p{L}\p{N}_$.[\]\s-]+$/u.test(pasted.value))
      refuse(pasted, 'is inside a #{}, and is not a name');
  }

  const held = new Set<Pasted>();
  const code = new Text(sketch);
  placesOf(sketch, marks, syntaxes).forEach(({ tokens: [token], isUnsure }, i) => {
    const mark = marks[i]!;
    const { pasted } = mark;
    const isQuoted = token!.quote !== undefined && !isUnsure;
    if (strict && !isQuoted && !isNamesAndNumbers(pasted.value))
      refuse(pasted, 'is not a name, a number or a sort list');
    if (isUnsure) checkInert(sketch, mark);
    else if (isQuoted || token!.kind === 'comment') held.add(pasted);
    else code.put(mark, withPlaceholders(sketch, mark));
  });
  const text = code.finish();
  if (code.spans.length > 0)
    placesOf(text, code.spans, syntaxes).forEach((place, i) => checkCode(text, code.spans[i]!, place));
  return held;
}

/** A value that is code may hold `#{}`, which the database will see as `?`. */
function withPlaceholders(sketch: string, { pasted, start }: Marked): string {
  const flat = splitTokens(pasted.value, '#{').texts.join('?');
  const isBroken = /#\{|#$/.test(flat) || (flat.startsWith('{') && sketch[start - 1] === '#');
  return isBroken || pasted.value.includes(MARK) ? refuse(pasted, 'holds a broken #{}') : flat;
}

function checkCode(sql: string, { pasted, start, end }: Marked, { tokens }: PastePosition): void {
  for (const token of tokens) {
    if (token.kind === 'comment') refuse(pasted, 'would start a comment');
    if (token.quote !== undefined) {
      if (token.unclosed || token.start < start || token.end > end) refuse(pasted, 'leaves a quote unclosed');
      // Where such a literal ends depends on a server setting.
      if (/(?<!\\)(?:\\\\)*\\['"]/.test(sql.slice(token.start, token.end)))
        refuse(pasted, 'has a backslash before a quote');
    } else if (sql[token.start] === ';' || sql[token.start] === '\\') refuse(pasted, `holds a "${sql[token.start]}"`);
  }
}

/** Lets through only what opens and closes nothing, however it is read. */
function checkInert(sketch: string, { pasted, start, end }: Marked): void {
  const withNeighbours = `${sketch[start - 1] ?? ''}${pasted.value}${sketch[end] ?? ''}`;
  if (/['"`\\$;#{}\r\n\uffff]/.test(pasted.value) || /--|\/\*|\*\//.test(withNeighbours) || sketch[start - 1] === '\\')
    refuse(pasted, 'is in text that the database may run as code, and has a character that could change that code');
}

/** Puts the values that are in quotes and comments in the place of their marks. */
function insertHeld(sql: string, all: readonly Pasted[], syntaxes: SqlSyntax[], policy: GuardPolicy): string {
  const marks = marksIn(sql, all);
  const places = placesOf(sql, marks, syntaxes);
  const text = new Text(sql);
  for (let first = 0, next = 0; first < marks.length; first = next) {
    const { tokens, literal } = places[first]!;
    const token = tokens[0]!;
    while (places[next]?.tokens[0] === token) next++;
    const own = marks.slice(first, next);
    const values = own.map(({ pasted }) => pasted.value);
    const spelling =
      spellingFor(values, sql, token, literal, syntaxes[0]!) ??
      refuse(
        own.find(({ pasted }) => pasted.value.includes('\\'))!.pasted,
        "has a backslash, whose meaning in this place depends on the server's settings",
      );
    text.insert(token.start, spelling.before);
    for (const mark of own) {
      const { pasted } = mark;
      checkHeld(pasted, token);
      const escaped = spelling.escape(pasted.value);
      if (escaped !== pasted.value) policy.onEscaped(pasted.expression, pasted.location);
      text.put(mark, escaped);
    }
    text.insert(token.end, spelling.after);
  }
  const finished = text.finish();
  placesOf(finished, text.spans, syntaxes).forEach((place, i) =>
    checkStayed(finished, text.spans[i]!, place, places[i]!.tokens[0]!),
  );
  return finished;
}

function checkHeld(pasted: Pasted, token: SqlToken): void {
  if (token.kind === 'comment' && /[\r\n;]|\/\*|\*\//.test(pasted.value))
    refuse(pasted, 'would end the comment that it is in');
  if (isWrittenAsSql(pasted.value, token))
    refuse(
      pasted,
      'has quotes or escapes of its own, which Java would read as SQL, so escaping would change its meaning',
    );
}

function checkStayed(sql: string, { pasted, start, end }: Marked, place: PastePosition, before: SqlToken): void {
  const token = place.tokens[0]!;
  const isComment = token.kind === 'comment';
  const closer = isComment ? (sql[token.start] === '/' ? '*/' : '') : token.quote;
  const isInside = closer !== undefined && token.start < start && end <= token.end - closer.length;
  if (!isInside || place.isUnsure || token.unclosed || token.kind !== before.kind || token.quote !== before.quote)
    refuse(pasted, `would end the ${before.kind === 'comment' ? 'comment' : 'literal'} that it is in`);
}

/** A copy of a text that is made from left to right, and knows where each value went. */
class Text {
  readonly spans: Marked[] = [];
  #copy = '';
  #copied = 0;

  constructor(private readonly source: string) {}

  insert(at: number, text: string): void {
    this.#copy += this.source.slice(this.#copied, at) + text;
    this.#copied = at;
  }

  put({ pasted, start, end }: Marked, text: string): void {
    this.insert(start, text);
    this.#copied = end;
    this.spans.push({ pasted, start: this.#copy.length - text.length, end: this.#copy.length });
  }

  finish(): string {
    return this.#copy + this.source.slice(this.#copied);
  }
}

function marksIn(sql: string, all: readonly Pasted[]): Marked[] {
  return [...sql.matchAll(MARKS)].flatMap(({ 0: mark, 1: number, index }) => {
    const pasted = all[Number(number)];
    return pasted ? { pasted, start: index, end: index + mark.length } : [];
  });
}

function refuse({ expression, location }: Pasted, cause: string): never {
  const advice = 'Use #{} for data, or list the value under the "allowedSubstitutions" option';
  throw new UnsafeSubstitutionError(`The value of \${${expression}} ${cause}. ${advice}.`, { location });
}

function isNamesAndNumbers(value: string): boolean {
  return value.split(',').every((item) => item.length <= 500 && STRICT_ITEM.test(item.trim()));
}

/** Tells which values are pasted as the mapper's own text is. */
function trustOf(allowed: GuardPolicy['allowed']): (value: string, isBuilt: boolean) => boolean {
  const patterns = allowed.map((each) =>
    typeof each === 'string' ? each : new RegExp(`^(?:${each.source})$`, each.flags.replace(/[gmy]/g, '')),
  );
  const isAllowed = (value: string): boolean =>
    patterns.some((each) => (typeof each === 'string' ? each === value : each.test(value)));
  return (value, isBuilt) => value === '' || (!value.includes(MARK) && (isBuilt || isAllowed(value)));
}
