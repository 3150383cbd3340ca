import type { SourceLocation } from '../../base/errors';
import type { XmlElement, XmlNode } from '../../base/xml/nodes';
import type { TypeReference } from '../../jvm/types/java-type';
import type { ParameterDeclaration } from '../dynamic-sql/parameter-mapping';
import type { HandlerReference } from '../types/handler-registry';

// What a mapper file or a decorated class says, with ids as they were written. Nothing is resolved yet.

interface Located {
  readonly location: SourceLocation;
}

/** Several definitions may share a namespace, such as a class and its XML file. */
export interface MapperDefinition extends Located {
  readonly namespace: string;
  readonly caches: readonly CacheDefinition[];
  readonly cacheRef?: (Located & { readonly namespace: string }) | undefined;
  /** The `<sql>` elements. */
  readonly fragments: readonly XmlElement[];
  readonly parameterMaps: readonly ParameterMapDefinition[];
  readonly resultMaps: readonly (ResultMapDefinition & { readonly id: string })[];
  readonly statements: readonly StatementDefinition[];
  readonly signatures?: readonly Signature[];
}

export interface CacheDefinition extends Located {
  readonly type?: string | undefined;
  readonly eviction?: string | undefined;
  readonly flushInterval?: number | undefined;
  readonly size?: number | undefined;
  readonly readOnly: boolean;
  readonly blocking: boolean;
  readonly properties: Readonly<Record<string, string>>;
}

export interface ParameterMapDefinition extends Located {
  readonly id: string;
  readonly type: string;
  readonly parameters: readonly (ParameterDeclaration & Located)[];
}

export interface ResultMapDefinition extends Located {
  /** An inline result map has none. */
  readonly id?: string | undefined;
  /** An inline result map with none takes its property's type, or its case's parent's. */
  readonly type?: TypeReference | undefined;
  readonly extends?: string | undefined;
  readonly autoMapping?: boolean | undefined;
  readonly mappings: readonly MappingDefinition[];
  readonly discriminator?: DiscriminatorDefinition | undefined;
}

export interface MappingDefinition extends Located {
  /** `argument` is a constructor's. A `collection` always gives a list or a set; an `association` does if its type is one. */
  readonly kind: 'result' | 'argument' | 'association' | 'collection';
  readonly isId?: boolean | undefined;
  /** For an argument, its name. */
  readonly property?: string | undefined;
  readonly column?: string | undefined;
  readonly javaType?: TypeReference | undefined;
  readonly jdbcType?: string | undefined;
  readonly typeHandler?: HandlerReference | undefined;
  readonly select?: string | undefined;
  readonly resultMap?: string | ResultMapDefinition | undefined;
  readonly notNullColumn?: string | undefined;
  readonly columnPrefix?: string | undefined;
  readonly resultSet?: string | undefined;
  readonly foreignColumn?: string | undefined;
  readonly fetchType?: 'lazy' | 'eager' | undefined;
}

export interface DiscriminatorDefinition extends Located {
  readonly column?: string | undefined;
  readonly javaType?: TypeReference | undefined;
  readonly jdbcType?: string | undefined;
  readonly typeHandler?: HandlerReference | undefined;
  /** An inline result map also takes the mappings of the one that holds the discriminator. */
  readonly cases: readonly (Located & { readonly value: string; readonly resultMap: string | ResultMapDefinition })[];
}

export type StatementKind = 'select' | 'insert' | 'update' | 'delete';
export type StatementType = 'PREPARED' | 'STATEMENT' | 'CALLABLE';

/** What a provider function is told about the statement whose SQL it makes. */
export interface ProviderContext {
  /** The full id of the statement. */
  readonly statement: string;
  readonly databaseId: string | undefined;
}

/** Gives, for each call, SQL with `#{}` or a `<script>`. */
export type SqlProvider = (parameter: unknown, context: ProviderContext) => string;

/** XML with its variables filled; or SQL or a `<script>` as written, whose variables are filled when it is linked. */
export type StatementBody = readonly XmlNode[] | string | SqlProvider;

export interface StatementDefinition extends Located {
  readonly kind: StatementKind;
  readonly id: string;
  readonly body: StatementBody;
  readonly databaseId?: string | undefined;
  readonly lang?: string | undefined;
  readonly parameterType?: TypeReference | undefined;
  readonly parameterMap?: string | undefined;
  readonly resultType?: TypeReference | undefined;
  /** One for each result set. They win over `resultType`. */
  readonly resultMaps?: readonly (string | ResultMapDefinition)[] | undefined;
  readonly statementType?: StatementType | undefined;
  readonly fetchSize?: number | undefined;
  readonly timeout?: number | undefined;
  readonly flushCache?: boolean | undefined;
  readonly useCache?: boolean | undefined;
  readonly resultOrdered?: boolean | undefined;
  /** These three are lists with commas. */
  readonly resultSets?: string | undefined;
  readonly keyProperty?: string | undefined;
  readonly keyColumn?: string | undefined;
  readonly affectData?: boolean | undefined;
  readonly useGeneratedKeys?: boolean | undefined;
  /** A statement that a base class such as BaseMapper supplies. Any other statement of its id replaces it. */
  readonly isBuiltIn?: boolean | undefined;
  /** At most one for each `databaseId`. */
  readonly selectKeys?: readonly SelectKeyDefinition[] | undefined;
}

export interface SelectKeyDefinition extends Located {
  readonly body: readonly XmlNode[] | string;
  readonly before: boolean;
  readonly keyProperty?: string | undefined;
  readonly keyColumn?: string | undefined;
  readonly resultType?: TypeReference | undefined;
  readonly statementType?: StatementType | undefined;
  readonly databaseId?: string | undefined;
}

/** What a mapper's method adds to the statement of the same id, wherever that is written. */
export interface Signature {
  readonly id: string;
  /** For a select that names no result of its own. */
  readonly resultType?: TypeReference | undefined;
  readonly resultMaps?: readonly string[] | undefined;
  /** That of a lone unnamed argument. */
  readonly parameterType?: TypeReference | undefined;
  /** By argument name. */
  readonly parameterTypes?: Readonly<Record<string, TypeReference>> | undefined;
}
