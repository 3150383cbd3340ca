import type { SqlEnvironment } from '../sql/sql-environment';
import type { Rehearsal } from '../sql/rehearsal';
import type { StatementExtension } from '../sql/statement-extension';
import type { Entities } from './entities/entities';
import type { Entity } from './entities/entity';
import type { IgnoreStrategy } from './plugins/interceptor-ignore';

/** What wrappers and plugins need to know of the statement that is running. */
export interface PlusStatement extends StatementExtension {
  /** Runs the fill of an entity that the statement will be given. */
  rehearse(rehearsal: Rehearsal, object: object): void;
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
