import type { XmlElement } from '../../../xml';
import type { Load } from '../load';
import type { DeclaredDataSource } from '../types';
import { childrenTagged, tagOf } from './bean-files';
import { missingBean, type Beans, type BeanValue } from './beans';

const EMBEDDED_URLS = new Map(Object.entries({ H2: 'jdbc:h2:mem:', DERBY: 'jdbc:derby:memory:' }));

/** How a proxy or a router names the data source behind it. */
const TARGETS = ['targetDataSource', 'defaultTargetDataSource'];

const DRIVER_MAPS = ['dataSourceProperties', 'connectProperties', 'connectionProperties', 'driverProperties'];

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

  const properties = new Map<string, string>();
  for (const [name, value] of values) {
    if (value.text !== undefined) properties.set(RENAMED.get(name) ?? name, beans.fill(value.text, value.location));
    else if (DRIVER_MAPS.includes(name)) {
      for (const [key, text] of beans.mapOf(value)) properties.set(`driver.${key}`, text);
    }
  }
  return { type, properties, location };
}
