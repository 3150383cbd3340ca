import type { Problems } from '../../../base/errors';
import { childElements, type XmlElement } from '../../../base/xml';

export function flagOf({ attributes }: XmlElement, name: string): boolean | undefined {
  return attributes[name] === undefined ? undefined : attributes[name].toLowerCase() === 'true';
}

export function integerOf(element: XmlElement, name: string, problems: Problems): number | undefined {
  const text = element.attributes[name];
  if (text === undefined) return undefined;
  if (/^[+-]?\d+$/.test(text)) return Number(text);
  problems.error(
    'invalid-value',
    `<${element.name}> needs a whole number for ${name}, not "${text}".`,
    element.location,
  );
  return undefined;
}

export function propertiesOf(element: XmlElement): [string, string][] {
  return childElements(element, 'property').map(({ attributes: { name = '', value = '' } }) => [name, value]);
}

/** The names in an attribute such as `keyProperty="id, code"`. */
export function splitList(list: string | undefined): string[] {
  return list?.match(/[^,\s](?:[^,]*[^,\s])?/g) ?? [];
}
