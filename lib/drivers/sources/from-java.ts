import type { Problems, SourceLocation } from '../../base/errors';
import { didYouMean } from '../../base/support/suggest';
import type { DataSource } from '../connection';
import { UNPOOLED } from '../pool/settings';
import type { UrlParameter } from '../url-parameters';
import { assemble } from './assemble';
import { reportMisspelt } from './data-parameters';
import { reportEncrypted, reportJavaCode, withoutDruidFilters } from './java-code';
import { readMyBatisPool, readOtherPool } from './java-pools';
import { JavaProperties, type Origin } from './java-properties';
import { readSession } from './java-session';
import { ProblemReporter } from './report';
import { readUrl, type ParsedUrl } from './url';

/** A data source as a MyBatis or Spring file declares it, with variables filled. */
export interface JavaDataSource {
  /** `POOLED`, `UNPOOLED`, or a class or alias. */
  readonly type: string;
  /** Those for the JDBC driver start with `driver.`. */
  readonly properties: ReadonlyMap<string, string>;
  /** By property, where that is known more exactly than `location`. */
  readonly origins?: ReadonlyMap<string, Origin> | undefined;
  readonly location?: SourceLocation | undefined;
}

const MYBATIS_POOLED = /^pooled$|^org\.apache\.ibatis\..*\.PooledDataSource(?:Factory)?$/i;
const MYBATIS_UNPOOLED = /^unpooled$|^org\.apache\.ibatis\..*\.UnpooledDataSource(?:Factory)?$/i;
const SPRING_UNPOOLED = /\.(?:DriverManager|SimpleDriver)DataSource$/;
const KNOWN_POOLS = /druid|hikari|dbcp|c3p0|tomcat/i;

export function createJavaDataSource(declared: JavaDataSource, problems: Problems): DataSource {
  const { type } = declared;
  const report = new ProblemReporter(problems, declared.location);
  const properties = new JavaProperties(declared.properties, report, declared.origins);
  reportEncrypted(properties);
  const isMyBatis = MYBATIS_POOLED.test(type) || MYBATIS_UNPOOLED.test(type);
  const unpooled = MYBATIS_UNPOOLED.test(type) || SPRING_UNPOOLED.test(type);
  const url = properties.text('url', 'jdbcUrl');
  if (!url) report.error(`The ${type} data source has no "url" property. Add it, or give the dataSource option.`);
  else if (!isMyBatis && !unpooled && !KNOWN_POOLS.test(type)) {
    const hint = didYouMean(type, ['POOLED', 'UNPOOLED', 'JNDI']);
    report.warn(`The data source ${type} can't run here, so the built-in pool takes its properties.${hint}`);
  }
  const target = url ? readUrl(url, report) : undefined;
  if (!target || 'productName' in target) return assemble(target, {}, report);

  const pool = unpooled
    ? UNPOOLED
    : { ...readMyBatisPool(properties), ...(!isMyBatis && readOtherPool(properties, /druid/i.test(type))) };
  const session = readSession(properties, target);
  const own = [...timeouts(properties, target), ...credentials(properties)];
  const forDriver = withoutDruidFilters(properties.forDriver, report);
  reportJavaCode(properties);
  reportMisspelt([...target.parameters, ...forDriver], target, report);
  for (const { name, message, report: at } of properties.unread()) {
    // MyBatis refuses them too. And a demand for TLS must not be dropped.
    if (isMyBatis || /^(?:use|require)?ssl/i.test(name)) {
      at.error(`${message} One for the JDBC driver starts with "driver.", or goes in the URL.`);
    } else at.warn(`${message} It has no effect.`, 'ignored-property');
  }
  // MySQL's Java driver lets properties win over the URL, and the others let the URL win.
  const added = [...forDriver, ...own];
  const parameters = target.dialect === 'mysql' ? [...target.parameters, ...added] : [...added, ...target.parameters];
  return assemble(
    { ...target, database: session.database ?? target.database, parameters: [...parameters, ...session.parameters] },
    { pool, defaults: session.defaults, sessionMode: session.sessionMode },
    report,
  );
}

function credentials(properties: JavaProperties): UrlParameter[] {
  const given = { user: properties.text('username', 'user'), password: properties.text('password') };
  return Object.entries(given).flatMap(([name, value]): UrlParameter[] => (value ? [[name, value]] : []));
}

/** As the driver's own parameters, which count seconds on PostgreSQL. */
function timeouts(properties: JavaProperties, { dialect }: ParsedUrl): UrlParameter[] {
  const given = {
    connectTimeout: properties.duration('ms', 'connectTimeout') ?? properties.duration('s', 'loginTimeout'),
    socketTimeout: properties.duration('ms', 'socketTimeout', 'defaultNetworkTimeout'),
  };
  return Object.entries(given).flatMap(([name, time]): UrlParameter[] => {
    if (time === undefined || dialect === 'sqlite') return [];
    return [[name, String(dialect === 'postgresql' ? Math.ceil(time / 1000) : time)]];
  });
}
