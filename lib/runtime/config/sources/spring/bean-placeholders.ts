import type { XmlElement } from '../../../../base/xml';
import { remoteScheme } from '../classpath';
import type { Load } from '../load';
import { readPropertiesFile, type Property } from '../properties-file';
import { tagOf } from './bean-files';
import type { Beans } from './beans';
import { splitList, type SpringProperties } from './spring-properties';

const CONFIGURER = /(Placeholder|Property)Configurer$|\.PropertiesFactoryBean$/;

/** Adds the properties that `<context:property-placeholder>`, `<util:properties>` and their beans bring. */
export function readPlaceholders(beans: Beans, properties: SpringProperties, load: Load): void {
  const documents: Property[][] = [];
  for (const definition of beans.definitions) {
    const { attributes, location } = definition;
    const isTag = ['property-placeholder', 'properties'].includes(tagOf(definition));
    const className = isTag ? '' : beans.classOf(definition);
    if (!isTag && !CONFIGURER.test(className)) continue;

    const values = beans.propertiesOf(definition);
    const isSet = (attribute: string, name: string): boolean =>
      (attributes[attribute] ?? values.get(name)?.text) === 'true';
    if (className.endsWith('.PropertyPlaceholderConfigurer') || isSet('local-override', 'localOverride')) {
      properties.environmentWins = false;
    }
    const written = isTag
      ? [{ name: 'location', location, text: attributes.location ?? '' }]
      : ['location', 'locations'].flatMap((name) => values.get(name) ?? []);
    const optional = isSet('ignore-resource-not-found', 'ignoreResourceNotFound');
    const files = written.flatMap((value) => beans.textsOf(value)).flatMap((text) => splitList(text));
    documents.push([...inlineEntries(definition, beans), ...files.flatMap((file) => readFiles(file, optional, load))]);
  }
  // The first configurer to know a name fills it.
  for (const document of documents.reverse()) properties.add(document);
}

function inlineEntries(element: XmlElement, beans: Beans): Property[] {
  return beans.entriesOf({ name: 'properties', element, location: element.location });
}

function readFiles({ value, location }: Property, optional: boolean, load: Load): Property[] {
  const paths = remoteScheme(value) === undefined ? load.classpath.findAll(value) : [];
  // Such a file mostly holds the credentials and is kept out of the repository. Whatever else needs it is reported.
  if (paths.length === 0 && !optional && !load.options.hasDataSource && !load.refusesRemote(value, location)) {
    load.problems.warn('missing-file', `Can't find ${value}. ${load.classpath.describeSearch(value)}`, location);
  }
  return paths.flatMap((path) => load.problems.attempt(() => readPropertiesFile(path, load.problems)) ?? []);
}
