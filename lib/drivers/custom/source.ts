import { messageOf, UnsupportedError } from '../../base/errors';
import { callback, flag, mustBe, objectWith, refuseFaults, type Check } from '../../base/support/option-checks';
import { didYouMean } from '../../base/support/suggest';
import { isArray, isObject } from '../../base/support/values';
import { TimeZone } from '../../jvm/time/time-zone';
import { BUILT_IN_DIALECTS, type BuiltInName } from '../../sql/dialects/built-in';
import {
  DESCRIPTION_CHECKS,
  dialectFrom,
  type BuiltInDialect,
  type DialectDescription,
} from '../../sql/dialects/description';
import type { Dialect } from '../../sql/dialects/dialect';
import type { DataSource } from '../connection';
import type { Connector, ErrorKind } from '../driver';
import { isErrorKind } from '../lease/translate';
import type { DriverSource } from '../options';
import { pooled } from '../sources/assemble';
import { POOL_LIMITS, ZONE } from '../sources/from-options';
import { OPENERS } from '../sources/openers';
import { CustomConnection, PING, type Shared } from './connection';
import type { Driver, DriverConnection, DriverFeatures, DriverSourceOptions } from './contract';
import { ResultReader } from './results';
import { StatementWriter } from './statements';

/** For a driver that speaks as one of the built-in databases. */
export const dialects: Readonly<Record<BuiltInName, BuiltInDialect>> = Object.freeze({ ...BUILT_IN_DIALECTS });

/**
 * Makes what the `dataSource` option takes from a driver of your own. It opens nothing.
 *
 * @example
 * declare const driver: Driver;
 * const dataSource = driverSource(driver, { pool: { max: 4 } });
 */
export function driverSource(driver: Driver, options: DriverSourceOptions = {}): DriverSource {
  refuseFaults([...driverFaults(driver), ...OPTIONS(options, 'options')]);
  // A driver may have members of its own, but a zone that only it knows would shift every timestamp.
  if ('timeZone' in driver && driver.timeZone !== undefined && options.timeZone === undefined)
    refuseFaults(['driver.timeZone is never read. Give timeZone in the second argument of driverSource.']);
  // Only a built-in driver is known to run the query that tells one database from another.
  const builtIn = builtInDialect(driver.dialect);
  const dialect = builtIn
    ? { ...builtIn, identityQuery: undefined }
    : dialectFrom(driver.dialect as DialectDescription);
  const timeZone = options.timeZone === undefined ? TimeZone.local : TimeZone.named(options.timeZone)!;
  const shared: Shared = {
    dialect,
    supports: driver.supports ?? {},
    statements: new StatementWriter(driver, dialect, timeZone),
    results: new ResultReader(dialect),
    classify: (error) => classify(driver, error),
  };
  const limits = Object.entries(options.pool ?? {}).filter(([, value]) => value !== undefined);
  const pool = { ...Object.fromEntries(limits), testQuery: PING };
  /** The factories' connectors that have connected, and are not closed. */
  const users = new Set<Connector>();

  function open(): DataSource {
    const connector: Connector = {
      timeZone,
      address: {},
      runnableSql() {
        throw new UnsupportedError('Values can be written into SQL by the built-in drivers only.');
      },
      async open() {
        users.add(connector);
        return new CustomConnection(await checked(await driver.connect()), shared);
      },
    };
    const source = pooled({ dialect, driver: { classify: shared.classify, explain: messageOf } }, connector, { pool });
    return {
      ...source,
      async close(waitedAlready) {
        await source.close(waitedAlready);
        if (users.delete(connector) && users.size === 0) await driver.close?.();
      },
    };
  }

  const source: DriverSource = Object.freeze({ driverFor: dialect.productName });
  OPENERS.set(source, open);
  return source;
}

const builtInDialect = (given: unknown): Dialect | undefined =>
  Object.values(BUILT_IN_DIALECTS).find((dialect) => dialect === given);

/** A fault in `classify` must not hide the database's own error. */
function classify(driver: Driver, error: unknown): ErrorKind | undefined {
  try {
    const kind = driver.classify?.(error);
    return isErrorKind(kind) ? kind : undefined;
  } catch {
    return undefined;
  }
}

const OPTIONS = objectWith<DriverSourceOptions>({ timeZone: ZONE, pool: objectWith<typeof POOL_LIMITS>(POOL_LIMITS) });
const FEATURES = objectWith<DriverFeatures>({
  generatedKeys: flag,
  outParameters: flag,
  readOnly: flag,
  isolationLevels: mustBe(
    'an array of levels, such as READ_COMMITTED',
    (value) =>
      isArray(value) &&
      value.every((level) => /^(?:READ_(?:UN)?COMMITTED|REPEATABLE_READ|SERIALIZABLE)$/.test(String(level))),
  ),
});
const DRIVER: Record<keyof Driver, Check> = {
  dialect: (value, path) =>
    builtInDialect(value)
      ? []
      : [
          ...objectWith<DialectDescription>(DESCRIPTION_CHECKS)(value, path),
          ...(isObject(value) ? missing(value, Object.keys(DESCRIPTION_CHECKS), path) : []),
        ],
  supports: FEATURES,
  placeholder: callback,
  connect: callback,
  classify: callback,
  close: callback,
};
const CONNECTION: Record<keyof DriverConnection, Check> = {
  run: callback,
  begin: callback,
  commit: callback,
  rollback: callback,
  ping: callback,
  close: callback,
  cancel: callback,
  stream: callback,
  runBatch: callback,
  savepoint: callback,
  rollbackToSavepoint: callback,
  releaseSavepoint: callback,
  keepsTransaction: callback,
};

const missing = (given: Record<string, unknown>, names: readonly string[], path: string): string[] =>
  names.filter((name) => given[name] === undefined).map((name) => `${path}.${name} is missing.`);

/** It may be an instance of a class, with members of its own. */
function memberFaults(given: unknown, checks: Record<string, Check>, required: string[], path: string): string[] {
  if (!isObject(given)) return [`${path} must be an object.`];
  const absent = Object.keys(checks).filter((name) => given[name] === undefined);
  const misspelt = Object.keys(given).flatMap((name) => {
    const hint = !Object.hasOwn(checks, name) && typeof given[name] === 'function' && didYouMean(name, absent);
    return hint ? [`${path}.${name} is never called.${hint}`] : [];
  });
  const wrong = Object.entries(checks).flatMap(([name, check]) =>
    given[name] === undefined ? [] : check(given[name], `${path}.${name}`),
  );
  return [...missing(given, required, path), ...misspelt, ...wrong];
}

function driverFaults(driver: unknown): string[] {
  return memberFaults(driver, DRIVER, ['dialect', 'connect'], 'driver');
}

async function checked(connection: DriverConnection): Promise<DriverConnection> {
  const required = ['run', 'begin', 'commit', 'rollback', 'ping', 'close'];
  if (isObject(connection) && (connection.savepoint ?? connection.rollbackToSavepoint ?? connection.releaseSavepoint))
    required.push('savepoint', 'rollbackToSavepoint');
  const faults = memberFaults(connection, CONNECTION, required, 'connection');
  if (faults.length > 0 && typeof connection?.close === 'function') await connection.close();
  refuseFaults(faults);
  return connection;
}
