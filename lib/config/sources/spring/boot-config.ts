import { didYouMean } from '../../../support/suggest';
import type { Load } from '../load';
import type { Property } from '../properties-file';
import { readBootDataSources } from './boot-data-source';
import { readBootFiles } from './boot-files';
import {
  addVariables,
  applySetting,
  packagesIn,
  readConfigLocation,
  readMapperLocation,
  unknownSetting,
} from './factory-parts';
import { camelCase, relaxed, spelledBy } from './keys';
import type { SpringProperties } from './spring-properties';

const PAGE_HELPER = 'com.github.pagehelper.PageInterceptor';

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
  readStarter('mybatis', properties, load);
  if (hasPlus) readStarter('mybatis-plus', properties, load);
  if (hasPlus) load.sources.plusProperties = filledUnder('mybatis-plus.global-config', properties);
  if (hasPlus && properties.list('mybatis-plus.mapper-locations').length === 0) {
    load.mappers.addMatches(load.classpath.findAll('classpath*:mapper/**/*.xml'));
  }
  readPageHelper(properties, load);
  readBootDataSources(properties, load);
}

function readStarter(prefix: string, properties: SpringProperties, load: Load): void {
  const { sources, problems } = load;
  const list = (key: string): Property[] => properties.list(`${prefix}.${key}`);
  const under = (key: string): Property[] => filledUnder(`${prefix}.${key}`, properties);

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
    problems.warn('ignored-property', `${prefix}.${key} has no effect.${didYouMean(key, KEYS)}`, location);
  }
}

function readPageHelper(properties: SpringProperties, { sources }: Load): void {
  const entries = filledUnder('pagehelper', properties);
  if (!entries[0] || sources.plugins.some(({ name }) => name === PAGE_HELPER)) return;
  sources.plugins.push({
    name: PAGE_HELPER,
    properties: new Map(entries.map(({ name, value }) => [camelCase(name), value.trim()])),
    location: entries[0].location,
  });
}

function filledUnder(prefix: string, properties: SpringProperties): Property[] {
  return properties.under(prefix).map((entry) => ({ ...entry, value: properties.fill(entry.value, entry.location) }));
}
