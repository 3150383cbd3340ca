import type { SourceLocation } from '../../../base/errors';
import type { JavaDataSource } from '../../../drivers/data-source';

export const SWITCHES = [
  'Insert',
  'SelectByPrimaryKey',
  'SelectByExample',
  'UpdateByPrimaryKey',
  'DeleteByPrimaryKey',
  'DeleteByExample',
  'CountByExample',
  'UpdateByExample',
] as const;
export type Switch = (typeof SWITCHES)[number];

export const MODEL_TYPES = ['conditional', 'flat', 'hierarchical'] as const;
export type ModelType = (typeof MODEL_TYPES)[number];

export interface ColumnRule {
  readonly column: string;
  /** Its letter case counts. */
  readonly exact: boolean;
  readonly location: SourceLocation;
}

export interface ColumnOverride extends ColumnRule {
  readonly property: string | undefined;
  readonly javaType: string | undefined;
  readonly jdbcType: string | undefined;
  readonly typeHandler: string | undefined;
  readonly generatedAlways: boolean;
}

export interface GeneratedKey extends ColumnRule {
  /** `JDBC`, a database's name, or a query. */
  readonly statement: string;
  /** The query runs after the insert. */
  readonly identity: boolean;
}

export interface Renaming {
  readonly search: RegExp;
  readonly replacement: string;
}

/** One `<table>`, or one name of `--tables`. */
export interface TableRule {
  readonly pattern: string;
  readonly modelType: ModelType;
  readonly schema?: string | undefined;
  readonly catalog?: string | undefined;
  readonly alias?: string | undefined;
  readonly domainObjectName?: string | undefined;
  readonly mapperName?: string | undefined;
  readonly disabled?: readonly Switch[];
  readonly modelOnly?: boolean;
  readonly useActualColumnNames?: boolean;
  readonly ignoreQualifiers?: boolean;
  readonly runtimeSchema?: string | undefined;
  readonly runtimeTableName?: string | undefined;
  readonly generatedKey?: GeneratedKey | undefined;
  readonly tableRenaming?: Renaming | undefined;
  readonly columnRenaming?: Renaming | undefined;
  readonly overrides?: readonly ColumnOverride[];
  readonly ignored?: readonly ColumnRule[];
  readonly ignoredPatterns?: readonly { readonly pattern: RegExp; readonly except: readonly ColumnRule[] }[];
  readonly location?: SourceLocation;
}

export interface JavaPackage {
  readonly name: string;
  /** A table's schema is added to it. */
  readonly subPackages?: boolean;
}

/** One `<context>`, or what the command line says in its place. */
export interface GeneratorContext {
  /** Tells its tables from those of the file's other contexts. Empty when there are none. */
  readonly scope: string;
  /** A URL from the command line, or the file's connection. */
  readonly connection: string | JavaDataSource;
  /** Names and keys are as MyBatis Generator makes them, since Java code may rely on that. */
  readonly followsJava: boolean;
  readonly forceBigDecimals: boolean;
  readonly useJsr310Types: boolean;
  readonly packages: Readonly<Record<'model' | 'example' | 'xml' | 'mapper', JavaPackage>>;
  readonly tables: readonly TableRule[];
}

/** A Java name, with or without a package. Such a name is safe in a path too. */
export function isJavaName(name: string): boolean {
  return name.split('.').every((part) => /^[\p{ID_Start}$_][\p{ID_Continue}$]*$/u.test(part));
}
