import type { Row } from '../../base/support/values';
import type { TimeZone } from '../../jvm/time/time-zone';
import type { Shape } from '../../jvm/types/java-type';
import type { SqlSyntax } from '../../sql/reader/syntax';

/** What a recorded call's values are read with: the project's types, and the database and zone that Java had. */
export interface Surroundings {
  readonly zone: TimeZone;
  readonly syntax: SqlSyntax;
  /** Those of the module that gave the options, if one did. */
  readonly exports: Readonly<Row>;
  shapeOf(javaName: string): Shape | undefined;
}
