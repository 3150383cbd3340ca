import type { SourceLocation } from '../../base/errors';
import type { JavaType } from '../../jvm/types/java-type';
import type { KeyNameCheck } from '../dynamic-sql/settable-names';
import type { StatementExtension } from '../dynamic-sql/statement-extension';
import type { SqlSource } from '../dynamic-sql/template';
import type { StatementKind, StatementType } from './definitions';
import type { ResultMap } from './result-map';

/** A statement with its references resolved and its defaults filled in. */
export interface Statement {
  readonly id: string;
  readonly namespace: string;
  readonly kind: StatementKind;
  readonly location: SourceLocation;
  /** A SqlTemplate, unless a provider or a language driver gives the SQL call by call. */
  readonly source: SqlSource;
  readonly statementType: StatementType;
  readonly parameterType: JavaType | undefined;
  /** One for each result set. */
  readonly resultMaps: readonly ResultMap[];
  readonly resultSets: readonly string[];
  readonly resultOrdered: boolean;
  readonly fetchSize: number | undefined;
  /** In seconds. */
  readonly timeout: number | undefined;
  readonly flushCache: boolean;
  readonly useCache: boolean;
  readonly affectData: boolean;
  /** The namespace whose second-level cache it reads or clears. */
  readonly cache: string | undefined;
  readonly keys: Keys | undefined;
  /** A base class such as BaseMapper supplied it. */
  readonly isBuiltIn: boolean;
  readonly extension: StatementExtension | undefined;
}

export interface Keys {
  readonly properties: readonly string[];
  readonly columns: readonly string[];
  /** The `<selectKey>`. Without one, the database's generated keys are taken. */
  readonly select: Statement | undefined;
  readonly before: boolean;
  /** Refuses a key property that the class of its objects lacks. */
  readonly checkName: KeyNameCheck;
}
