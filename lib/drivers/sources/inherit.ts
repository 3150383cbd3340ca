import { Problems } from '../../base/errors';
import type { TransactionMode } from '../connection';
import type { PoolSettings } from '../pool/settings';
import type { UrlParameter } from '../url-parameters';
import { groupOf, reportMisspelt } from './data-parameters';
import type { JavaDataSource } from './from-java';
import { reportJavaCode } from './java-code';
import { readMyBatisPool, readOtherPool } from './java-pools';
import { JavaProperties } from './java-properties';
import { readSession, type JavaSession } from './java-session';
import { areAlike } from './products';
import { ProblemReporter } from './report';
import { readUrl, type ParsedUrl } from './url';

/** What a data source keeps of the Java one whose place it takes. */
export interface Inheritance extends Pick<JavaSession, 'defaults' | 'sessionMode'> {
  readonly parameters: readonly UrlParameter[];
  readonly pool: Partial<PoolSettings>;
}

/** Never an address, a login or TLS, and nothing at all from another kind of database. */
export function inheritance(
  target: ParsedUrl,
  declared: JavaDataSource,
  report: ProblemReporter,
): Inheritance | undefined {
  const quiet = new ProblemReporter(new Problems(), declared.location);
  const properties = new JavaProperties(declared.properties, quiet, declared.origins);
  // The address is not needed, and may hold placeholders that have no value here.
  const url = (properties.text('url', 'jdbcUrl') ?? '').replace(/\/\/(?:\$\{[^}]*\}|[^?])*/, '//host/database');
  const java = readUrl(url, quiet);
  if (!java || 'productName' in java || java.dialect === 'sqlite' || !areAlike(java.dialect, target.dialect)) return;

  const own = new Set(target.parameters.map(groupOf));
  const session = readSession(properties, java);
  const parameters = [...java.parameters, ...properties.forDriver, ...session.parameters].filter(
    (each) => groupOf(each) && !own.has(groupOf(each)),
  );
  for (const [name] of parameters.filter(([, value]) => value.includes('${'))) {
    report.error(
      `The config file's ${name} has a \${…} whose property is not set. Set it, or name ${name} in the URL.`,
    );
  }
  const pool = { ...readMyBatisPool(properties), ...readOtherPool(properties, /druid/i.test(declared.type)) };
  // What the pool would have done to the statements is lost on any server.
  reportJavaCode(properties);
  for (const { rule, message, location } of quiet.problems.warnings) {
    if (rule === 'ignored-property') report.at(location).warn(message, rule);
  }
  const unlessNamed = ({ isolation, readOnly }: TransactionMode): TransactionMode => ({
    isolation: own.has(groupOf(['transactionIsolation', ''])) ? undefined : isolation,
    readOnly: own.has(groupOf(['readOnly', ''])) ? undefined : readOnly,
  });
  reportMisspelt(parameters, java, report.at(declared.location));
  return {
    parameters,
    defaults: session.defaults && unlessNamed(session.defaults),
    sessionMode: unlessNamed(session.sessionMode),
    pool,
  };
}
