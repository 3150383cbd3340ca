import { didYouMean } from '../../../../base/support/suggest';
import type { XmlElement } from '../../../../base/xml';
import type { Load } from '../load';
import type { Property } from '../properties-file';
import type { Component } from '../types';
import { readBeanDataSource } from './bean-data-source';
import { readDefinitions, tagOf } from './bean-files';
import { readPlaceholders } from './bean-placeholders';
import { Beans, namesOf, type BeanValue } from './beans';
import {
  addVariables,
  applySetting,
  applyTransactionTimeout,
  packagesIn,
  readConfigLocation,
  readMapperLocation,
  unknownSetting,
} from './factory-parts';
import { SEATA, SHARDING } from './other-sections';
import { splitList, SpringProperties } from './spring-properties';

type Reader = (value: BeanValue, beans: Beans, load: Load) => void;

const componentReader =
  (name: 'databaseIdProvider' | 'objectFactory' | 'objectWrapperFactory'): Reader =>
  (value, beans, { sources }) => {
    sources[name] = componentOf(value, beans);
  };

/** In the order in which a SqlSessionFactoryBean applies them. */
const READERS: Record<string, Reader> = {
  configurationProperties: (value, beans, load) => addVariables(beans.mapOf(value), load),
  configuration: readConfigurationBean,
  objectFactory: componentReader('objectFactory'),
  objectWrapperFactory: componentReader('objectWrapperFactory'),
  databaseIdProvider: componentReader('databaseIdProvider'),
  typeAliasesPackage(value, beans, load) {
    for (const { value: name } of packagesOf(value, beans, load)) load.sources.aliasPackages.push(name);
  },
  typeAliases(value, beans, load) {
    for (const { value: type, location } of packagesOf(value, beans, load)) {
      load.sources.typeAliases.push({ alias: undefined, type, location });
    }
  },
  plugins(value, beans, { sources }) {
    for (const item of beans.itemsOf(value)) sources.plugins.push(componentOf(item, beans));
  },
  typeHandlersPackage(value, beans, load) {
    for (const { value: name, location } of packagesOf(value, beans, load)) {
      load.sources.typeHandlerPackages.push({ name, location });
    }
  },
  typeHandlers(value, beans, { sources }) {
    for (const { name, location } of beans.itemsOf(value).map((item) => componentOf(item, beans))) {
      sources.typeHandlers.push({ handler: name, location });
    }
  },
  defaultEnumTypeHandler: (value, beans, load) => beans.textsOf(value).forEach((text) => applySetting(text, load)),
  defaultScriptingLanguageDriver(value, beans, load) {
    load.settings.set('defaultScriptingLanguage', value.text ?? componentOf(value, beans).name, value.location);
  },
  configLocation: (value, beans, load) => beans.textsOf(value).forEach((text) => readConfigLocation(text, load)),
  transactionFactory(value, beans, { sources }) {
    if (componentOf(value, beans).name.endsWith('.ManagedTransactionFactory')) sources.transactionManager = 'MANAGED';
  },
  dataSource(value, beans, load) {
    if (load.readsDataSource) readBeanDataSource(value, beans, load);
  },
  mapperLocations(value, beans, load) {
    for (const entry of beans.textsOf(value).flatMap((text) => splitList(text, /[,\n]/)))
      readMapperLocation(entry, load);
  },
};

/** These steer only how Spring finds and makes Java objects. */
const WITHOUT_MEANING = ['environment', 'failFast', 'sqlSessionFactoryBuilder', 'typeAliasesSuperType', 'vfs'];

/** What acts on Java's statements, by class or tag. */
const LIBRARIES = new Map([
  [/^<(sharding|readwrite-splitting|master-slave|encrypt:)|\.sharding(sphere|jdbc)\./, SHARDING],
  [/\.seata\./, SEATA],
]);

/** What sets Java's data source or its database up. */
const SET_UP = new Map([
  [/property-override>|\.PropertyOverrideConfigurer$/, 'If it sets up the data source, give the dataSource option'],
  [/initialize-database>|\.DataSourceInitializer$/, 'Its scripts are not run'],
]);

/** Reads a Spring beans file's SqlSessionFactoryBean, and the scanners that find its mappers. */
export function readBeansConfig(root: XmlElement, load: Load): void {
  const { problems } = load;
  const properties = new SpringProperties(load.givenProperties, root.location);
  const beans = new Beans(readDefinitions(root, properties, load), properties);
  readPlaceholders(beans, properties, load);
  const factory = chooseFactory(root, beans, load);
  if (!factory) return;

  const values = beans.propertiesOf(factory);
  for (const [name, read] of Object.entries(READERS)) {
    const value = values.get(name);
    if (value) problems.attempt(() => read(value, beans, load));
  }
  for (const [name, { location }] of values) {
    if (Object.hasOwn(READERS, name) || WITHOUT_MEANING.includes(name)) continue;
    const hint = didYouMean(name, Object.keys(READERS));
    problems.warn('ignored-property', `The factory's property "${name}" has no effect.${hint}`, location, name);
  }
  readScanners(factory, beans, load);
  readNeighbours(values.get('dataSource'), beans, load);
}

