import type { Problems } from '../../../base/errors';
import { childElements, type XmlElement } from '../../../base/xml';
import type { Component } from './types';

/** The first child of this name. Any further one is reported. */
export function onlyChild(parent: XmlElement, name: string, problems: Problems): XmlElement | undefined {
  const [first, ...others] = childElements(parent, name);
  for (const { location } of others) {
    problems.error('duplicate-element', `<${parent.name}> may hold only one <${name}>.`, location);
  }
  return first;
}

export function propertiesOf(element: XmlElement): Map<string, string> {
  const properties = new Map<string, string>();
  for (const { attributes } of childElements(element, 'property')) {
    if (attributes.name && attributes.value !== undefined) properties.set(attributes.name, attributes.value);
  }
  return properties;
}

/** Nothing when the attribute that names the class is missing, which the grammar reports. */
export function componentOf(element: XmlElement | undefined, attribute = 'type'): Component | undefined {
  const name = element?.attributes[attribute];
  return element && name !== undefined
    ? { name, properties: propertiesOf(element), location: element.location }
    : undefined;
}
