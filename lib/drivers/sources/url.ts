import { unescape } from 'node:querystring';
import { encryptionOf } from '../../base/support/encrypted-values';
import { didYouMean } from '../../base/support/suggest';
import type { BuiltInName } from '../../sql/dialects/built-in';
import type { Address } from '../driver';
import type { UrlParameter } from '../url-parameters';
import { readHosts, splitAt } from './hosts';
import type { ProblemReporter } from './report';

/** What a URL says. */
export interface ParsedUrl extends Pick<Address, 'style' | 'hosts'> {
  readonly dialect: BuiltInName;
  readonly database?: string | undefined;
  /** In order, with `user` and `password` among them. */
  readonly parameters: readonly UrlParameter[];
}

/** A database that has no driver here. */
export interface OtherDatabase {
  readonly productName: string;
}

const DIALECTS = new Map<string, BuiltInName>([
  ['mysql', 'mysql'],
  ['mariadb', 'mariadb'],
  ['postgres', 'postgresql'],
  ['postgresql', 'postgresql'],
  ['sqlite', 'sqlite'],
]);

const OTHER_PRODUCTS = new Map(
  Object.entries({
    oracle: 'Oracle',
    sqlserver: 'Microsoft SQL Server',
    mssql: 'Microsoft SQL Server',
    microsoft: 'Microsoft SQL Server',
    jtds: 'Microsoft SQL Server',
    h2: 'H2',
    hsqldb: 'HSQL Database Engine',
    derby: 'Apache Derby',
    db2: 'DB2',
    dm: 'DM DBMS',
    kingbase8: 'KingbaseES',
    cubrid: 'CUBRID',
    tibero: 'Tibero',
    altibase: 'Altibase',
    clickhouse: 'ClickHouse',
    firebirdsql: 'Firebird',
    'informix-sqli': 'Informix Dynamic Server',
  }),
);

/** Java drivers that only log or trace, and pass the rest of the URL on. */
const JDBC_PREFIX = /^jdbc:(?:(?:p6spy|log4jdbc|log4|otel|tracing):)*/i;
const FORMS = 'It must start with jdbc:, mysql://, mariadb://, postgres:// or sqlite:.';

export function readUrl(url: string, report: ProblemReporter): ParsedUrl | OtherDatabase | undefined {
  const text = url.trim();
  const prefix = JDBC_PREFIX.exec(text)?.[0] ?? '';
  const style = prefix ? 'jdbc' : 'native';
  const scheme = /^([a-z][\w+-]{0,30}):/i.exec(text.slice(prefix.length))?.[1]?.toLowerCase();
  const variable = /\$\{[\w.-]+\}/.exec(scheme ? '' : text.slice(prefix.length, prefix.length + 100));
  if (variable?.index === 0) return report.error(`The database URL is ${variable[0]}, and that property is not set.`);
  const encryption = prefix ? undefined : encryptionOf(text);
  if (encryption && !DIALECTS.has(scheme ?? '')) {
    return report.error(
      `The database URL is encrypted, as ${encryption}, and only Java can decrypt it. Give the plain URL.`,
    );
  }
  if (scheme === undefined) return report.error(`The database URL can't be read. ${FORMS}`);

  const dialect = DIALECTS.get(scheme);
  const rest = text.slice(prefix.length + scheme.length + 1);
  if (dialect === 'sqlite') return readFileUrl(rest, style);
  if (dialect) return readServerUrl(rest, style, dialect, report);
  const productName = OTHER_PRODUCTS.get(scheme) ?? (prefix ? scheme : undefined);
  if (productName) return { productName };
  return report.error(`The database URL is of no known kind. ${FORMS}${didYouMean(scheme, DIALECTS.keys())}`);
}

