import type { SourceLocation } from '../../../base/errors';
import type { Settings } from '../../../base/settings/settings';
import type { Variables } from '../../../base/support/variables';
import type { XmlElement } from '../../../base/xml/nodes';
import type { Property } from './properties-file';
import type { Condition } from './spring/condition';

export interface SourceOptions {
  readonly config?: string;
  readonly mappers?: readonly (string | { readonly xml: string; readonly file?: string })[];
  readonly classpath?: string | readonly string[];
  readonly environment?: string;
  readonly profiles?: readonly string[];
  readonly propertySources?: readonly string[];
  readonly conditions?: Readonly<Record<string, Condition | readonly Condition[]>>;
  readonly properties?: Readonly<Record<string, string | number | boolean>>;
  readonly settings?: Partial<Settings>;
  /** What holds where neither the files nor `settings` say otherwise. */
  readonly defaultSettings?: Partial<Settings>;
  readonly dataSources?: Readonly<Record<string, unknown>>;
  /** The caller gave a data source, so the file's is not looked at. */
  readonly hasDataSource: boolean;
  /** The files are another program's, so the working folder's have nothing to do with them. */
  readonly ignoresWorkingFolder?: boolean;
  /** The caller's keeps some settings of the file's, which is then read as `replacedDataSource`. */
  readonly inheritsDataSource?: boolean;
}

/** A Java object that a file asks for. */
export interface Component {
  /** Its class, or an alias of that. */
  readonly name: string;
  readonly properties: ReadonlyMap<string, string>;
  readonly location: SourceLocation;
}

/** A data source as its file declares it, with variables filled. */
export interface DeclaredDataSource {
  /** `POOLED`, `UNPOOLED`, `JNDI`, or a class or alias. */
  readonly type: string;
  /** Spring's keys are in camel case, and those for the JDBC driver start with `driver.`, as in MyBatis. */
  readonly properties: ReadonlyMap<string, string>;
  /** By property, the key that it was written under, and where. */
  readonly origins?: ReadonlyMap<string, Pick<Property, 'name' | 'location'>>;
  /** The SQL files that Spring's `<jdbc:embedded-database>` starts with, as written. They are not run. */
  readonly scripts?: readonly string[];
  readonly location: SourceLocation;
}

export interface MapperFile {
  /** The `<mapper>`. It is not validated, and its variables are not filled. */
  readonly root: XmlElement;
  /** Absolute. A mapper given as text has none. */
  readonly path?: string;
}

/** What the files and options say, before any of it is linked or stood in for. */
export interface Sources {
  settings: Settings;
  /** For mapper files, which never see environment variables. */
  variables: Variables;
  typeAliases: { alias: string | undefined; type: string; location: SourceLocation }[];
  aliasPackages: string[];
  typeHandlers: { handler: string; javaType?: string; jdbcType?: string; location: SourceLocation }[];
  typeHandlerPackages: { name: string; location: SourceLocation }[];
  plugins: Component[];
  objectFactory?: Component;
  objectWrapperFactory?: Component;
  reflectorFactory?: Component;
  databaseIdProvider?: Component;
  databaseId?: string;
  dataSource?: DeclaredDataSource;
  replacedDataSource?: DeclaredDataSource;
  /** The stand-ins whose `conditions` do not hold. */
  switchedOff: ReadonlySet<string>;
  /** The name that `dataSource` has among several. */
  mainDataSourceName?: string;
  /** Each is read when it is first used, as a file may name some that can't be. Undefined stands for the main one. */
  namedDataSources: Map<string, (() => DeclaredDataSource) | undefined>;
  transactionManager: 'JDBC' | 'MANAGED';
  /** What is under `mybatis-plus.global-config`. Undefined unless a Spring Boot file has `mybatis-plus` keys. */
  plusProperties?: Property[];
  /** Each file once, however often it is named. */
  mapperFiles: MapperFile[];
  /** `<mapper class>` entries whose namespace no mapper file has. */
  mapperClasses: { name: string; location: SourceLocation }[];
  /** A properties file on the classpath, if it is there. */
  readProperties: (resource: string) => ReadonlyMap<string, string> | undefined;
}
