import type { Settings } from '../../base/settings/settings';
import type { SqlSyntax } from '../../sql/reader/syntax';
import type { ExpressionCompiler } from '../expression';
import type { ConversionContext } from '../types/read-cells';
import type { TypeSystem } from '../types/type-system';

/** Values that `${}` may paste unchecked, by statement id. A pattern must match the whole value. */
export type AllowedSubstitutions = Readonly<Record<string, readonly (string | RegExp)[]>>;

/** What every statement of one configuration is rendered with. */
export interface SqlEnvironment extends TypeSystem {
  readonly settings: Readonly<Settings>;
  readonly expressions: ExpressionCompiler;
  readonly conversion: ConversionContext;
  readonly syntax: SqlSyntax;
  /** The most values that the database takes in one statement. */
  readonly maxParameters: number;
  readonly databaseId: string | undefined;
  readonly allowedSubstitutions: AllowedSubstitutions;
  readonly warn: (message: string) => void;
}