/** The other definitions that act on the factory's data source. */
function readNeighbours(dataSource: BeanValue | undefined, beans: Beans, load: Load): void {
  const ours = dataSource && beans.elementOf(dataSource);
  for (const manager of beans.ofClass(/\.(DataSource|Jdbc)TransactionManager$/)) {
    const values = beans.propertiesOf(manager);
    const managed = values.get('dataSource') ?? beans.argumentsOf(manager)[0];
    const timeout = values.get('defaultTimeout');
    if (!timeout || (managed && beans.elementOf(managed) !== ours)) continue;
    load.problems.attempt(() => beans.textsOf(timeout).forEach((text) => applyTransactionTimeout(text, load)));
  }
  const nameOf = (definition: XmlElement): string =>
    tagOf(definition) === 'bean' ? beans.classOf(definition) : `<${definition.name}>`;
  for (const [pattern, effect] of [...LIBRARIES, ...(load.options.hasDataSource ? [] : SET_UP)]) {
    const found = beans.definitions.find((definition) => pattern.test(nameOf(definition)));
    if (found) load.problems.warn('ignored-property', `${nameOf(found)} has no effect. ${effect}.`, found.location);
  }
}

function chooseFactory(
  root: XmlElement,
  beans: Beans,
  { options, usedOptions, problems }: Load,
): XmlElement | undefined {
  usedOptions.add('environment');
  const factories = beans.ofClass(/SqlSessionFactoryBean$/);
  const named = (name: string): XmlElement | undefined => factories.find((bean) => bean === beans.find(name));
  const usual = factories.find(({ attributes }) => attributes.primary === 'true') ?? named('sqlSessionFactory');
  const only = factories.length === 1 ? factories[0] : undefined;
  const factory = options.environment === undefined ? (only ?? usual) : named(options.environment);
  if (factory) return factory;
  const message =
    factories.length === 0
      ? 'Neither this file nor its imports define a SqlSessionFactoryBean. Name the file that does.'
      : `Give a SqlSessionFactoryBean's id as the environment option: ${factories.flatMap(namesOf).join(', ')}.`;
  problems.error(factories.length === 0 ? 'not-a-configuration' : 'unknown-environment', message, root.location);
  return undefined;
}

function readConfigurationBean(value: BeanValue, beans: Beans, load: Load): void {
  for (const [name, setting] of beans.propertiesOf(beans.requireBean(value))) {
    if (name === 'variables') addVariables(beans.mapOf(setting), load);
    else if (!beans.textsOf(setting).every((text) => applySetting(text, load))) {
      load.problems.error('unknown-setting', unknownSetting(name), setting.location);
    }
  }
}

function readScanners(factory: XmlElement, beans: Beans, load: Load): void {
  const isOurs = (name: string | undefined): boolean => name === undefined || beans.find(name) === factory;
  const addPackages = (value: BeanValue): void => {
    for (const { value: name, location } of packagesOf(value, beans, load))
      load.mapperPackages.push({ name, location });
  };
  for (const { attributes, location } of beans.definitions.filter((definition) => tagOf(definition) === 'scan')) {
    if (isOurs(attributes['factory-ref'])) {
      addPackages({ name: 'base-package', text: attributes['base-package'] ?? '', location });
    }
  }
  for (const bean of beans.ofClass(/\.(MapperScannerConfigurer|MapperFactoryBean)$/)) {
    const values = beans.propertiesOf(bean);
    if (!isOurs(values.get('sqlSessionFactoryBeanName')?.text ?? values.get('sqlSessionFactory')?.ref)) continue;
    const packages = values.get('basePackage');
    if (packages) addPackages(packages);
    const mapper = values.get('mapperInterface');
    for (const { value, location } of mapper ? packagesOf(mapper, beans, load) : [])
      load.addMapperClass(value, location);
  }
}

function packagesOf(value: BeanValue, beans: Beans, load: Load): Property[] {
  return beans.textsOf(value).flatMap((text) => packagesIn(text, load));
}

function componentOf(value: BeanValue, beans: Beans): Component {
  const bean = beans.requireBean(value);
  const values = beans.propertiesOf(bean);
  const properties = beans.mapOf(values.get('properties'));
  for (const [name, { text, location }] of values) {
    if (name !== 'properties' && text !== undefined) properties.set(name, beans.fill(text, location));
  }
  return { name: beans.classOf(bean), properties, location: bean.location };
}
