// What MyBatis-Plus's annotations say of an entity. Only `batisjs/plus` acts on it.

/** How a new row gets its id. `NONE` leaves the choice to `dbConfig.idType`. */
export type IdType = 'AUTO' | 'NONE' | 'INPUT' | 'ASSIGN_ID' | 'ASSIGN_UUID';

/** When a property takes part in a statement. `IGNORED` is the older name of `ALWAYS`. */
export type FieldStrategy = 'DEFAULT' | 'NOT_NULL' | 'NOT_EMPTY' | 'ALWAYS' | 'IGNORED' | 'NEVER';

/** The statements in which the `fill` option gives a property its value. */
export type FieldFill = 'DEFAULT' | 'INSERT' | 'UPDATE' | 'INSERT_UPDATE';

/** Makes a shape an entity, as `@TableName` does. `{}` takes every default. */
export interface Table {
  /** Default: the type's simple name in snake case, after `dbConfig.tablePrefix`. */
  readonly name?: string;
  readonly schema?: string;
  /** `dbConfig.tablePrefix` goes before a `name` too. */
  readonly keepGlobalPrefix?: boolean;
  /** The id of the result map that the built-in selects use. They then select `*`. */
  readonly resultMap?: string;
  /** Makes the result map `mybatis-plus_<simple name>`, through which a field's `typeHandler` reads. */
  readonly autoResultMap?: boolean;
  readonly excludeProperty?: readonly string[];
  /** As `@KeySequence`: the sequence that `dbConfig.keyGenerator` takes ids from. */
  readonly keySequence?: string;
  /** As `@TableId`. Default: the property named `id`. With false, that is a column like any other. */
  readonly id?: TableId | false;
  /** By property name. */
  readonly fields?: Readonly<Record<string, TableField>>;
}

/** The primary key of an entity. */
export interface TableId {
  readonly property: string;
  readonly column?: string;
  readonly type?: IdType;
}

/** What `@TableField`, `@TableLogic`, `@Version` and `@OrderBy` say of a property. */
export interface TableField {
  readonly column?: string;
  /** With false, the property has no column. */
  readonly exist?: boolean;
  /** With false, the built-in selects leave it out. */
  readonly select?: boolean;
  /** The SQL that compares it in a wrapper's entity, with `%s` for the column and then the property. */
  readonly condition?: string;
  /** The SQL that an update sets it to, with `%s` for the column. */
  readonly update?: string;
  readonly insertStrategy?: FieldStrategy;
  readonly updateStrategy?: FieldStrategy;
  readonly whereStrategy?: FieldStrategy;
  readonly fill?: FieldFill;
  /** `dbConfig.columnFormat` applies to this column too. */
  readonly keepGlobalFormat?: boolean;
  /** A path within the entity that holds the column's value, such as `address.city`. */
  readonly property?: string;
  readonly jdbcType?: string;
  /** The handler's Java name, or its key in the `typeHandlers` option. */
  readonly typeHandler?: string;
  /** Accepted as Java has it. A handler is always told the property's type. */
  readonly javaType?: boolean;
  readonly numericScale?: string | number;
  /** Deleting sets this column to `delval`, and statements see only the rows where it is `value`. Both are SQL. */
  readonly logic?: boolean | { readonly value?: string | number; readonly delval?: string | number };
  /** The `optimisticLocker` plugin checks and raises it. */
  readonly version?: boolean;
  /** Orders the selects that have no order of their own: downwards unless `asc`, and the lowest `sort` first. */
  readonly orderBy?: boolean | { readonly asc?: boolean; readonly sort?: number };
}
