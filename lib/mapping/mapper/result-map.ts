import type { SourceLocation } from '../../base/errors';
import type { JavaType } from '../../jvm/types/java-type';
import type { HandlerReference } from '../types/handler-registry';

export interface ResultMap {
  readonly id: string;
  readonly type: JavaType;
  readonly autoMapping: boolean | undefined;
  /** Its own, then those that it inherits. */
  readonly mappings: readonly ResultMapping[];
  readonly discriminator: Discriminator | undefined;
  readonly location: SourceLocation;
}

/** How one column is read. */
export interface ColumnMapping {
  readonly column: string | undefined;
  readonly type: JavaType | undefined;
  readonly jdbcType: string | undefined;
  readonly typeHandler: HandlerReference | undefined;
  readonly location: SourceLocation;
}

export interface ResultMapping extends ColumnMapping {
  readonly property: string | undefined;
  readonly isId: boolean;
  readonly isArgument: boolean;
  /** What the results of a nested select or result map are gathered in. */
  readonly into: 'one' | 'list' | 'set';
  /** Full ids. They are looked up when a call needs them. */
  readonly select: string | undefined;
  readonly resultMap: string | undefined;
  /** From `column="{a=x, b=y}"`: the nested select's parameter names, and their columns. */
  readonly composite: readonly (readonly [property: string, column: string])[];
  readonly notNullColumns: readonly string[];
  readonly columnPrefix: string | undefined;
  readonly resultSet: string | undefined;
  readonly foreignColumns: readonly string[];
  readonly lazy: boolean;
}

export interface Discriminator extends ColumnMapping {
  /** Result map ids, by the column's value as text. */
  readonly cases: ReadonlyMap<string, string>;
}

/** Whether the mapping's objects come from more columns of the same rows. */
export function isJoin(mapping: ResultMapping): mapping is ResultMapping & { readonly resultMap: string } {
  return mapping.resultMap !== undefined && mapping.resultSet === undefined;
}
