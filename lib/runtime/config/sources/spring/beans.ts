import { ConfigurationError, type SourceLocation } from '../../../../base/errors';
import { LIMITS } from '../../../../base/support/limits';
import { childElements, SourceText, type XmlElement } from '../../../../base/xml';
import { parseProperties, type Property } from '../properties-file';
import { childrenTagged, tagOf } from './bean-files';
import { camelCase } from './keys';
import type { SpringProperties } from './spring-properties';

/** What a bean's property is set to: a text, another bean's name, or an element such as `<list>` or `<bean>`. */
export interface BeanValue {
  readonly name: string;
  readonly location: SourceLocation;
  readonly text?: string | undefined;
  readonly ref?: string | undefined;
  readonly element?: XmlElement | undefined;
}

/** Spring's expression for one entry of a `<util:properties>`: `#{db['url']}` or `#{db.url}`. */
const PROPERTY_EXPRESSION = /#\{\s*\w+(?:\[\s*['"]?([\w.-]+)['"]?\s*\]|\.(\w+))\s*\}/g;

/** The beans that Spring's XML defines, and the values of their properties. */
export class Beans {
  readonly #named = new Map<string, XmlElement>();
  readonly #aliases = new Map<string, XmlElement>();
  readonly #properties: SpringProperties;

  constructor(
    readonly definitions: readonly XmlElement[],
    properties: SpringProperties,
  ) {
    this.#properties = properties;
    for (const definition of definitions) {
      if (tagOf(definition) === 'alias') this.#aliases.set(definition.attributes.alias ?? '', definition);
      else for (const name of namesOf(definition)) this.#named.set(name, definition);
    }
  }

  find(name: string): XmlElement | undefined {
    // The bound ends a circle of aliases.
    for (let alias, i = 0; i < LIMITS.elementDepth && (alias = this.#aliases.get(name)); i++) {
      name = this.fill(alias.attributes.name ?? '', alias.location);
    }
    return this.#named.get(name);
  }

  /** The definitions whose class matches, without the abstract ones and those that a later one replaces. */
  ofClass(pattern: RegExp): XmlElement[] {
    return this.definitions.filter(
      (bean) =>
        bean.attributes.abstract !== 'true' &&
        namesOf(bean).every((name) => this.#named.get(name) === bean) &&
        pattern.test(this.classOf(bean)),
    );
  }

  classOf(bean: XmlElement): string {
    const name = this.#lineage(bean).findLast(({ attributes }) => attributes.class)?.attributes.class;
    return this.fill(name ?? '', bean.location).trim();
  }

  /** By name, from `<property>` and `p:` attributes, with those of its parents. */
  propertiesOf(bean: XmlElement): Map<string, BeanValue> {
    const values = this.#lineage(bean).flatMap((one) => [
      ...Object.entries(one.attributes).flatMap(([attribute, text]): BeanValue[] => {
        const [, name, isRef] = /^p:(.+?)(-ref)?$/.exec(attribute) ?? [];
        if (name === undefined) return [];
        return [{ name: camelCase(name), location: one.location, ...(isRef ? { ref: text } : { text }) }];
      }),
      ...childrenTagged(one, 'property').map((property) => heldBy(property)),
    ]);
    return new Map(values.map((value) => [value.name.replace(/^[A-Z](?![A-Z])/, (c) => c.toLowerCase()), value]));
  }

  argumentsOf(bean: XmlElement): BeanValue[] {
    return childrenTagged(bean, 'constructor-arg').map((argument) => heldBy(argument));
  }

  /** The element that a value is or refers to. */
  elementOf({ ref, element, location }: BeanValue): XmlElement | undefined {
    return ref === undefined ? element : this.find(this.fill(ref, location));
  }

  requireBean(value: BeanValue): XmlElement {
    const bean = this.elementOf(value);
    if (bean) return bean;
    const message = missingBean(value);
    throw new ConfigurationError([{ rule: 'missing-bean', message, location: value.location }]);
  }

  /** The members of a list, or else the value itself. */
  itemsOf(value: BeanValue): BeanValue[] {
    const element = this.elementOf(value);
    if (!element || !['list', 'array', 'set'].includes(tagOf(element))) return [value];
    return childElements(element).map((item) => valueOf(value.name, item));
  }

  /** Each member's text, filled. */
  textsOf(value: BeanValue): Property[] {
    return this.itemsOf(value).map(({ name, text, location }) => {
      if (text !== undefined) return { name, value: this.fill(text, location), location };
      const message = `${name} has to be written out here: a Java object can't be asked for it.`;
      throw new ConfigurationError([{ rule: 'invalid-value', message, location }]);
    });
  }

  /** A `java.util.Properties`, not filled: `<props>`, `<map>`, lines of text, or a bean that holds one of those. */
  entriesOf(value: BeanValue): Property[] {
    const { text, location } = value;
    if (text !== undefined) {
      const entries = parseProperties(new SourceText(text, location.file)).flat();
      return entries.map((entry) => ({ ...entry, value: entry.value.trim(), location }));
    }
    const element = this.requireBean(value);
    const inner = tagOf(element) === 'bean' ? this.propertiesOf(element).get('properties') : undefined;
    if (inner && inner.ref === undefined) return this.entriesOf(inner);
    return childrenTagged(element, 'prop', 'entry').map((entry) => ({
      name: entry.attributes.key ?? '',
      value: heldBy(entry).text ?? textOf(entry),
      location: entry.location,
    }));
  }

  mapOf(value: BeanValue | undefined): Map<string, string> {
    const entries = value ? this.entriesOf(value) : [];
    return new Map(entries.map(({ name, value: text, location }) => [name, this.fill(text, location)]));
  }

  fill(text: string, location: SourceLocation): string {
    const plain = text.replace(PROPERTY_EXPRESSION, (_, key?: string, field?: string) => `\${${key ?? field}}`);
    return this.#properties.fill(plain, location);
  }

  /** The oldest parent first. */
  #lineage(bean: XmlElement): XmlElement[] {
    const lineage = new Set([bean]);
    for (const { attributes } of lineage) {
      const parent = attributes.parent === undefined ? undefined : this.#named.get(attributes.parent);
      if (parent && lineage.size < LIMITS.elementDepth) lineage.add(parent);
    }
    return [...lineage].reverse();
  }
}

export function namesOf({ attributes: { id = '', name = '' } }: XmlElement): string[] {
  return `${id} ${name}`.split(/[,;\s]+/).filter((one) => one !== '');
}

export function missingBean({ name, ref }: BeanValue): string {
  if (ref === undefined) return `${name} has to be a bean.`;
  return `${name} refers to the bean "${ref}", which neither this file nor its imports define.`;
}

function heldBy(holder: XmlElement): BeanValue {
  const { name = tagOf(holder), value, ref } = holder.attributes;
  const child = childElements(holder).find((one) => !['description', 'meta'].includes(tagOf(one)));
  return child ? valueOf(name, child) : { name, text: value, ref, location: holder.location };
}

function valueOf(name: string, element: XmlElement): BeanValue {
  const { attributes, location } = element;
  if (tagOf(element) === 'value') return { name, text: textOf(element), location };
  if (tagOf(element) === 'null') return { name, text: '', location };
  if (tagOf(element) === 'ref')
    return { name, ref: attributes.bean ?? attributes.local ?? attributes.parent, location };
  return { name, element, location };
}

export function textOf({ children }: XmlElement): string {
  return children
    .map((child) => (child.type === 'text' ? child.text : ''))
    .join('')
    .trim();
}
