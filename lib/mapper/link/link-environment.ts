import type { SqlEnvironment } from '../../sql/sql-environment';
import type { Variables } from '../../support/variables';
import type { LanguageDriver } from '../language-driver';

/** What definitions are linked against. */
export interface LinkEnvironment extends SqlEnvironment {
  readonly variables: Variables;
  readonly languages: Readonly<Record<string, LanguageDriver>>;
}
