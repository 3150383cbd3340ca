import type { TransactionMode } from '../connection';
import type { UrlParameter } from '../url-parameters';
import type { JavaProperties } from './java-properties';
import type { ParsedUrl } from './url';

/** What a Java pool sets on each connection after the login. It wins over the URL. */
export interface JavaSession {
  /** For transactions that don't say. */
  readonly defaults: TransactionMode | undefined;
  /** For statements outside a transaction too. */
  readonly sessionMode: TransactionMode;
  readonly parameters: readonly UrlParameter[];
  readonly database: string | undefined;
}

export function readSession(properties: JavaProperties, { dialect, parameters }: ParsedUrl): JavaSession {
  const parameter = (name: string): string | undefined =>
    [...properties.forDriver, ...parameters].findLast(([each]) => each === name)?.[1].toLowerCase();
  const isolation = properties.isolation(
    'defaultTransactionIsolationLevel',
    'defaultTransactionIsolation',
    'transactionIsolation',
    'transactionIsolationName',
  );
  const isAsked = properties.boolean('readOnly', 'defaultReadOnly', 'isReadOnly') === true;
  // Without auto-commit, Spring commits each call that is outside a transaction, so the same is stored.
  const autoCommit = !/^(?:false|off|no|0)$/i.test(
    properties.text('autoCommit', 'defaultAutoCommit', 'isAutoCommit') ?? '',
  );
  const catalog = properties.text('catalog', 'defaultCatalog') || undefined;
  const named = properties.text('schema', 'defaultSchema');
  // Spring Boot 2 lists its start-up scripts under the same name.
  const schema = named && !/\.sql$|^(?:classpath\*?|file):/i.test(named) ? named : undefined;
  const modes = (readOnly: boolean, always: boolean): Pick<JavaSession, 'defaults' | 'sessionMode'> => ({
    defaults: isolation || readOnly ? { isolation, readOnly } : undefined,
    sessionMode: { isolation, readOnly: readOnly && always },
  });

  if (dialect === 'postgresql') {
    // PostgreSQL's Java driver makes only transactions read-only, unless readOnlyMode says otherwise.
    const mode = parameter('readOnlyMode');
    const readOnly = isAsked && mode !== 'ignore';
    const own: UrlParameter[] = readOnly ? [['readOnly', 'true']] : [];
    if (schema) own.push(['currentSchema', `"${schema.replaceAll('"', '""')}"`]);
    return { ...modes(readOnly, mode === 'always' || !autoCommit), parameters: own, database: undefined };
  }
  const isSchema = dialect !== 'sqlite' && parameter('databaseTerm') === 'schema';
  if (schema && !isSchema) {
    properties.warn(properties.text('schema') ? 'schema' : 'defaultSchema', 'has an effect on PostgreSQL only.');
  }
  const database = dialect === 'sqlite' ? undefined : isSchema ? schema : catalog;
  return { ...modes(isAsked, true), parameters: [], database };
}
