import { TimeZone } from '../../../../jvm/time/time-zone';
import type { Load } from '../load';
import type { Property } from '../properties-file';
import { relaxed } from './keys';
import { systemProperties } from './overrides';
import type { SpringProperties } from './spring-properties';

export const SHARDING = 'ShardingSphere does not run here: statements are not sharded, encrypted or sent to replicas';
export const SEATA = 'Seata does not run here: transactions are local, and take no global locks';
const SERVER =
  'What the configuration server holds is not read, and may name another database. Give it in the properties option';
const migrations = (tool: string): string => `${tool} does not run here, so something else must migrate the database`;

/** Libraries that change where Java's statements go or what they do, by the start of their keys. */
const SECTIONS: Readonly<Record<string, string>> = {
  'spring.shardingsphere': SHARDING,
  'sharding.jdbc': SHARDING,
  seata: SEATA,
  'spring.cloud.alibaba.seata': SEATA,
  'spring.jta': 'There is no JTA here: a transaction stays on one data source',
  'spring.flyway': migrations('Flyway'),
  flyway: migrations('Flyway'),
  'spring.liquibase': migrations('Liquibase'),
  liquibase: migrations('Liquibase'),
  'spring.cloud.config': SERVER,
  'spring.cloud.nacos.config': SERVER,
  'spring.cloud.consul.config': SERVER,
  'spring.cloud.zookeeper.config': SERVER,
  'spring.cloud.kubernetes.config': SERVER,
  'spring.cloud.kubernetes.secrets': SERVER,
  'spring.cloud.polaris.config': SERVER,
  'spring.cloud.vault': SERVER,
  'nacos.config': SERVER,
  'apollo.bootstrap': SERVER,
  'spring.cloud.gcp.sql': "Google's connector does not run here. Give the dataSource option",
};

/** MyBatis-Plus-Join only builds queries, in Java code. */
const KNOWN_ADD_ONS = ['mybatis', 'mybatisplus', 'mybatisplusjoin'];
/** The keys of tk.mybatis, whose section has a name that any application might use. */
const TK_KEY = /^(?:mappers|identity|notempty|style|safedelete|safeupdate)(?:\[|$)/;

/** Warns once of each section that acts on the database in Java, and does nothing here. */
export function reportOtherSections(properties: SpringProperties, load: Load): void {
  const report = (prefix: string, effect: string, entry: Property | undefined): void => {
    // A library's own switch covers its part that fetches settings.
    const switches = [`${prefix}.enabled`, `${prefix}.enable`, prefix.replace(/\.(config|secrets)$|$/, '.enabled')];
    if (!entry || switches.some((key) => properties.flag(key) === false)) return;
    const message = `${prefix} has no effect. ${effect}. Once that is seen to, set the property ${prefix}.enabled to false.`;
    load.problems.warn('ignored-section', message, entry.location);
  };
  // A variable such as SEATA_HOME is no property.
  const keysOf = (prefix: string): Property[] =>
    properties.under(prefix, { environment: prefix.startsWith('spring.') });
  const isImportWarned = load.problems.warnings.some(({ rule }) => rule === 'remote-url');
  for (const [prefix, effect] of Object.entries(SECTIONS)) {
    if (effect !== SERVER || !isImportWarned)
      report(
        prefix,
        effect,
        keysOf(prefix).find(({ name }) => !relaxed(name).startsWith('importcheck')),
      );
  }

  const roots = new Set(properties.names().flatMap((name) => /^mybatis[^.[]*(?=\.)/i.exec(name)?.[0] ?? []));
  for (const root of [...roots].filter((each) => !KNOWN_ADD_ONS.includes(relaxed(each)))) {
    report(root, 'That add-on of MyBatis is Java code, and may filter rows or change values', keysOf(root)[0]);
  }
  const ofTk = keysOf('mapper').find(({ name }) => TK_KEY.test(relaxed(name)));
  report('mapper', 'The built-in statements of tk.mybatis are not made here', ofTk);

  const sharded = ['url', 'driver-class-name'].map((key) => properties.get(`spring.datasource.${key}`));
  report(
    'spring.shardingsphere',
    SHARDING,
    sharded.find((each) => each?.value.includes('shardingsphere')),
  );
  if (properties.flag('spring.config.use-legacy-processing')) {
    const message =
      'spring.config.use-legacy-processing has no effect: the files are read by the rules of Spring Boot 2.4 and later.';
    load.problems.warn('ignored-property', message, properties.get('spring.config.use-legacy-processing')!.location);
  }
  reportJvmZone(load);
  reportScripts(properties, load);
  reportOwnEncryption(properties, load);
}

/** Where the URL names no zone, Java stores times in the JVM's. */
function reportJvmZone({ problems, sources }: Load): void {
  const name = new Map(systemProperties()).get('user.timezone');
  const zone = name === undefined ? undefined : TimeZone.named(name);
  const { dataSource } = sources;
  if (!zone || !dataSource || /timezone/i.test([...dataSource.properties].join())) return;
  const halfYear = 183 * 86_400_000;
  if ([Date.now(), Date.now() + halfYear].every((time) => zone.offsetAt(time) === TimeZone.local.offsetAt(time)))
    return;
  const message = `-Duser.timezone gives Java the zone ${name}, and this process has another, so the two store other times. Set TZ=${name}.`;
  problems.warn('ignored-property', message, dataSource.location);
}

/** Spring runs them on a database that is not embedded only in the mode `always`. */
function reportScripts(properties: SpringProperties, { problems }: Load): void {
  const modes = ['spring.sql.init.mode', 'spring.datasource.initialization-mode'].map((key) => properties.get(key));
  const always = modes.find((mode) => mode?.value.trim().toLowerCase() === 'always');
  if (!always || properties.flag('spring.sql.init.enabled') === false) return;
  const message = `${always.name} has no effect: the schema and data scripts are not run. runScript of batisjs/testing runs one.`;
  problems.warn('ignored-property', message, always.location);
}

/** jasypt may be told to look for another mark than ENC(…). */
function reportOwnEncryption(properties: SpringProperties, { problems, options }: Load): void {
  const mark = properties.get('jasypt.encryptor.property.prefix')?.value.trim();
  if (!mark || mark === 'ENC(' || options.hasDataSource) return;
  for (const entry of properties.under('spring.datasource')) {
    if (!properties.filled(entry).value.trim().startsWith(mark)) continue;
    const message = `spring.datasource.${entry.name} is encrypted, and only jasypt can decrypt it. Give the plain value in the properties option or the environment.`;
    problems.warn('ignored-property', message, entry.location);
  }
}
