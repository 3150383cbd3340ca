import type { Problems } from '../../../base/errors';
import type { Class } from '../../../base/support/values';
import type { Variables } from '../../../base/support/variables';
import type { SqlEnvironment } from '../../dynamic-sql/sql-environment';
import type { StatementExtension } from '../../dynamic-sql/statement-extension';
import type { MapperDefinition, StatementDefinition } from '../definitions';
import type { LanguageDriver } from '../language-driver';
import type { Declared } from './declarations';

/** What definitions are linked against. */
export interface LinkEnvironment extends SqlEnvironment {
  readonly variables: Variables;
  readonly languages: Readonly<Record<string, LanguageDriver>>;
  readonly extension?: LinkExtension | undefined;
}

/** An add-on's part in one reading of the mappers. */
export interface LinkExtension {
  /** Of two statements with one id, the first is kept, and the second is only a warning. */
  readonly keepsFirstStatement: boolean;
  /** Adds to what a mapper class declares. */
  completeMapper(type: Class, definition: MapperDefinition, problems: Problems): MapperDefinition;
  ofStatement(declared: Declared<StatementDefinition>): StatementExtension;
}
