import { flag, mustBe, oneOf, optionFaults, plainObject, text, type Check } from '../../base/support/option-checks';
import { isPlainObject, type Row } from '../../base/support/values';
import { TimeZone } from '../../jvm/time/time-zone';
import type { DataSource } from '../connection';
import type { ConnectionOptions, PoolOptions } from '../options';
import { assemble } from './assemble';
import type { JavaDataSource } from './from-java';
import { isPort } from './hosts';
import { inheritance } from './inherit';
import { areAlike, PRODUCTS } from './products';
import type { ProblemReporter } from './report';
import { readUrl, type OtherDatabase, type ParsedUrl } from './url';

const atLeast = (least: number): Check =>
  mustBe(
    `a whole number, ${least} or more`,
    (value) => typeof value === 'number' && value >= least && Math.floor(value) === value,
  );

export const ZONE = mustBe(
  'a zone such as UTC, +08:00 or Asia/Seoul',
  (value) => typeof value === 'string' && TimeZone.named(value) !== undefined,
);

const OPTIONS: Record<keyof ConnectionOptions, Check> = {
  url: text,
  dialect: oneOf(...Object.keys(PRODUCTS)),
  host: text,
  port: mustBe('a number from 1 to 65535', (value) => typeof value === 'number' && isPort(value)),
  database: text,
  user: text,
  password: text,
  ssl: mustBe('true, false or TLS options', (value) => typeof value === 'boolean' || isPlainObject(value)),
  timeZone: ZONE,
  pool: plainObject,
  inherit: flag,
};

export const POOL_LIMITS = {
  max: atLeast(1),
  maxIdle: atLeast(0),
  acquireTimeout: atLeast(0),
  idleTimeout: atLeast(0),
  maxLifetime: atLeast(0),
  closeTimeout: atLeast(0),
};
const POOL_OPTIONS: Record<keyof PoolOptions, Check> = { ...POOL_LIMITS, pipeline: flag };

/** The options that pass their checks. The others are reported. */
function passing(given: Row, checks: Record<string, Check>, prefix: string, report: ProblemReporter): Row {
  const passed = Object.entries(given).filter(([name, value]) => {
    if (value === undefined) return false;
    const label = `"${prefix}.${name}"`;
    const [fault] = optionFaults(checks, name, value, `The option ${label}`, label);
    return fault === undefined || report.error(fault);
  });
  return Object.fromEntries(passed);
}

/** `declared` is the config file's data source, whose place this one takes. */
export function fromOptions(given: Row, report: ProblemReporter, declared?: JavaDataSource): DataSource {
  const options: ConnectionOptions = passing(given, OPTIONS, 'dataSource', report);
  if (given.url === undefined && given.dialect === undefined) {
    report.error('The dataSource option needs a url or a dialect.');
  }
  const { user, password, ssl, timeZone } = options;
  const pool: PoolOptions = passing({ ...options.pool }, POOL_OPTIONS, 'dataSource.pool', report);
  const zone = timeZone === undefined ? undefined : TimeZone.named(timeZone);
  const target = targetOf(options, report);
  const extras = { user, password, ssl, timeZone: zone, pool };
  if (!target || 'productName' in target || !options.inherit || !declared) return assemble(target, extras, report);
  const kept = inheritance(target, declared, report);
  const parameters = [...(kept?.parameters ?? []), ...target.parameters];
  const modes = { defaults: kept?.defaults, sessionMode: kept?.sessionMode };
  return assemble({ ...target, parameters }, { ...extras, ...modes, pool: { ...kept?.pool, ...pool } }, report);
}

function targetOf(options: ConnectionOptions, report: ProblemReporter): ParsedUrl | OtherDatabase | undefined {
  const { url, dialect, host, port, database } = options;
  const bare = dialect && ({ dialect, style: 'native', hosts: [], parameters: [] } satisfies ParsedUrl);
  const base: ParsedUrl | OtherDatabase | undefined = url === undefined ? bare : readUrl(url, report);
  if (!base || 'productName' in base) return base;
  if (dialect && !areAlike(dialect, base.dialect)) {
    return report.error(`The dataSource's dialect is ${dialect}, but its url is for ${base.dialect}.`);
  }
  const named = host === undefined ? base.hosts : [{ host, port: base.hosts[0]?.port }];
  const hosts = named.length === 0 && port !== undefined ? [{ host: 'localhost', port }] : named;
  const overridden = Object.entries({ host, port, dbname: database }).flatMap(([name, value]) => (value ? [name] : []));
  return {
    style: base.style,
    dialect: dialect ?? base.dialect,
    hosts: hosts.map((each) => ({ host: each.host, port: port ?? each.port })),
    database: database ?? base.database,
    parameters: base.parameters.filter(([name]) => !overridden.includes(name.toLowerCase())),
  };
}
