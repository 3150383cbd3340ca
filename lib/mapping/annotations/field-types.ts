import type { ReturnKind } from './specs';

type Method<Result> = (...args: never[]) => Result;
/** A select that is given a page returns it. */
type Paged = { readonly records: readonly unknown[]; readonly current: number };
type Several = readonly unknown[] | ReadonlySet<unknown>;

/** The kinds of result that a field's type can hold. */
type KindsOf<Field> =
  Field extends Method<Promise<infer Result>>
    ? unknown extends Result
      ? Exclude<ReturnKind, 'cursor'>
      : KindsOfResult<Exclude<Result, null>>
    : Field extends Method<AsyncIterable<unknown>>
      ? 'cursor'
      : never;

type KindsOfResult<Result> = [Result] extends [void]
  ? 'void'
  : [Result] extends [readonly unknown[]]
    ? 'many' | 'list'
    : [Result] extends [ReadonlyMap<unknown, unknown>]
      ? 'map'
      : [Result] extends [Several]
        ? 'set'
        : | 'one'
          | ([Result] extends [number] ? 'count' : [Result] extends [boolean] ? 'boolean' : never)
          | ([Result] extends [Paged] ? 'many' : never);

/** The compiler's message names the missing property, which says what is wrong. */
type Fits<Field, Kind extends ReturnKind> = [Extract<KindsOf<Field>, Kind>] extends [never]
  ? { readonly "the field's type must be a function that gives": Kind }
  : unknown;

/** A decorator for a function-typed field whose result is of one of these kinds. */
export interface MapperFieldDecorator<Kind extends ReturnKind = ReturnKind> {
  <This, Field>(value: undefined, context: ClassFieldDecoratorContext<This, Field> & Fits<Field, Kind>): void;
  <Target extends object, Key extends keyof Target>(target: Target, key: Key & Fits<Target[Key], Kind>): void;
}

/** A decorator for a mapper's class, standard or experimental. */
export type MapperClassDecorator = (
  type: abstract new (...args: never[]) => object,
  context?: ClassDecoratorContext,
) => void;
