import { fileURLToPath } from 'node:url';
import { ConfigurationError, type SourceLocation } from '../../base/errors';
import { callerStack } from '../../base/support/caller-stack';
import { unknownOption } from '../../base/support/option-checks';
import { isObject, type Class } from '../../base/support/values';
import type { TypeReference } from '../../jvm/types/java-type';
import type { ProviderContext, StatementKind } from '../mapper/definitions';
import type * as Specs from './specs';

/** Takes the method's arguments, and gives SQL with `#{}` or a `<script>`. */
export type Provider = (this: ProviderContext, ...args: never[]) => string | { toString(): string };

export interface DeclaredStatement extends Specs.StatementSpec {
  readonly kind: StatementKind;
  readonly body: string | Provider;
  readonly location: SourceLocation;
}

/** What the decorators on one field say. */
export interface MethodDeclaration {
  readonly location: SourceLocation;
  readonly statements: DeclaredStatement[];
  readonly options: Specs.OptionsSpec[];
  readonly selectKeys: Specs.SelectKeySpec[];
  /** From `@Returns`, which wins over what `@Select` and `@SelectOne` imply. */
  returns?: Specs.ReturnKind;
  implied?: Specs.ReturnKind;
  params?: readonly Specs.ParamSpec[];
  mapKey?: string;
  flushes?: boolean;
  dataSource?: string;
  resultType?: TypeReference;
  resultMaps?: readonly string[];
  results?: Specs.ResultsSpec & { readonly mappings: readonly Specs.ResultSpec[] };
  constructorArgs?: readonly Specs.ArgSpec[];
  discriminator?: Specs.DiscriminatorSpec;
}

/** What the decorators on a class itself say. */
export interface ClassDeclaration {
  mapper?: { readonly namespace: string; readonly location: SourceLocation };
  cache?: Specs.CacheNamespaceSpec;
  dataSource?: string;
  cacheRef?: string | Class | (() => Class);
}

// TypeScript gives a standard field decorator nothing else that leads to its class. Babel and esbuild use this symbol too.
const METADATA = ((Symbol as { metadata?: symbol }).metadata ??= Symbol.for('Symbol.metadata'));

const methods = new WeakMap<object, Map<string, MethodDeclaration>>();
const classes = new WeakMap<object, ClassDeclaration>();

/** Leaves out what the class inherits. */
export function ownMethodsOf(type: Class): Map<string, MethodDeclaration> {
  const metadata: unknown = Object.hasOwn(type, METADATA) ? Reflect.get(type, METADATA) : undefined;
  return new Map([...((isObject(metadata) && methods.get(metadata)) || []), ...(methods.get(type) ?? [])]);
}

export function ownDeclarationOf(type: Class): ClassDeclaration {
  if (!classes.has(type)) classes.set(type, {});
  return classes.get(type)!;
}

/** Where `decorator` was called from. */
export function locate(decorator: (...args: never[]) => unknown): SourceLocation {
  const frame = callerStack(decorator, 1).stack?.split('\n')[1] ?? '';
  const [, file = 'a decorator', line = 1, column = 1] =
    /(?:\(|at )([^(].*?):(\d+):(\d+)\)?$/.exec(frame.replace(/^\s*at [^(]*\(/, '(')) ?? [];
  return { file: file.startsWith('file:') ? fileURLToPath(file) : file, line: Number(line), column: Number(column) };
}

export function refuse(message: string, location: SourceLocation): never {
  throw new ConfigurationError([{ rule: 'invalid-decorator', message, location }]);
}

/** Plain JavaScript has no compiler to catch a misspelt key. */
export function checkKeys(what: string, spec: unknown, allowed: string, location: SourceLocation): void {
  if (!isObject(spec) || Array.isArray(spec)) refuse(`${what} must be an object.`, location);
  const names = allowed.split(' ');
  const unknown = Object.keys(spec).find((key) => !names.includes(key));
  if (unknown !== undefined) refuse(unknownOption(unknown, names, `"${unknown}" for ${what}`), location);
}

/** Serves as a standard decorator and as an experimental one. */
export function fieldDecorator(
  location: SourceLocation,
  declare: (method: MethodDeclaration) => void,
): (target: unknown, context: unknown) => void {
  return (target, context) => {
    const isStandard = isObject(context);
    const name = isStandard ? context.name : context;
    const isField = isStandard
      ? context.kind === 'field' && !context.static && !context.private
      : isObject(target) && !Object.hasOwn(target, String(name));
    if (!isField || typeof name !== 'string')
      refuse('This decorator goes on a public field, as in: find!: (id: number) => Promise<User>', location);
    const owner = isStandard ? context.metadata : (target as object).constructor;
    if (!owner) refuse('Standard decorators need TypeScript 5.2 or later.', location);
    const own = methods.get(owner) ?? new Map<string, MethodDeclaration>();
    methods.set(owner, own);
    if (!own.has(name)) own.set(name, { location, statements: [], options: [], selectKeys: [] });
    declare(own.get(name)!);
  };
}

/**
 * An experimental decorator on a field is given only the prototype, so it can't wrap the function that each object of a
 * service gets. A mapper's fields have no value, and `getMapper` fills them in.
 */
export function warnIfOutOfReach(
  decorator: string,
  target: unknown,
  name: unknown,
  { file, line }: SourceLocation,
): void {
  if (!isObject(target) || typeof name !== 'string') return;
  const type = target.constructor as Class;
  // The class's own decorators run after those of its fields.
  queueMicrotask(() => {
    if (ownDeclarationOf(type).mapper || !givesValueTo(type, name)) return;
    process.emitWarning(
      `${decorator} has no effect on the field ${type.name}.${name} under experimentalDecorators. Make it a method. (${file}:${line})`,
      'BatisWarning',
    );
  });
}

/** Compilers write a field's value as `name = …`, or hand it to a helper after the quoted name. */
function givesValueTo(type: Class, name: string): boolean {
  const word = name.replace(/\W/g, '\\$&');
  const value = `(?<![\\w$])${word}\\s*=(?![=>])|["']${word}["']\\s*,`;
  return new RegExp(`(?:${value})(?!\\s*(?:void 0|undefined)\\b)`).test(Function.prototype.toString.call(type));
}