function readFileUrl(rest: string, style: ParsedUrl['style']): ParsedUrl {
  const [written, query = ''] = splitAt(rest, '?');
  const isUri = /^file:/i.test(written);
  const path = (isUri ? unescape(written.slice(5)) : written).replace(/^\/\/(?:localhost(?=\/))?/, '');
  const database = path.replace(/^\/(?=[a-z]:[\\/]|:memory:$)/i, '');
  return { dialect: 'sqlite', style, hosts: [], database, parameters: readQuery(query, false) };
}

function readServerUrl(
  rest: string,
  style: ParsedUrl['style'],
  dialect: BuiltInName,
  report: ProblemReporter,
): ParsedUrl | undefined {
  const [start, query = ''] = splitAt(rest, '?');
  // MariaDB's Java driver alone takes a + as it is.
  const parameters = readQuery(query, !(style === 'jdbc' && dialect === 'mariadb'));
  const [mode, location] = splitAt(start, '//');
  if (location === undefined && style === 'jdbc' && dialect === 'postgresql' && !/[:@]/.test(start)) {
    return { dialect, style, hosts: [], database: unescape(start.replace(/^\/$/, '')) || undefined, parameters };
  }
  const isCluster = /^(?:loadbalance|load-balance|replication|sequential|failover|aurora):$/i.test(mode);
  if (location === undefined || (mode !== '' && !(isCluster && dialect !== 'postgresql'))) {
    return report.error("The database URL can't be read. After its scheme comes //host:port/database.");
  }
  if (isCluster && !/^(?:sequential|failover)/i.test(mode)) {
    report.warn(`The URL's "${mode}" mode is not supported: each connection goes to the first host that answers.`);
  }
  // In these modes the hosts are equals, where a plain list's later ones may only be read.
  if (isCluster && !/^replication/i.test(mode)) parameters.unshift(['failOverReadOnly', 'false']);

  // A socket's path, within parentheses, has slashes of its own.
  const [authority = ''] = /^(?:\([^()]*\)|[^/])*/.exec(location) ?? [];
  const path = location.slice(authority.length + 1);
  const at = /^(?:address=)?\(/i.test(authority) ? -1 : authority.lastIndexOf('@');
  const servers = readHosts(authority.slice(at + 1));
  // A password with a raw / or ? in it would otherwise be taken for a name, and be shown.
  const endsInPassword = at < 0 && authority.includes(':') && query.split('&').some(holdsHost);
  if (!servers || endsInPassword || path.includes('@') || parameters.some(([name]) => name.includes('@'))) {
    return report.error(
      "The database URL's host or port can't be read. In a user name or password, write / ? @ as %2F %3F %40.",
    );
  }
  if (/\$\{[\w.-]+\}/.test(authority.slice(at + 1) + path)) {
    return report.error('The database URL has a ${…} whose property is not set.');
  }
  const [user, password] = at < 0 ? [] : splitAt(authority.slice(0, at), ':');
  const credentials = Object.entries({ user, password }).flatMap(([name, value]): UrlParameter[] =>
    value ? [[name, unescape(value)]] : [],
  );
  return {
    dialect,
    style,
    hosts: servers.hosts,
    database: unescape(path.trim()) || undefined,
    parameters: [...credentials, ...parameters, ...servers.parameters],
  };
}

/** `x=…@host/database`. Only in a user name or a password is that likely to be meant. */
function holdsHost(pair: string): boolean {
  return /@[\w.:-]+\//.test(pair) && !/^(?:user|username|\w*password)=/i.test(pair);
}

function readQuery(query: string, plusIsSpace: boolean): UrlParameter[] {
  const decode = (text: string): string => unescape(plusIsSpace ? text.trim().replaceAll('+', ' ') : text.trim());
  // `&amp;` is left over where a URL was copied from XML into a properties file.
  return query.split(/&(?:amp;)?/).flatMap((pair): UrlParameter[] => {
    const [name, value = ''] = splitAt(pair, '=');
    return pair.trim() === '' ? [] : [[decode(name), decode(value)]];
  });
}
