import { encryptionOf } from '../../base/support/encrypted-values';
import type { UrlParameter } from '../url-parameters';
import type { JavaProperties } from './java-properties';
import type { ProblemReporter } from './report';

// The properties with which a Java data source runs Java code on its way to the database.

/** The databases' own drivers, and those that only log or trace. */
const PLAIN_DRIVER =
  /^(?:com\.mysql|org\.gjt|org\.mariadb|org\.postgresql|org\.sqlite|com\.p6spy|net\.sf\.log4jdbc|io\.opentelemetry|io\.opentracing)\./;
/** Druid's filters that count, log or check statements, and Tomcat's interceptors that keep house. */
const PLAIN_FILTER =
  /^!?(?:default|stat|mergeStat|counter|log4j2?|slf4j|commonlogging|wall|config|mysql8DateTime|com\.alibaba\.druid\.(?:wall|filter\.(?:stat|logging|config))\.\w+)$/i;
const PLAIN_INTERCEPTOR =
  /^(?:org\.apache\.tomcat\.jdbc\.pool\.interceptor\.)?(?:ConnectionState|StatementFinalizer|StatementCache|StatementDecoratorInterceptor|SlowQueryReport(?:Jmx)?|ResetAbandonedTimer)(?:\(.*)?$/s;
/** What Druid takes from among the driver's properties for its statistics, logs and tests. */
const DRUID_HOUSEKEEPING =
  /^(?:druid\.(?:stat|log|wall|mysql|timeBetween|useGlobalDataSourceStat|resetStatEnable|keepAlive|testWhileIdle|failFast|name)|config\.decrypt)/i;

/** Warns of each such property that changes what reaches the database. */
export function reportJavaCode(properties: JavaProperties): void {
  const classes = (name: string, separator: RegExp, plain: RegExp): void => {
    const other = properties.list(separator, name).find((each) => !plain.test(each.trim()) && !each.includes('${'));
    if (other !== undefined) properties.warn(name, `names ${other.trim()}, which is Java code, and has no effect.`);
  };
  for (const name of ['driver', 'driverClassName', 'driverClass']) classes(name, /,/, PLAIN_DRIVER);
  classes('filters', /,/, PLAIN_FILTER);
  classes('jdbcInterceptors', /;/, PLAIN_INTERCEPTOR);
}

const GIVE_PLAIN = 'Here it is sent as it stands, so give the plain value in the properties option or the environment.';

/** The load goes on, since rendering statements needs no login. */
export function reportEncrypted(properties: JavaProperties): void {
  for (const name of ['url', 'jdbcUrl', 'username', 'user', 'password']) {
    const form = encryptionOf(properties.text(name) ?? '');
    if (form) properties.warn(name, `is encrypted, as ${form}, and only Java can decrypt it. ${GIVE_PLAIN}`);
  }
  if (properties.text('publicKey') && properties.text('password')) {
    properties.warn('publicKey', `decrypts the password in Java. ${GIVE_PLAIN}`);
  }
}

/** Druid's filters take their settings from among the driver's. */
export function withoutDruidFilters(parameters: readonly UrlParameter[], report: ProblemReporter): UrlParameter[] {
  const isDruids = ([name]: UrlParameter): boolean => /^(?:druid|config)\./.test(name);
  for (const [name, value, location] of parameters.filter(isDruids)) {
    if (/^(?:druid\.)?config\.decrypt$/.test(name) && /^true$/i.test(value)) {
      report
        .at(location)
        .error("Druid's encrypted passwords (config.decrypt) are not supported. Give the dataSource option.");
    } else if (!DRUID_HOUSEKEEPING.test(name)) {
      report.at(location).warn(`Druid's connection property "${name}" has no effect.`, 'ignored-property');
    }
  }
  return parameters.filter((parameter) => !isDruids(parameter));
}
