import { childElements, fillElement, validate, type XmlElement } from '../../../base/xml';
import { componentOf, onlyChild } from './config-elements';
import { readEnvironments } from './config-environment';
import { CONFIG_GRAMMAR } from './config-grammar';
import { readVariables, withEnvironment } from './config-variables';
import type { Load } from './load';

const FACTORIES = ['objectFactory', 'objectWrapperFactory', 'reflectorFactory', 'databaseIdProvider'] as const;

/** Reads a `<configuration>`. Under Spring, which brings the data source, its environments are left out. */
export function readMyBatisConfig(unfilled: XmlElement, load: Load, { environments = true } = {}): void {
  const { sources, problems } = load;
  const properties = onlyChild(unfilled, 'properties', problems);
  if (properties) sources.variables = readVariables(properties, load);
  const root = fillElement(unfilled, withEnvironment(sources.variables));
  validate(root, CONFIG_GRAMMAR, problems);

  const entriesOf = (section: string, ...names: string[]): XmlElement[] => {
    const element = onlyChild(root, section, problems);
    return element ? childElements(element, ...names) : [];
  };

  for (const { attributes, location } of entriesOf('settings', 'setting')) {
    if (attributes.name !== undefined) load.settings.set(attributes.name, attributes.value, location);
  }
  for (const { attributes, location } of entriesOf('typeAliases', 'typeAlias', 'package')) {
    const { alias, type, name } = attributes;
    if (type !== undefined) sources.typeAliases.push({ alias, type, location });
    else if (name !== undefined) sources.aliasPackages.push(packageName(name));
  }
  for (const { attributes, location } of entriesOf('typeHandlers', 'typeHandler', 'package')) {
    const { handler, javaType, jdbcType, name } = attributes;
    if (handler !== undefined) sources.typeHandlers.push({ handler, javaType, jdbcType, location });
    else if (name !== undefined) sources.typeHandlerPackages.push({ name: packageName(name), location });
  }
  sources.plugins.push(...entriesOf('plugins', 'plugin').flatMap((plugin) => componentOf(plugin, 'interceptor') ?? []));
  for (const name of FACTORIES) sources[name] = componentOf(onlyChild(root, name, problems)) ?? sources[name];

  const element = onlyChild(root, 'environments', problems);
  if (element && environments) readEnvironments(element, load);
  for (const entry of entriesOf('mappers', 'mapper', 'package')) readMapperEntry(entry, load);
}

/** Java finds a package as a folder, so slashes work there too. */
function packageName(name: string): string {
  return name.trim().replace(/[\\/]/g, '.');
}

function readMapperEntry({ name: tag, attributes, location }: XmlElement, load: Load): void {
  const { name, resource, url, class: className } = attributes;
  if (tag === 'package') {
    if (name !== undefined) load.mapperPackages.push({ name: packageName(name), location });
    return;
  }
  const [target, ...others] = [resource, url, className].filter((value) => value !== undefined);
  if (target === undefined || others.length > 0) {
    load.problems.error('conflicting-attributes', '<mapper> takes exactly one of resource, url and class.', location);
    return;
  }
  if (className !== undefined) return load.addMapperClass(className, location);
  const path = load.requireFile(target, location);
  if (path !== undefined) load.mappers.addFile(path);
}
