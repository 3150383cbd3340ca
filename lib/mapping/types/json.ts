import { types } from 'node:util';
import { ConversionError } from '../../base/errors';
import { defineValue, getProperty } from '../../base/support/properties';
import { describeValue, isArray, isCollection, isObject, isScalar, type Row } from '../../base/support/values';
import { formatDay, formatTimeOfDay, parseTimestamp } from '../../jvm/time/timestamps';
import type { JavaType } from '../../jvm/types/java-type';
import { inputAs, misfitOf } from './input';
import type { ConversionContext } from './read-cells';
import type { TypeRegistry } from './type-registry';
import { asLong } from './whole-numbers';

const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/;
const WHOLE_TEXT_NUMBER = new RegExp(`^${NUMBER.source}$`);
/** A string that never closes matches too, or the search would start again at each quote within it. */
const STRING_OR_NUMBER = new RegExp(`"[^"\\\\]*(?:\\\\.[^"\\\\]*)*"?|${NUMBER.source}`, 'gs');

/** Reads and writes JSON by a Java type. No digit of a Long or a BigDecimal is lost either way. */
export class Json {
  #depth = 0;

  constructor(
    private readonly registry: TypeRegistry,
    private readonly context: ConversionContext,
    private readonly writesNulls: boolean,
  ) {}

  /** Its errors may quote the text. */
  parse(text: string, type: JavaType | undefined): unknown {
    // JSON.parse would round numbers, so each goes through it as a string. A first letter tells the two apart.
    const tagged = text.replace(STRING_OR_NUMBER, (token) =>
      token[0] === '"' ? `"s${token.slice(1)}` : `"n${token}"`,
    );
    return this.#read(JSON.parse(tagged), type);
  }

  #read(parsed: unknown, type: JavaType | undefined): unknown {
    const scalar = type?.kind === 'scalar' ? type.scalar : 'any';
    if (typeof parsed === 'string') return this.#readScalar(parsed.slice(1), parsed[0] === 'n', type);
    if (!isObject(parsed)) return parsed;
    if (isArray(parsed)) {
      if (scalar === 'date' || scalar === 'instant') return this.#readScalar(fromParts(parsed), false, type);
      if (scalar !== 'any' || type?.kind === 'map' || (type?.kind === 'bean' && type.shape)) throw new TypeError();
      const items = parsed.map((item) => this.#read(item, this.#typeWithin(type, '')));
      return type?.kind === 'set' ? new Set(items) : items;
    }
    if (scalar !== 'any' || type?.kind === 'list' || type?.kind === 'set') throw new TypeError();
    const object = type?.kind === 'bean' && type.class ? new type.class() : {};
    for (const [tagged, member] of Object.entries(parsed)) {
      const name = tagged.slice(1);
      const value = this.#read(member, this.#typeWithin(type, name));
      if (name in Object.prototype) defineValue(object, name, value);
      else (object as Row)[name] = value;
    }
    return object;
  }

