import type { XmlElement } from '../../../../base/xml';
import type { Load } from '../load';
import type { Property } from '../properties-file';
import type { DeclaredDataSource } from '../types';
import { childrenTagged, tagOf } from './bean-files';
import { missingBean, type Beans, type BeanValue } from './beans';

const EMBEDDED_URLS = new Map(Object.entries({ H2: 'jdbc:h2:mem:', DERBY: 'jdbc:derby:memory:' }));

/** How a proxy or a router names the data source behind it. */
const TARGETS = ['targetDataSource', 'defaultTargetDataSource'];

const DRIVER_MAPS = [
  'dataSourceProperties',
  'connectProperties',
  'connectionProperties',
  'driverProperties',
  'dbProperties',
  'properties',
];

/** These pass each connection on as it is, if later or with a log. */
const PLAIN_WRAPPER =
  /\.(?:HikariDataSource|LazyConnectionDataSourceProxy|TransactionAwareDataSourceProxy|DelegatingDataSource|P6DataSource|Log4jdbcProxyDataSource|DataSourceSpy)$/;

/** Druid's filters that count, log or check statements. */
const PLAIN_FILTER = /^com\.alibaba\.druid\.(?:wall|filter\.(?:stat|logging))\./;

/** The properties that take a Java object. */
const OBJECTS = /^driver$|(?:Registry|Factory|Executor|Scheduler|Logger|Sorter|Checker|Callback)$/;

const RENAMED = new Map(
  Object.entries({ jdbcUrl: 'url', URL: 'url', user: 'username', driverClass: 'driverClassName' }),
);

/** Reads the factory's data source, through whatever wraps it. */
export function readBeanDataSource(start: BeanValue, beans: Beans, load: Load): void {
  const seen = new Set<XmlElement>();
  let type: string | undefined;
  for (let value = start; ;) {
    const bean = beans.elementOf(value);
    if (!bean || seen.has(bean)) {
      if (load.options.hasDataSource) return;
      const cause = bean ? 'The data source wraps itself.' : missingBean(value);
      return load.problems.warn('no-data-source', `${cause} Give the dataSource option.`, value.location);
    }
    seen.add(bean);
    const values = beans.propertiesOf(bean);
    const inner =
      TARGETS.map((name) => values.get(name)).find(Boolean) ??
      beans.argumentsOf(bean).find(({ text }) => text === undefined);
    if (!inner) return load.declareDataSource(describe(bean, beans, type));
    if (!PLAIN_WRAPPER.test(beans.classOf(bean))) {
      const advice = values.has('targetDataSources')
        ? 'All calls go to its default. Give the others in the dataSources option, and choose them with factory.using.'
        : `The data source in its ${inner.name} is used directly.`;
      const message = `The data source ${beans.classOf(bean)} is Java code, and has no effect. ${advice}`;
      if (!load.options.hasDataSource) load.problems.warn('ignored-property', message, bean.location);
    }
    // A HikariDataSource is made from a HikariConfig, which has the properties.
    type = beans.classOf(bean).endsWith('.HikariDataSource') ? beans.classOf(bean) : undefined;
    value = inner;
  }
}

function describe(bean: XmlElement, beans: Beans, type = beans.classOf(bean)): DeclaredDataSource {
  const { attributes, location } = bean;
  if (tagOf(bean) === 'embedded-database') {
    const url = EMBEDDED_URLS.get(attributes.type ?? '') ?? 'jdbc:hsqldb:mem:';
    const scripts = childrenTagged(bean, 'script').map((one) => beans.fill(one.attributes.location ?? '', location));
    const properties = new Map([['url', url + (attributes['database-name'] ?? attributes.id ?? 'testdb')]]);
    return { type: 'POOLED', properties, scripts, location };
  }
  const values = beans.propertiesOf(bean);
  const jndiName = attributes['jndi-name'] ?? values.get('jndiName')?.text;
  if (jndiName !== undefined) {
    return { type: 'JNDI', properties: new Map([['data_source', beans.fill(jndiName, location)]]), location };
  }

  const entries = [...values].flatMap(([name, value]) => entriesOf(name, value, beans));
  return {
    type,
    properties: new Map(entries.map(({ name, value }) => [RENAMED.get(name) ?? name, value])),
    origins: new Map(entries.map((entry) => [RENAMED.get(entry.name) ?? entry.name, entry])),
    location,
  };
}

/** A Java object is given by its class, so that the pool's reader can accept it or warn of it. */
function entriesOf(name: string, value: BeanValue, beans: Beans): Property[] {
  const { text, location } = value;
  if (text !== undefined && name !== 'dataSourceProperties')
    return [{ name, value: beans.fill(text, location), location }];
  if (DRIVER_MAPS.includes(name)) {
    return [...beans.mapOf(value)].map(([key, each]) => ({ name: `driver.${key}`, value: each, location }));
  }
  const items = beans.itemsOf(value);
  const texts = items.map((item) => {
    if (item.text !== undefined) return beans.fill(item.text, item.location);
    const bean = beans.elementOf(item);
    return (bean && beans.classOf(bean)) || (item.ref ?? 'a bean');
  });
  if (items[0] !== value) {
    const kept = name === 'proxyFilters' ? texts.filter((each) => !PLAIN_FILTER.test(each)) : texts;
    return kept.map((each, i) => ({ name: `${name}[${i}]`, value: each, location }));
  }
  // A bean that works out a password or the like can't be asked, and its class is not the value.
  return [{ name: OBJECTS.test(name) ? name : `${name}-ref`, value: texts[0]!, location }];
}
