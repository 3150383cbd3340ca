import { SETTING_NAMES } from '../../../../base/settings/read-settings';
import type { Settings } from '../../../../base/settings/settings';
import { encryptionOf } from '../../../../base/support/encrypted-values';
import { didYouMean } from '../../../../base/support/suggest';
import type { Load } from '../load';
import type { Property } from '../properties-file';
import { readBootDataSources } from './boot-data-source';
import { readBootFiles } from './boot-files';
import {
  addVariables,
  applySetting,
  applyTransactionTimeout,
  packagesIn,
  readConfigLocation,
  readMapperLocation,
  unknownSetting,
} from './factory-parts';
import { camelCase, relaxed, spelledBy } from './keys';
import { reportOtherSections } from './other-sections';
import type { SpringProperties } from './spring-properties';

const PAGE_HELPER = 'com.github.pagehelper.PageInterceptor';

const GLOBAL_CONFIG = 'mybatis-plus.global-config';
/** A commit that fails is always rolled back here. */
const TRANSACTION_KEYS = ['default-timeout', 'rollback-on-commit-failure'];

const KEYS = [
  'config-location',
  'configuration',
  'configuration-properties',
  'default-scripting-language-driver',
  'executor-type',
  'mapper-locations',
  'type-aliases-package',
  'type-handlers-package',
  // These steer only how Spring finds and makes Java objects.
  'check-config-location',
  'inject-sql-session-on-mapper-scan',
  'lazy-initialization',
  'mapper-default-scope',
  'type-aliases-super-type',
  'type-enums-package',
];

/** Reads what Spring Boot's MyBatis, MyBatis-Plus and PageHelper starters read. */
export function readBootConfig(path: string, load: Load): void {
  const properties = readBootFiles(path, load);
  const hasPlus = properties.under('mybatis-plus').length > 0;
  if (hasPlus) load.settings.set('mapUnderscoreToCamelCase', true);
  const before = { ...load.settings.settings };
  readStarter('mybatis', properties, load);
  if (hasPlus) readStarter('mybatis-plus', properties, load);
  if (hasPlus) reportOtherStarter(before, properties, load);
  if (hasPlus) load.sources.plusProperties = globalConfig(properties, load);
  if (hasPlus && properties.list('mybatis-plus.mapper-locations').length === 0) {
    load.mappers.addMatches(load.classpath.findAll('classpath*:mapper/**/*.xml'));
  }
  readPageHelper(properties, load);
  readTransactionKeys(properties, load);
  readBootDataSources(properties, load);
  reportOtherSections(properties, load);
}

/** In Java, MyBatis-Plus's starter takes the place of MyBatis's, whose keys then do nothing. */
function reportOtherStarter(before: Settings, properties: SpringProperties, { settings, problems }: Load): void {
  for (const { name: key, location } of properties.under('mybatis.configuration')) {
    const name = spelledBy(key, SETTING_NAMES);
    if (!name || name === 'logImpl' || settings.settings[name] === before[name]) continue;
    if (properties.written(`mybatis-plus.configuration.${key}`)) continue;
    const message = `mybatis.configuration.${key} has an effect here, but none under MyBatis-Plus's starter. Move it under mybatis-plus, or take it out.`;
    problems.warn('doubtful-property', message, location);
  }
}

function globalConfig(properties: SpringProperties, load: Load): Property[] {
  // A random node may be another process's. Without one, each process claims a node that is free.
  const isRandomNode = (name: string): boolean =>
    /(worker|datacenter)-?id$/i.test(name) &&
    !!properties.written(`${GLOBAL_CONFIG}.${name}`)?.value.startsWith('${random.');
  return filledUnder(GLOBAL_CONFIG, properties, load)
    .filter(({ name }) => !isRandomNode(name))
    .map((entry) => ({ ...entry, name: entry.name.replace(/^(db-?config|sequence)-/, '$1.') }));
}

