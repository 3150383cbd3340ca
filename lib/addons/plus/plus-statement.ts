import type { EarlyFills } from '../../mapping/dynamic-sql/early-fills';
import type { SqlEnvironment } from '../../mapping/dynamic-sql/sql-environment';
import type { StatementExtension } from '../../mapping/dynamic-sql/statement-extension';
import type { Entities } from './entities/entities';
import type { Entity } from './entities/entity';

/** The plugins to switch off. With false, one is switched on again. */
export interface IgnoreStrategy {
  readonly tenantLine?: boolean;
  readonly dataPermission?: boolean;
  readonly blockAttack?: boolean;
  readonly dynamicTableName?: boolean;
  /** Accepted as Java has it. There is no such plugin. */
  readonly illegalSql?: boolean;
}

/** What wrappers and plugins need to know of the statement that is running. */
export interface PlusStatement extends StatementExtension {
  /** Runs the fill of an entity that the statement will be given. */
  fillEarly(earlyFills: EarlyFills, object: object): void;
  readonly entities: Entities;
  /** That of the mapper in whose namespace it is. */
  readonly entity: Entity | undefined;
  /** It is no select. */
  readonly writes: boolean;
  /** What `@InterceptorIgnore` says on its method and its mapper. */
  readonly ignores: IgnoreStrategy | undefined;
  readonly environment: SqlEnvironment;
}

/** No other add-on extends statements. */
export function asPlusStatement(extension: object | undefined): PlusStatement | undefined {
  return extension as PlusStatement | undefined;
}
