import { types } from 'node:util';
import { heldValue } from '../../../base/support/properties';
import { isArray, isCollection, isObject, isScalar } from '../../../base/support/values';
import { formatDay } from '../../../jvm/time/timestamps';
import { pendingLoadsOf } from '../../../mapping/results/lazy';
import { LISTED } from '../evidence';
import { isJavaObject, type JavaFields, type JavaObject, type JavaValue } from '../recording/format';
import type { Surroundings } from '../surroundings';
import { isExample, isRowBounds, propertyOf } from './arguments';
import type { FreshValues } from './fresh-values';
import { References } from './references';
import { clockTextOf, familyOf, instantOf, tidyClock, timeOfDayOf, toNodeScalar } from './scalars';
import { showJava, showNode } from './show';

export interface Mismatch {
  readonly path: string;
  readonly java: string;
  readonly node: string;
  readonly row?: string;
}

export interface ComparisonRules extends Surroundings {
  readonly fresh: FreshValues;
  /** The setting under which a `Long` is a string. */
  readonly longsAreText: boolean;
  /** MySQL's drivers gave the recorder a boolean for a TINYINT(1), whatever number it held. */
  readonly hasNarrowedFlags: boolean;
}

/** What MyBatis's add-ons put into a map that they were given. */
const ADDED_KEYS = /^(MP_OPTLOCK_VERSION_ORIGINAL|(First|Second)_PageHelper|mpFillEt)$/;
const PRIMITIVE = /^_?(boolean|byte|short|int|long|float|double|char)$/;
const TIMESTAMP_TEXT = /^\d{4}-\d\d-\d\d[ T]\d\d:\d\d/;
const MASKED_TEXT = /\*\*\*\d+\*\*\*/;

/** Compares a graph of recorded values with Node's. Paths are built on the way out, so equal values cost none. */
export class Comparison {
  /** Why a part could not be compared. */
  gap: string | undefined;
  /** The first difference that docs/compatibility.md lists. The comparison goes on past it. */
  listed: Mismatch | undefined;
  /** Lazy properties of ours that Java had loaded. Load them, and compare again. */
  readonly unloaded: (readonly [holder: object, property: string])[] = [];
  readonly #references: References;
  readonly #seen = new Map<JavaObject, Set<unknown>>();

  /** Node's arguments were made from the recorded ones, so what was lost on the way there is no difference. */
  constructor(
    roots: readonly JavaValue[],
    private readonly rules: ComparisonRules,
    private readonly isArguments: boolean,
  ) {
    this.#references = new References(roots);
  }

  compare(given: JavaValue, node: unknown): Mismatch | undefined {
    if (given === node) return undefined;
    if (!isJavaObject(given)) return this.#plain(given, node);
    const java = this.#references.follow(given);
    if (java.cut ?? java.masked) return this.#skip(`A value was ${java.cut ? 'cut' : 'masked'} in the recording.`);
    if (java.unloaded) return undefined;
    if (java.opaque) return this.isArguments ? undefined : this.#skip('The result holds a stream or a cursor.');
    if (java.optional !== undefined) return this.compare(java.optional, node);
    if ((java.value ?? java.enum) !== undefined) return this.#scalar(java, node);
    if (node === null || node === undefined) return unequal(java, node);
    if (java.wrapper ?? (isRowBounds(java) || isExample(java))) return undefined;
    if (java.type === 'java.lang.Byte[]' && types.isUint8Array(node)) node = [...new Int8Array(node)];
    else {
      const seen = this.#seen.get(java) ?? new Set();
      if (seen.has(node)) return undefined;
      this.#seen.set(java, seen.add(node));
    }
    const mismatch = java.items
      ? this.#items(java, node)
      : java.entries
        ? this.#map(java, node)
        : this.#bean(java, node);
    if (mismatch) this.#seen.get(java)?.delete(node);
    return mismatch;
  }

  /** Compares what stands at one step of the path. */
  at(step: string | number, java: JavaValue, node: unknown): Mismatch | undefined {
    const { listed } = this;
    const mismatch = this.compare(java, node);
    if (!mismatch && this.listed === listed) return undefined;
    const inner = (each: Mismatch): Mismatch => ({
      ...each,
      path: (typeof step === 'number' ? `[${step}]` : step) + each.path,
    });
    if (this.listed !== listed) this.listed = inner(this.listed!);
    return mismatch && inner(mismatch);
  }

