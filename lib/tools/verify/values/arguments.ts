import { defineValue, setProperty } from '../../../base/support/properties';
import { isArray, type Row } from '../../../base/support/values';
import { RowBounds } from '../../../index';
import { simpleName } from '../../../jvm/types/built-in-types';
import type { Shape } from '../../../jvm/types/java-type';
import { Page } from '../../../plus';
import type { Evidence } from '../evidence';
import { isJavaObject, type JavaFields, type JavaObject, type JavaValue } from '../recording/format';
import type { Surroundings } from '../surroundings';
import { toExample } from './examples';
import { References } from './references';
import { toNodeScalar } from './scalars';
import { toWrapper } from './wrappers';

const JAVA_MAX_INT = 2 ** 31 - 1;

/** The property that a Java field holds: that of `boolean isPaid` is `paid`. */
export function propertyOf(field: string, shape: Shape | undefined): string {
  const properties = shape?.properties;
  if (!properties || Object.hasOwn(properties, field)) return field;
  const bare = field.replace(/^(?:is(?=[A-Z])|_)/, '').toLowerCase();
  return Object.keys(properties).find((name) => name.toLowerCase() === bare) ?? field;
}

export const isRowBounds = ({ type = '' }: JavaObject): boolean =>
  /^(org\.apache\.ibatis\.session\.|com\.github\.pagehelper\.Page)RowBounds$/.test(type);
export const isExample = ({ fields }: JavaObject): boolean => fields !== undefined && 'oredCriteria' in fields;
const isPage = (fields: JavaFields): boolean => ['records', 'current', 'size', 'total'].every((name) => name in fields);

/** Turns recorded values into what a Node caller would pass. */
export class ArgumentMaker {
  readonly #references: References;
  readonly #made = new Map<JavaObject, unknown>();

  constructor(
    roots: readonly JavaValue[],
    private readonly surroundings: Surroundings,
    private readonly evidence: Evidence,
  ) {
    this.#references = new References(roots);
  }

  make(given: JavaValue): unknown {
    if (!isJavaObject(given)) return given;
    const value = this.#references.follow(given);
    if (this.#made.has(value)) return this.#made.get(value);
    if (value.cut ?? value.masked) {
      this.evidence.lose(`An argument was ${value.cut ? 'cut' : 'masked'} in the recording.`);
      return null;
    }
    if (value.opaque ?? value.unloaded) {
      this.evidence.doubt('An argument holds what a recording can not, such as a lambda, a stream or a lazy property.');
      return null;
    }
    if ((value.value ?? value.enum) !== undefined) return toNodeScalar(value, this.surroundings.zone);
    if (value.optional !== undefined) return this.make(value.optional);
    if (value.wrapper) return this.#keep(value, this.#wrapper(value.type!, value.wrapper));
    if (value.items) return this.#collection(value, value.items);
    return value.entries ? this.#map(value) : this.#bean(value, value.fields!);
  }

  #keep<T>(value: JavaObject, made: T): T {
    this.#made.set(value, made);
    return made;
  }

  #collection(value: JavaObject, items: readonly JavaValue[]): unknown {
    if (value.type === 'java.lang.Byte[]') return Buffer.from(items.map((item) => Number(this.make(item))));
    const made = this.#keep(value, value.set ? new Set() : ([] as unknown[]));
    for (const item of items) {
      if (made instanceof Set) made.add(this.make(item));
      else made.push(this.make(item));
    }
    return made;
  }

  /** An object would put keys such as `'2'` first, and make text of the others. */
  #map(value: JavaObject): unknown {
    const entries = this.#entriesOf(value);
    const isPlain = entries.every(([key]) => typeof key === 'string' && !/^\d+$/.test(key));
    const made = this.#keep(value, isPlain ? {} : new Map());
    for (const [key, item] of entries) {
      if (made instanceof Map) made.set(this.make(key), this.make(item));
      else defineValue(made, key as string, this.make(item));
    }
    return made;
  }

  #entriesOf({ entries = [] }: JavaObject): (readonly [JavaValue, JavaValue])[] {
    return entries.flatMap((entry) => ('cut' in entry ? (this.make(entry), []) : [entry]));
  }

  #bean(value: JavaObject, fields: JavaFields): unknown {
    if (isRowBounds(value)) {
      const limit = Number(fields.limit);
      return new RowBounds(Number(fields.offset), limit === JAVA_MAX_INT ? Infinity : limit);
    }
    if (/\$\d+$/.test(value.type!))
      this.evidence.doubt('An argument is of an anonymous class, whose getters are not recorded.');
    const shape = this.surroundings.shapeOf(value.type!);
    const bean = this.#keep(value, (shape?.class ? new shape.class() : isPage(fields) ? new Page() : {}) as Row);
    for (const field in fields) setProperty(bean, propertyOf(field, shape), this.make(fields[field]!));
    if (!isExample(value) || shape?.class || !isArray(bean.oredCriteria)) return bean;
    return this.#keep(value, toExample(bean, this.surroundings.exports[simpleName(value.type!)]));
  }

  #wrapper(className: string, recorded: JavaFields): unknown {
    const { paramNameValuePairs: pairs, entity = null } = recorded;
    for (const part of Object.values(recorded)) if (isJavaObject(part) && (part.cut ?? part.masked)) this.make(part);
    const values = (isJavaObject(pairs) ? this.#entriesOf(this.#references.follow(pairs)) : []).map(([name, item]) => ({
      name: name as string,
      value: this.make(item),
      type: isJavaObject(item) ? this.#references.follow(item).type : undefined,
    }));
    const wrapper = toWrapper(className, recorded, values, this.surroundings.syntax);
    return wrapper.setEntity(this.make(entity) as object | null);
  }
}
