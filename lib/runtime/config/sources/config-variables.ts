import { fillVariables, type Variables } from '../../../base/support/variables';
import { fillElement, type XmlElement } from '../../../base/xml';
import { propertiesOf } from './config-elements';
import type { Load } from './load';
import { readPropertiesFile } from './properties-file';

const PARSER_PROPERTY = 'org.apache.ibatis.parsing.PropertyParser.';

/** What a configuration file may refer to: the variables, and then the process's environment. */
export function withEnvironment(variables: Iterable<[string, string]>): Variables {
  const environment = Object.entries(process.env).map(([name, value = '']) => [name, value] as const);
  return new Map([...environment, ...variables]);
}

/** Reads `<properties>`. Its file wins over its children, and the variables known before win over both. */
export function readVariables(element: XmlElement, load: Load): Variables {
  const known = load.sources.variables;
  const inline = propertiesOf(element);
  const scopeOf = (properties: Variables): Variables =>
    withEnvironment([...[...properties].filter(([name]) => name.startsWith(PARSER_PROPERTY)), ...known]);

  const { resource, url } = fillElement(element, scopeOf(inline)).attributes;
  if (resource !== undefined && url !== undefined) {
    load.problems.error(
      'conflicting-attributes',
      '<properties> takes a resource or a url, not both.',
      element.location,
    );
  }
  const file = resource ?? url;
  const path = file === undefined ? undefined : load.requireFile(file, element.location);
  const declared = new Map(inline);
  const fromFile = path === undefined ? [] : load.problems.attempt(() => readPropertiesFile(path, load.problems));
  for (const { name, value } of fromFile ?? []) declared.set(name, value);

  const scope = scopeOf(declared);
  return new Map([...[...declared].map(([name, value]) => [name, fillVariables(value, scope)] as const), ...known]);
}
