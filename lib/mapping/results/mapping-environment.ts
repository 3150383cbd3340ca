import type { Settings } from '../../base/settings/settings';
import type { Class } from '../../base/support/values';
import type { AliasCase } from '../../sql/dialects/dialect';
import type { SqlSyntax } from '../../sql/reader/syntax';
import type { Catalog } from '../mapper/catalog';
import type { ConversionContext } from '../types/read-cells';
import type { TypeSystem } from '../types/type-system';

/** The result object that an `objectFactory` is asked to make. */
export interface ObjectRequest {
  /** The Java name of the result type. */
  readonly type: string;
  /** The JavaScript class that stands in for it, if one does. */
  readonly class: Class | undefined;
  readonly constructorArguments: readonly unknown[];
  /** The `<property>` children of `<objectFactory>`. */
  readonly properties: Readonly<Record<string, string>>;
}

/** Stands in for a Java ObjectFactory. It makes each result object, or gives undefined to leave that to batisjs. */
export type ObjectFactory = (request: ObjectRequest) => object | undefined;

/** What every result of one configuration is mapped with. */
export interface MappingEnvironment extends TypeSystem {
  readonly settings: Readonly<Settings>;
  readonly conversion: ConversionContext;
  readonly catalog: Catalog;
  readonly syntax: SqlSyntax;
  /** How the database gives an unquoted alias back. */
  readonly aliasCase: AliasCase;
  readonly createObject: ((request: Omit<ObjectRequest, 'properties'>) => object | undefined) | undefined;
  readonly warn: (message: string) => void;
}
