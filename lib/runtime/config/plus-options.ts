import type { Row } from '../../base/support/values';
import type { FieldStrategy, IdType } from '../../jvm/types/table';

/** MyBatis-Plus's global configuration. It needs `batisjs/plus`, and wins over `mybatis-plus.global-config`. */
export interface PlusOptions {
  readonly dbConfig?: DbConfig | undefined;
  /** Stands in for a MetaObjectHandler. */
  readonly fill?: { readonly insert?: Fill | undefined; readonly update?: Fill | undefined } | undefined;
  /** Gives the ids of `ASSIGN_ID`, in place of the built-in snowflake. */
  readonly idGenerator?: ((entity: Row) => bigint | number | string) | undefined;
  /** Fixes the snowflake's node, to keep machines apart. Each is from 0 to 31. */
  readonly sequence?: { readonly workerId?: number; readonly datacenterId?: number } | undefined;
}

/** The defaults of all entities. */
export interface DbConfig {
  /** Default: `ASSIGN_ID`. */
  readonly idType?: IdType;
  readonly tablePrefix?: string;
  readonly schema?: string;
  /** These three have `%s` for the name, as in `"%s"`. */
  readonly tableFormat?: string;
  readonly columnFormat?: string;
  readonly propertyFormat?: string;
  /** A table's default name is in snake case. Default: true. */
  readonly tableUnderline?: boolean;
  readonly capitalMode?: boolean;
  /** The property that marks deleted rows, in each entity that has it and marks no other. */
  readonly logicDeleteField?: string;
  /** Default: 1. */
  readonly logicDeleteValue?: string | number;
  /** Default: 0. */
  readonly logicNotDeleteValue?: string | number;
  /** These three are `NOT_NULL` by default. */
  readonly insertStrategy?: FieldStrategy;
  readonly updateStrategy?: FieldStrategy;
  readonly whereStrategy?: FieldStrategy;
  /** An insert leaves out an `AUTO` id even where the entity has one. */
  readonly insertIgnoreAutoIncrementColumn?: boolean;
  /** Switches on each table's `keySequence`. A function gives the select for a sequence's next value. */
  readonly keyGenerator?: 'postgresql' | 'mariadb' | ((sequence: string) => string);
}

/**
 * By property, the value for a field that is marked with `fill` and is null. A function in its place may set anything,
 * and runs for each entity that has such a field.
 *
 * @example
 * const insert: Fill = { createdAt: () => new Date() };
 * const update: Fill = (entity) => void (entity.updatedAt = new Date());
 * await createSqlSessionFactory({ config, plus: { fill: { insert, update } } });
 */
export type Fill =
  | Readonly<Record<string, (entity: Row, context: FillContext) => unknown>>
  | ((entity: Row, context: FillContext) => void);

/** What is being filled. */
export interface FillContext {
  /** The entity's name in the `types` option. */
  readonly type: string;
  /** The full id of the statement. */
  readonly statement: string;
  /** The Java types of the entity's properties. */
  readonly properties: Readonly<Record<string, string>>;
}
