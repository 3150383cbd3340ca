import type { DriverParameter } from '../../../driver';
import type { TimeZone } from '../../../jvm/time/time-zone';
import { decimalText, isDecimalText } from '../../../jvm/types/decimal-text';
import { type BoundValue, type JavaObject, type JavaValue } from '../recording/format';
import type { FreshValues } from '../values/fresh-values';
import { clockTextOf, familyOf, instantOf, tidyClock, timeOfDayOf } from '../values/scalars';
import { showNode } from '../values/show';

/** Undefined for a value that the recording does not hold. */
export type JavaParameter = DriverParameter | undefined;

type Typed = DriverParameter extends infer Each
  ? Each extends unknown
    ? Omit<Each, 'jdbcType' | 'mode'>
    : never
  : never;

export function toParameter({ setter, value = null, jdbcType, out }: BoundValue, zone: TimeZone): JavaParameter {
  const mode = out === undefined ? 'IN' : setter === undefined ? 'OUT' : 'INOUT';
  const typed = typedValue(value, jdbcType, zone);
  return typed && { ...typed, jdbcType: jdbcType ?? out, mode };
}

function typedValue(value: JavaValue, jdbcType: string | undefined, zone: TimeZone): Typed | undefined {
  if (value === null) return { type: 'null', value };
  if (typeof value === 'boolean') return { type: 'boolean', value };
  if (typeof value === 'number') return { type: 'int', value };
  if (typeof value === 'string') return { type: jdbcType === 'OTHER' ? 'other' : 'string', value };
  if (value.enum !== undefined) return { type: 'other', value: value.enum };
  if (value.value !== undefined) return typedScalar(value, value.value, zone);
  const items = value.items?.map((item) => toParameter({ setter: '', value: item }, zone));
  return items?.every((item) => item !== undefined) ? { type: 'array', value: items } : undefined;
}

function typedScalar(scalar: JavaObject, text: string, zone: TimeZone): Typed | undefined {
  const { type = '' } = scalar;
  if (type === 'java.sql.Date') return { type: 'sqlDate', value: clockTextOf(scalar).replace(/ .*/, '') };
  switch (familyOf(scalar)) {
    case 'whole':
      if (type === 'java.lang.Long') return { type: 'long', value: BigInt(text) };
      return type === 'java.math.BigInteger' ? { type: 'decimal', value: text } : { type: 'int', value: Number(text) };
    case 'float':
      return { type: type === 'java.lang.Float' ? 'float' : 'double', value: Number(text) };
    case 'decimal':
      return { type: 'decimal', value: text };
    case 'bytes':
      return { type: 'bytes', value: Buffer.from(text, 'base64') };
    case 'day':
      return { type: 'localDate', value: text };
    case 'time': {
      const kind = type === 'java.sql.Time' ? 'sqlTime' : type === 'java.time.OffsetTime' ? 'offsetTime' : 'localTime';
      return { type: kind, value: timeOfDayOf(scalar) };
    }
    case 'instant': {
      const value = instantOf(scalar, zone);
      const kind = /LocalDateTime$/.test(type)
        ? 'localDateTime'
        : /DateTime$/.test(type)
          ? 'offsetDateTime'
          : 'timestamp';
      return value && { type: kind, value, wallClock: zone.format(value) };
    }
    case 'text':
      return {
        type: type === 'java.util.UUID' ? 'uuid' : type === 'java.lang.Character' ? 'string' : 'other',
        value: text,
      };
  }
}

const NUMBERS: ReadonlySet<string> = new Set(['byte', 'short', 'int', 'long', 'float', 'double', 'decimal']);
const DAYS_AND_TIMES: ReadonlySet<string> = new Set(['localDate', 'sqlDate', 'localTime', 'sqlTime', 'offsetTime']);

/** Without zeros at the end of a fraction. */
function digitsOf(value: number | bigint | string): string {
  const text = String(value);
  return isDecimalText(text) ? decimalText(text).replace(/(\.\d*[1-9])0+$|\.0+$/, '$1') : text;
}

/** Whether a database gets the same value. The width of a number does not count, but a number is no text. */
export function isSameParameter(java: DriverParameter, node: DriverParameter, fresh: FreshValues): boolean {
  if (java.mode !== node.mode) return false;
  if (java.mode === 'OUT') return true;
  const [theirs, ours] = [java.value, node.value];
  if (java.type === 'array' || node.type === 'array') {
    if (java.type !== 'array' || node.type !== 'array' || java.value.length !== node.value.length) return false;
    return java.value.every((item, at) => isSameParameter(item, node.value[at]!, fresh));
  }
  if (java.type === 'bytes') return node.type === 'bytes' && Buffer.compare(java.value, node.value) === 0;
  if ('wallClock' in java) {
    const [first, second] = [java.value.getTime(), 'wallClock' in node ? node.value.getTime() : NaN];
    return first === second || fresh.areOneTime(first, second);
  }
  if (
    typeof theirs === 'object' ||
    typeof ours === 'object' ||
    typeof theirs === 'boolean' ||
    typeof ours === 'boolean'
  )
    return theirs === ours;
  if (NUMBERS.has(java.type)) {
    // A decimal that nothing declares, as in a map, can only be a string.
    if (!NUMBERS.has(node.type)) return java.type === 'decimal' && theirs === ours;
    if (java.type === 'float') return Math.fround(Number(theirs)) === Math.fround(Number(ours));
    return theirs === ours || digitsOf(theirs) === digitsOf(ours) || fresh.areOneValue(String(theirs), String(ours));
  }
  if (typeof ours !== 'string' || NUMBERS.has(node.type)) return false;
  if (DAYS_AND_TIMES.has(java.type)) return tidyClock(ours) === theirs;
  return theirs === ours || fresh.areOneValue(String(theirs), ours);
}

/** The value alone, as a literal would spell a number or hold a string. */
export function textOf(parameter: JavaParameter): string {
  return parameter && typeof parameter.value !== 'object' ? String(parameter.value) : showParameter(parameter);
}

export function showParameter(parameter: JavaParameter): string {
  if (!parameter) return 'a value that was not recorded';
  if (parameter.mode === 'OUT') return 'an OUT parameter';
  if (parameter.type === 'null') return 'null';
  if (parameter.type === 'array') return `[${parameter.value.map(showParameter).join(', ')}]`;
  const { type, value } = parameter;
  const isNumber = NUMBERS.has(type) && typeof value !== 'object';
  return `${'wallClock' in parameter ? parameter.wallClock : isNumber ? String(value) : showNode(value)} (${type})`;
}