  #readScalar(text: string, isNumber: boolean, type: JavaType | undefined): unknown {
    if (type && type.kind !== 'scalar' && type.kind !== 'enum' && (type.kind !== 'bean' || type.shape))
      throw new TypeError();
    const scalar = type?.kind === 'scalar' ? type.scalar : 'any';
    const isWhole = /^-?\d+$/.test(text);
    if (scalar === 'instant')
      return isWhole ? new Date(Number(text)) : (parseTimestamp(text, this.context.timeZone) ?? text);
    if (scalar === 'long' && isWhole) return asLong(BigInt(text), this.context.bigIntegers);
    const isWanted =
      scalar === 'any' ? isNumber : ['integer', 'long', 'float'].includes(scalar) && WHOLE_TEXT_NUMBER.test(text);
    if (isWanted) return isWhole && scalar !== 'float' ? asLong(BigInt(text), 'auto') : Number(text);
    return scalar === 'bytes' ? Buffer.from(text, 'base64') : text;
  }

  write(given: unknown, type: JavaType | undefined): string {
    const scalar = type?.kind === 'scalar' ? type.scalar : 'any';
    const value = given === null || given === undefined || !type ? given : this.#readable(given, type);
    if (typeof value === 'bigint') return String(value);
    if (typeof value === 'string' && (scalar === 'long' || scalar === 'decimal') && WHOLE_TEXT_NUMBER.test(value))
      return value;
    if (typeof value === 'number' && !Number.isFinite(value))
      throw new ConversionError('JSON has no NaN and no Infinity');
    if (typeof value === 'number' && scalar === 'long' && Math.abs(value) > Number.MAX_SAFE_INTEGER)
      throw new ConversionError('it holds a Long past 2^53 as a number, which may have been rounded. Use a bigint');
    if (!isObject(value)) return JSON.stringify(value) ?? 'null';
    if (types.isUint8Array(value)) return `"${Buffer.from(value).toString('base64')}"`;
    if (types.isDate(value)) return this.#writeDate(value, type);
    if (typeof value.toJSON === 'function') return this.write(Reflect.apply(value.toJSON, value, []), undefined);
    if (++this.#depth > 200) throw new ConversionError('it is nested too deeply for JSON, or holds itself');
    const text = isCollection(value)
      ? `[${Array.from(value, (item) => this.write(item, this.#typeWithin(type, ''))).join(',')}]`
      : this.#writeObject(value, type);
    this.#depth--;
    return text;
  }

  /** Refuses what could not be read back as this type, since one such row would fail every select that meets it. */
  #readable(value: unknown, type: JavaType): unknown {
    const hasForm = isObject(value) && !types.isDate(value) && typeof value.toJSON === 'function';
    const form: unknown = hasForm ? Reflect.apply(value.toJSON as () => unknown, value, []) : value;
    if (form === null || types.isUint8Array(value)) return value;
    if (type.kind === 'scalar') {
      const converted = inputAs(form, type, this.context.timeZone);
      if (converted === undefined) throw new ConversionError(`in its JSON, ${misfitOf(form, type)}`);
      return type.scalar === 'boolean' || type.scalar === 'string' ? converted : value;
    }
    if (type.kind === 'bean' && !type.shape) return value;
    const isList = type.kind === 'list' || type.kind === 'set';
    if (type.kind === 'enum' ? isScalar(form) : !isScalar(form) && isCollection(form) === isList) return value;
    const advice = typeof form === 'string' ? '. Pass the value itself, and not its JSON text' : '';
    throw new ConversionError(`it has ${describeValue(form)} where a ${type.name} is declared${advice}`);
  }

  #writeDate(date: Date, type: JavaType | undefined): string {
    const { timeZone } = this.context;
    if (Number.isNaN(date.getTime())) throw new ConversionError('it holds an invalid Date');
    if (type?.name === 'java.time.LocalDateTime')
      return `"${formatDay(date, timeZone)}T${formatTimeOfDay(date, timeZone)}"`;
    return type?.name.startsWith('java.time.') ? `"${date.toISOString()}"` : String(date.getTime());
  }

  /** A shape's properties come first, in its order, as Java's fields do. */
  #writeObject(object: object, type: JavaType | undefined): string {
    const declared = type?.kind === 'bean' ? Object.keys(type.shape?.properties ?? {}) : [];
    const own: [unknown, unknown][] = types.isMap(object)
      ? [...object]
      : Object.entries(object).filter(([, value]) => value !== undefined);
    const members = new Map<unknown, unknown>([
      ...declared.map((name) => [name, getProperty(object, name)] as const),
      ...own,
    ]);
    const written = [...members].flatMap(([key, value]) =>
      value === null && !this.writesNulls
        ? []
        : `${JSON.stringify(String(key))}:${this.write(value, this.#typeWithin(type, String(key)))}`,
    );
    return `{${written.join(',')}}`;
  }

  #typeWithin(type: JavaType | undefined, name: string): JavaType | undefined {
    return type?.kind === 'map' ? type.element : this.registry.typeAt(type, [name]);
  }
}

/** Jackson writes a LocalDate or LocalDateTime as `[2024, 2, 29, 8, 30]` unless it is told otherwise. */
function fromParts(tagged: readonly unknown[]): string {
  const [year, month, day, hour, minute = '00', second = '00', nanos = '0'] = tagged.map((part) =>
    String(part).slice(1).padStart(2, '0'),
  );
  const date = `${year}-${month}-${day}`;
  return hour === undefined ? date : `${date} ${hour}:${minute}:${second}.${nanos.padStart(9, '0')}`;
}
