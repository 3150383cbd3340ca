import { SessionError, type Problems } from '../base/errors';
import { describeValue, isObject, isPlainObject } from '../base/support/values';
import { TimeZone } from '../jvm/time/time-zone';
import type { Connection, DataSource } from './connection';
import { Lease, type Lender } from './lease/lease';
import type { DataSourceOption } from './options';
import { UNPOOLED } from './pool/settings';
import { assemble, pooled } from './sources/assemble';
import type { JavaDataSource } from './sources/from-java';
import { fromOptions } from './sources/from-options';
import { OPENERS } from './sources/openers';
import { adopt, areAlike } from './sources/products';
import { ProblemReporter } from './sources/report';

export { createJavaDataSource, type JavaDataSource } from './sources/from-java';

/** Opens nothing. What is wrong with `option` goes to `problems`. */
export function createDataSource(option: DataSourceOption, problems: Problems, declared?: JavaDataSource): DataSource {
  const report = new ProblemReporter(problems);
  if (typeof option === 'string') return fromOptions({ url: option }, report);
  const open = OPENERS.get(option);
  if (open) return open();
  if (isObject(option) && ('driverFor' in option || ('connect' in option && 'dialect' in option))) {
    report.error(
      "A driver goes to the dataSource option through driverSource() of this same copy of 'batisjs/driver'.",
    );
    return assemble(undefined, {}, report);
  }
  const own = isObject(option) ? adopt((driver) => driver.adoptPool(option, TimeZone.local)) : undefined;
  if (own) return pooled(own.product, own.adopted, { pool: UNPOOLED });
  if (isPlainObject(option)) return fromOptions(option, report, declared);
  report.error(
    'The dataSource option must be a URL, connection options, a pg or mysql2 pool, or a better-sqlite3 Database, ' +
      `but it is ${describeValue(option)}. A single connection goes to openSession({ connection }).`,
  );
  return assemble(undefined, {}, report);
}

/**
 * One connection of the application's, which is never closed or rolled back on release. Throws for anything else than a
 * connection to the kind of database that `source` is.
 */
export function borrowConnection(own: object, source: DataSource | undefined): Connection {
  const timeZone = source?.timeZone ?? TimeZone.local;
  const found = isObject(own) ? adopt((driver) => driver.adoptConnection(own, timeZone)) : undefined;
  if (!found) {
    throw new SessionError(
      'The connection option must be one pg client, mysql2 connection or better-sqlite3 Database. ' +
        'A pool goes to the dataSource option.',
    );
  }
  const { product, adopted: physical } = found;
  const dialect = source?.dialect ?? product.dialect;
  if (!areAlike(dialect.name, product.dialect.name)) {
    void physical.close();
    throw new SessionError(
      `The connection is to ${product.dialect.productName}, but the factory is for ${source?.productName}.`,
    );
  }
  const lender: Lender = {
    takeBack: (resetting) => void (resetting?.then(() => physical.close()) ?? physical.close()),
  };
  return new Lease(physical, { driver: product.driver, dialect, borrowed: true }, lender);
}