function readTransactionKeys(properties: SpringProperties, load: Load): void {
  for (const entry of filledUnder('spring.transaction', properties, load)) {
    const name = `spring.transaction.${entry.name}`;
    const key = spelledBy(entry.name, TRANSACTION_KEYS);
    if (key === 'default-timeout') applyTransactionTimeout({ ...entry, name }, load);
    if (key) continue;
    load.problems.warn(
      'ignored-property',
      `${name} has no effect.${didYouMean(entry.name, TRANSACTION_KEYS)}`,
      entry.location,
    );
  }
}

function readStarter(prefix: string, properties: SpringProperties, load: Load): void {
  const { sources, problems } = load;
  const list = (key: string): Property[] => properties.list(`${prefix}.${key}`);
  const under = (key: string): Property[] => filledUnder(`${prefix}.${key}`, properties, load);

  const variables = [...under('configuration.variables'), ...under('configuration-properties')];
  addVariables(
    variables.map(({ name, value }) => [name, value]),
    load,
  );
  const config = properties.get(`${prefix}.config-location`);
  if (config) readConfigLocation(config, load);

  for (const setting of under('configuration')) {
    const key = relaxed(setting.name);
    // From an environment variable, `configuration-properties` can't be told from `configuration.properties`.
    if (/^(variables|properties)/.test(key)) continue;
    const name = key === 'defaultscriptinglanguagedriver' ? 'defaultScriptingLanguage' : setting.name;
    if (applySetting({ ...setting, name }, load)) continue;
    problems.warn('unknown-setting', unknownSetting(setting.name), setting.location);
  }
  for (const type of list('executor-type')) applySetting({ ...type, name: 'defaultExecutorType' }, load);
  for (const driver of list('default-scripting-language-driver')) {
    applySetting({ ...driver, name: 'defaultScriptingLanguage' }, load);
  }

  const packages = (key: string): Property[] => list(key).flatMap((entry) => packagesIn(entry, load));
  for (const { value } of packages('type-aliases-package')) sources.aliasPackages.push(value);
  for (const { value, location } of packages('type-handlers-package')) {
    sources.typeHandlerPackages.push({ name: value, location });
  }
  for (const location of list('mapper-locations')) readMapperLocation(location, load);
  reportOtherKeys(prefix, properties, load);
}

function reportOtherKeys(prefix: string, properties: SpringProperties, { problems }: Load): void {
  const reported = new Set<string>();
  for (const { name, location } of properties.under(prefix, { environment: false })) {
    const key = name.split(/[.[]/)[0]!;
    const isGlobalConfig = prefix === 'mybatis-plus' && relaxed(key) === 'globalconfig';
    if (isGlobalConfig || spelledBy(key, KEYS) || reported.has(key)) continue;
    reported.add(key);
    problems.warn(
      'ignored-property',
      `${prefix}.${key} has no effect.${didYouMean(key, KEYS)}`,
      location,
      `${prefix}.${key}`,
    );
  }
}

function readPageHelper(properties: SpringProperties, load: Load): void {
  const { sources } = load;
  const entries = filledUnder('pagehelper', properties, load);
  if (!entries[0] || sources.plugins.some(({ name }) => name === PAGE_HELPER)) return;
  sources.plugins.push({
    name: PAGE_HELPER,
    properties: new Map(entries.map(({ name, value, asBoolean }) => [camelCase(name), asBoolean ?? value.trim()])),
    location: entries[0].location,
  });
}

function filledUnder(prefix: string, properties: SpringProperties, { problems }: Load): Property[] {
  const entries = properties.under(prefix).map((entry) => properties.filled(entry));
  for (const { name, value, location } of entries) {
    const form = encryptionOf(value);
    if (!form) continue;
    const message = `${prefix}.${name} is encrypted, as ${form}, and only Java can decrypt it. Give the plain value in the properties option.`;
    problems.warn('ignored-property', message, location);
  }
  return entries;
}
