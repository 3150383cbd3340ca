import type { Type } from '../java-reader/types';

/** A translated expression. Its code can stand anywhere: all but the simplest is in parentheses, which Prettier trims. */
export interface Value {
  readonly code: string;
  readonly type: Type;
  /** What the compiler takes it to be at worst: null, or undefined too. */
  readonly absent?: 'null' | 'undefined' | undefined;
  /** It is never null when the code runs. */
  readonly isSure?: boolean | undefined;
  /** It has the TypeScript type of a parameter, in which a long may be a bigint and a collection a Set. */
  readonly isWide?: boolean | undefined;
  /** The compiler can't tell its type from the code, as with `[]`. */
  readonly needsType?: boolean | undefined;
  /** Java's is a view: of a map or a list, where this is a `copy`, or of an array, whose size is `fixed`. */
  readonly view?: 'copy' | 'fixed' | undefined;
  /** For a copy: the code of what it was made from, and whether that has changed since. */
  readonly origin?: { readonly code: string; hasChanged: boolean } | undefined;
  /** Java fails where code changes this collection's `size`, or `anything` in it. */
  readonly locks?: 'size' | 'anything' | undefined;
  /** For a stream: code that works out each item only when it is asked for. */
  readonly lazy?: string | undefined;
  /** For an Object or a Number: the type of the value that it was given. */
  readonly holds?: Type | undefined;
  /** Java's may be `2E+7`, where this has all its digits. */
  readonly mayHaveExponent?: boolean | undefined;
  readonly constant?: string | number | boolean | undefined;
  /** Simpler code that is null just when this is. */
  readonly stored?: string | undefined;
  /** Simpler code for where its value is not used. */
  readonly statement?: string | undefined;
  /** For a concatenation: the inside of its template literal. */
  readonly template?: string | undefined;
  /** For an object literal: the code of each property. */
  readonly fields?: ReadonlyMap<string, string> | undefined;
  /** For a getter's reference, which is a property's name here: that property's type. */
  readonly column?: Type | undefined;
}

/**
 * What translated code refers to outside itself. Code holds a mark in its place until it goes into a file, so code that
 * is given up half way leaves no import and no class behind.
 */
export type Reference =
  | [kind: 'value' | 'type', name: string, from: string]
  | [kind: 'model' | 'shape' | 'class' | 'instance', javaName: string]
  | [kind: 'member', javaName: string, member: string];

// Invisible format characters. Literals and comments are written without any.
const MARK = /\u2066([^\u2069]*)\u2069/g;

export const mark = (...reference: Reference): string => `\u2066${reference.join(' ')}\u2069`;

/** Puts a name in the place of each mark. */
export function resolveMarks(code: string, nameOf: (reference: Reference) => string): string {
  return code.replace(MARK, (_, reference: string) => nameOf(reference.split(' ') as Reference));
}

export const RUNTIME = 'batisjs/java';
export const PLUS = 'batisjs/plus';

export const runtime = (name: string): string => mark('value', name, RUNTIME);
export const runtimeType = (name: string): string => mark('type', name, RUNTIME);

/** Code whose members can be read. Null fails there, as in Java. */
export const present = ({ code, absent }: Value): string => (absent ? `${code}!` : code);

/** Code that fails for null even where nothing is read from it. */
export const demanded = (value: Value): string =>
  value.isSure ? present(value) : `${runtime('required')}(${value.code})`;

export const sure = (code: string, type: Type): Value => ({ code, type, isSure: true });

/** A variable or a path from one, which can be read twice. */
export const isPath = (code: string): boolean => /^[\p{L}_$][\p{L}\p{N}_$.!]*$/u.test(code);

export const member = (object: string, name: string): string =>
  /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(name) ? `${object}.${name}` : `${object}[${JSON.stringify(name)}]`;
