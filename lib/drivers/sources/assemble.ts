import { createHash } from 'node:crypto';
import { UnsupportedError } from '../../base/errors';
import { TimeZone } from '../../jvm/time/time-zone';
import type { DataSource, TransactionMode } from '../connection';
import type { Address, Connector } from '../driver';
import type { LeaseSettings } from '../lease/lease';
import { Pipeline } from '../pool/pipeline';
import { Pool } from '../pool/pool';
import { DEFAULT_POOL, type PoolSettings } from '../pool/settings';
import { UrlParameters } from '../url-parameters';
import { PRODUCTS } from './products';
import type { ProblemReporter } from './report';
import type { OtherDatabase, ParsedUrl } from './url';

/** What options or a Java pool's properties add to a URL. Each wins over it. */
export interface Extras extends Partial<Pick<Address, 'user' | 'password' | 'ssl' | 'timeZone' | 'sessionMode'>> {
  readonly pool?: Partial<PoolSettings> | undefined;
  readonly defaults?: TransactionMode | undefined;
}

/** `target` is undefined when it could not be read, which is reported already. */
export function assemble(
  target: ParsedUrl | OtherDatabase | undefined,
  extras: Extras,
  report: ProblemReporter,
): DataSource {
  if (!target) return withoutDriver('', "The data source's configuration has errors.");
  if ('productName' in target) {
    return withoutDriver(
      target.productName,
      `There is no driver for ${target.productName}: statements run on MySQL, MariaDB, PostgreSQL and SQLite. ` +
        "Name one of those in the dataSource option, or write a driver with 'batisjs/driver'. factory.render() needs no database.",
    );
  }
  const product = PRODUCTS[target.dialect];
  const parameters = new UrlParameters(target.parameters, report.problems, report.location);
  const [user, password] = [parameters.text('user', 'username'), parameters.text('password')];
  const connector = product.driver.configure({
    style: target.style,
    hosts: target.hosts,
    database: target.database,
    user: extras.user ?? user,
    password: extras.password ?? password,
    parameters,
    ssl: extras.ssl,
    timeZone: extras.timeZone,
    sessionMode: extras.sessionMode,
  });
  parameters.reportUnread();
  if (extras.pool?.pipeline && product.dialect.isEmbedded)
    report.warn('The option "dataSource.pool.pipeline" does nothing on SQLite, which has no round trips.');
  const setup = [...target.parameters].filter(([name]) => /^(?:options|sessionVariables|initSql)$/i.test(name));
  return pooled(
    product,
    connector,
    extras,
    setup.map(([, value]) => value),
  );
}

/** The pool stays in a closure, where `util.inspect` does not look. */
export function pooled(
  { driver, dialect }: LeaseSettings,
  connector: Connector,
  extras: Extras,
  setup: readonly string[] = [],
): DataSource {
  const sessionSetup = [...setup, ...(extras.pool?.initialSql ?? [])];
  const terms = { driver, dialect: connector.dialect ?? dialect };
  const settings = { ...DEFAULT_POOL, ...extras.pool };
  const pool = new Pool(connector, terms, settings);
  return {
    productName: dialect.productName,
    dialect: terms.dialect,
    timeZone: connector.timeZone,
    address: connector.address,
    // A digest, since a statement may hold a password.
    sessionSetup: sessionSetup.map((text) => createHash('sha256').update(text).digest('base64url')),
    defaults: extras.defaults ?? {},
    runnableSql: connector.runnableSql,
    statistics: () => pool.statistics(),
    pipeline: settings.pipeline && !dialect.isEmbedded ? new Pipeline(pool) : undefined,
    acquire: (borrower, signal) => pool.acquire(borrower, signal),
    close: (waitedAlready) => pool.close(waitedAlready),
    closeTimeout: settings.closeTimeout || Infinity,
  };
}

function withoutDriver(productName: string, message: string): DataSource {
  return {
    productName,
    dialect: undefined,
    timeZone: TimeZone.local,
    address: {},
    sessionSetup: [],
    defaults: {},
    runnableSql() {
      throw new UnsupportedError(`Values can be written into SQL for MySQL, MariaDB, PostgreSQL and SQLite only.`);
    },
    statistics: () => undefined,
    acquire: () => Promise.reject(new UnsupportedError(message)),
    close: () => Promise.resolve(),
  };
}