  #skip(why: string): undefined {
    this.gap ??= why;
    return undefined;
  }

  #plain(java: null | boolean | number | string, node: unknown): Mismatch | undefined {
    if (java === null) {
      if (node === undefined) return undefined;
      const values = isObject(node) && !isScalar(node) && !isCollection(node) ? Object.values(node) : [];
      if (this.isArguments || values.length === 0 || values.some((each) => each !== null)) return unequal(java, node);
      return this.#list(java, node, LISTED.emptyObject);
    }
    if (typeof java === 'number' && typeof node === 'bigint' && BigInt(java) === node) return undefined;
    if (typeof java === 'number' && node === 1 && java !== 0 && this.rules.hasNarrowedFlags)
      return this.#skip('The recording has a boolean for a TINYINT(1) that holds another number.');
    if (typeof java !== 'string') return unequal(java, node);
    if (MASKED_TEXT.test(java) || (typeof node === 'string' && MASKED_TEXT.test(node) && !this.isArguments)) {
      // A mask goes by the property's name, so the same text may be masked in a row and not in the result.
      const areBothMasked = typeof node === 'string' && MASKED_TEXT.test(node) && MASKED_TEXT.test(java);
      if (node !== null && node !== undefined && !areBothMasked)
        return this.#skip('A value was masked in the recording.');
    }
    if (typeof node !== 'string') return unequal(java, node);
    if (this.rules.fresh.areOneValue(java, node)) return undefined;
    const clockOf = (text: string): string => tidyClock(text).replace('T', ' ');
    if (TIMESTAMP_TEXT.test(java) && clockOf(java) === clockOf(node))
      return this.#skip("A time was read as a string, and the recording lacks the database's own text for it.");
    return unequal(java, node);
  }

  #list(java: JavaValue, node: unknown, row: string): undefined {
    this.listed ??= { ...unequal(java, node), row };
    return undefined;
  }

  #scalar(java: JavaObject, node: unknown): Mismatch | undefined {
    const { zone, fresh, longsAreText } = this.rules;
    const text = java.value!;
    let isSame: boolean;
    switch (java.enum === undefined ? familyOf(java) : 'enum') {
      case 'enum':
        isSame = node === toNodeScalar(java, zone);
        break;
      case 'whole': {
        const isNumber =
          typeof node === 'number' || typeof node === 'bigint' || (longsAreText && typeof node === 'string');
        isSame = isNumber && (String(node) === text || fresh.areOneValue(text, String(node)));
        break;
      }
      case 'float': {
        const round = java.type === 'java.lang.Float' ? Math.fround : Number;
        isSame = typeof node === 'number' && (round(node) === round(Number(text)) || String(node) === text);
        break;
      }
      case 'instant':
        return this.#instant(java, node);
      case 'time':
        isSame =
          typeof node === 'string' &&
          tidyClock(node)
            .replace(/(?<=\d[+-]\d\d)$/, ':00')
            .replace('+00:00', 'Z') === timeOfDayOf(java);
        break;
      case 'bytes':
        isSame = types.isUint8Array(node) && Buffer.from(text, 'base64').equals(node);
        break;
      default:
        if (isObject(node) && !types.isDate(node)) return this.#skip(HANDLED);
        isSame = node === text || (typeof node === 'string' && fresh.areOneValue(text, node));
    }
    return isSame ? undefined : unequal(java, node);
  }

  #instant(java: JavaObject, node: unknown): Mismatch | undefined {
    const { zone, fresh } = this.rules;
    const instant = instantOf(java, zone);
    if (java.type === 'java.sql.Date' && typeof node === 'string')
      return node === (instant ? formatDay(instant, zone) : clockTextOf(java)) ? undefined : unequal(java, node);
    if (!instant) return this.#skip('A date lies outside the years that can be compared.');
    if (!types.isDate(node)) return unequal(java, node);
    if (instant.getTime() !== node.getTime())
      return fresh.areOneTime(instant.getTime(), node.getTime()) ? undefined : unequal(java, node);
    const isFiner = !this.isArguments && /\.\d{4}/.test(clockTextOf(java)) && node.getTime() !== fresh.start;
    return isFiner ? this.#list(java, node, LISTED.nanoseconds) : undefined;
  }

  #items(java: JavaObject, node: unknown): Mismatch | undefined {
    if (!(java.set ? types.isSet(node) : isArray(node))) return unequal(java, node);
    const ours = [...(node as Iterable<unknown>)];
    const last = java.items!.at(-1);
    const isCut = isJavaObject(last) && last.cut === true;
    const items = isCut ? java.items!.slice(0, -1) : java.items!;
    if (isCut) this.#skip('A value was cut in the recording.');
    if (isCut ? ours.length < items.length : ours.length !== items.length)
      return { path: java.set ? '.size' : '.length', java: String(items.length), node: String(ours.length) };
    for (let at = 0; at < items.length; at++) {
      const item = items[at]!;
      if (!java.set) {
        const mismatch = this.at(at, item, ours[at]);
        if (mismatch) return mismatch;
        continue;
      }
      // The order of a HashSet says nothing.
      const found = ours.findIndex((each) => !this.compare(item, each));
      if (found < 0) return this.at(at, item, ours[0]);
      ours.splice(found, 1);
    }
    return undefined;
  }

  #map(java: JavaObject, node: unknown): Mismatch | undefined {
    if (!isObject(node) || isScalar(node) || isCollection(node)) return unequal(java, node);
    const isMap = types.isMap(node);
    const ours = new Map<unknown, unknown>(isMap ? node : Object.entries(node));
    let isCut = false;
    for (const entry of java.entries!) {
      if ('cut' in entry) {
        isCut = true;
        continue;
      }
      const [javaKey, value] = entry;
      if (typeof javaKey === 'string' && ADDED_KEYS.test(javaKey)) continue;
      const plain = isJavaObject(javaKey) && !javaKey.fields ? (javaKey.enum ?? javaKey.value) : javaKey;
      let key: unknown = isMap || isJavaObject(plain) ? plain : String(plain);
      if (isMap && !ours.has(key)) key = [...ours.keys()].find((each) => !this.compare(javaKey, each));
      const step = typeof plain === 'string' && /^[a-z_$][\w$]*$/i.test(plain) ? `.${plain}` : `[${showJava(javaKey)}]`;
      const mismatch = this.#member(step, value, node, key, ours.get(key));
      if (mismatch) return mismatch;
      ours.delete(key);
    }
    if (isCut) return this.#skip('A value was cut in the recording.');
    // A plain object has its NULLs, where Java's map has no key.
    for (const [key, value] of ours)
      if (value !== null && value !== undefined) return { ...unequal(undefined, value), path: `[${showNode(key)}]` };
    return undefined;
  }

  #member(step: string, java: JavaValue, holder: object, key: unknown, node: unknown): Mismatch | undefined {
    const isPending = pendingLoadsOf(holder)?.has(key as string) === true;
    if (isJavaObject(java) && java.unloaded) return undefined;
    if (!isPending) return this.at(step, java, node);
    this.unloaded.push([holder, key as string]);
    return undefined;
  }

  #bean(java: JavaObject, node: unknown): Mismatch | undefined {
    const shape = this.rules.shapeOf(java.type!);
    if (!isObject(node) || isScalar(node) || isCollection(node))
      return shape?.properties && isObject(node) ? unequal(java, node) : this.#skip(HANDLED);
    if (shape?.class && !(node instanceof shape.class)) return unequal(java, node);
    if (java.type === 'org.apache.ibatis.executor.BatchResult') return this.#counts(java.fields!, node.updateCounts);
    const pending = pendingLoadsOf(node);
    for (const field in java.fields) {
      const [value, property] = [java.fields[field]!, propertyOf(field, shape)];
      const ours = pending?.has(property) ? null : heldValue(node, property);
      if (ours === undefined && value !== null && this.#isAsConstructed(value)) {
        // No column has set it on our side. On Java's, it may only have kept the value that it started with.
        const declared = shape?.properties?.[property];
        if (declared !== undefined && PRIMITIVE.test(declared)) continue;
        if (declared === undefined) {
          this.#skip(`${java.type}.${field} is zero or empty in Java and absent in Node, and no shape declares it.`);
          continue;
        }
      }
      const mismatch = this.#member(`.${property}`, value, node, property, ours);
      if (mismatch) return mismatch;
    }
    return undefined;
  }

  #isAsConstructed(given: JavaValue): boolean {
    if (!isJavaObject(given)) return given === 0 || given === false;
    const { value, items, entries } = this.#references.follow(given);
    return /^(0|0\.0|\0)$/.test(value ?? '') || (items ?? entries)?.length === 0;
  }

  /** JDBC gives -2 for a count that it does not know. */
  #counts({ updateCounts }: JavaFields, node: unknown): Mismatch | undefined {
    if (!isJavaObject(updateCounts) || !updateCounts.items) return this.#skip('A value was cut in the recording.');
    const items = updateCounts.items.map((count) => (count === -2 ? 1 : count));
    return this.at('.updateCounts', { ...updateCounts, items }, node);
  }
}

const HANDLED = "A value has a form of the application's own, as a type handler gives it.";

function unequal(java: JavaValue | undefined, node: unknown): Mismatch {
  const isNumber = typeof node === 'number' && isJavaObject(java) && java.value === String(node);
  return { path: '', java: showJava(java), node: showNode(node) + (isNumber ? ' (number)' : '') };
}
