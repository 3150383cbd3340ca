import type { TypeReference } from '../../jvm/types/java-type';
import type { StatementType } from '../mapper/definitions';
import type { HandlerReference } from '../types/handler-registry';

// The arguments of the decorators, named as the elements of Java's annotations are.

/**
 * What a mapper's method gives. `list` and `many` give the rows, but `many` gives a `Page` argument in their place. The
 * last three are for writes.
 */
export type ReturnKind = 'one' | 'many' | 'list' | 'set' | 'map' | 'cursor' | 'count' | 'boolean' | 'void';

/** An argument's name, with its Java type where the value does not tell it. Null, or a type alone, leaves it unnamed. */
export type ParamSpec = string | { readonly name?: string; readonly type: TypeReference } | null;

/** The options of a statement decorator, such as `@Select`. */
export interface StatementSpec {
  readonly databaseId?: string;
  /** The select writes too, as `INSERT … RETURNING` does. */
  readonly affectData?: boolean;
}

/** The attributes that `@Options` takes. */
export interface OptionsSpec {
  readonly useCache?: boolean;
  readonly flushCache?: boolean;
  readonly statementType?: StatementType;
  readonly fetchSize?: number;
  /** In seconds. */
  readonly timeout?: number;
  readonly useGeneratedKeys?: boolean;
  readonly keyProperty?: string;
  readonly keyColumn?: string;
  readonly resultSets?: string;
  readonly resultOrdered?: boolean;
  /** As Java's `@Lang`. */
  readonly lang?: string;
  readonly databaseId?: string;
}

/** The attributes that `@SelectKey` takes. */
export interface SelectKeySpec {
  readonly statement: string | readonly string[];
  readonly keyProperty: string;
  readonly keyColumn?: string;
  readonly before: boolean;
  readonly resultType?: TypeReference;
  readonly statementType?: StatementType;
  readonly databaseId?: string;
}

interface ColumnSpec {
  readonly column?: string;
  readonly javaType?: TypeReference;
  readonly jdbcType?: string;
  readonly typeHandler?: HandlerReference;
}

/** As Java's `@One` and `@Many`: a nested select, or a result map for more columns of the same rows. */
export interface NestedSpec {
  readonly select?: string;
  readonly resultMap?: string;
  readonly columnPrefix?: string;
  readonly notNullColumn?: string;
  readonly fetchType?: 'lazy' | 'eager';
}

/** One property's mapping in `@Results`, as Java's `@Result`. */
export interface ResultSpec extends ColumnSpec {
  readonly id?: boolean;
  readonly property?: string;
  readonly one?: NestedSpec;
  readonly many?: NestedSpec;
}

/** The options of `@Results`. */
export interface ResultsSpec {
  /** Lets `@ResultMap`, `one`, `many` and XML refer to these results. */
  readonly id?: string;
  readonly autoMapping?: boolean;
}

/** One argument's mapping in `@ConstructorArgs`, as Java's `@Arg`. */
export interface ArgSpec extends ColumnSpec {
  readonly id?: boolean;
  readonly name?: string;
  readonly select?: string;
  readonly resultMap?: string;
  readonly columnPrefix?: string;
}

/** One case of `@TypeDiscriminator`, as Java's `@Case`. */
export interface CaseSpec {
  readonly value: string;
  readonly type?: TypeReference;
  readonly results?: readonly ResultSpec[];
  readonly constructArgs?: readonly ArgSpec[];
}

/** The column and the cases that `@TypeDiscriminator` takes. */
export interface DiscriminatorSpec extends ColumnSpec {
  readonly column: string;
  readonly cases: readonly CaseSpec[];
}

/** The attributes that `@CacheNamespace` takes. */
export interface CacheNamespaceSpec {
  /** A key of the `caches` option, or the Java name of a cache that is built in. */
  readonly implementation?: string;
  readonly eviction?: string;
  /** In milliseconds. */
  readonly flushInterval?: number;
  readonly size?: number;
  /** With false, all callers share the cached objects. Default: true. */
  readonly readWrite?: boolean;
  readonly blocking?: boolean;
  readonly properties?: Readonly<Record<string, string>>;
}
