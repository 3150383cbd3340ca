import { ConversionError } from '../../../base/errors';
import { textAfterYear, type TimeZone } from '../../../jvm/time/time-zone';
import { infinityOf } from '../../../jvm/time/timestamps';
import { decimalText } from '../../../jvm/types/decimal-text';
import type { Parameter } from '../../../mapping/types/parameter';
import { ELEMENT_OF, OID } from './oids';

/** Text, or bytes for the binary format. */
export type WireValue = string | Uint8Array | null;

const NUMERIC_TRUTH: ReadonlySet<number> = new Set([
  ...[OID.int2, OID.int4, OID.int8, OID.numeric, OID.float4, OID.float8, OID.bit, OID.varbit],
  // Where the type is not known, a digit suits the most.
  OID.inferred,
]);

/** `type` is what the server takes the parameter for. */
export function encodeValue(parameter: Parameter, type: number, zone: TimeZone): WireValue {
  switch (parameter.type) {
    case 'byte':
    case 'short':
    case 'int':
    case 'long':
    case 'float':
    case 'double':
      return String(parameter.value);
    case 'decimal':
      return decimalText(parameter.value);
    case 'boolean':
      return String(NUMERIC_TRUTH.has(type) ? Number(parameter.value) : parameter.value);
    case 'timestamp':
    case 'offsetDateTime':
    case 'localDateTime':
      return encodeDate(parameter.value, zone, parameter.type !== 'localDateTime');
    case 'array':
      // An empty array is spelt {}, which the server would take for an empty JSON object.
      if (type === OID.json || type === OID.jsonb)
        throw new ConversionError('A parameter is an array where JSON is wanted. Give it a typeHandler, or pass text.');
      return encodeArray(parameter.items, ELEMENT_OF.get(type) ?? OID.inferred, zone);
    default:
      return parameter.value;
  }
}

function encodeArray(items: readonly Parameter[], type: number, zone: TimeZone): string {
  const texts = items.map((item) => {
    if (item.type === 'array') return encodeArray(item.items, type, zone);
    const value = encodeValue(item, type, zone);
    if (value === null) return 'NULL';
    return `"${typeof value === 'string' ? value.replace(/["\\]/g, '\\$&') : `\\\\x${Buffer.from(value).toString('hex')}`}"`;
  });
  return `{${texts.join(',')}}`;
}

const HOUR = 3_600_000;
const twoDigits = (number: number): string => String(Math.floor(number)).padStart(2, '0');

/**
 * The zone's clock time, spelt as the server would, since it may be taken for text. With the offset a `timestamptz`
 * gets the instant, and the other types ignore it.
 */
function encodeDate(date: Date, zone: TimeZone, withOffset: boolean): string {
  const infinity = infinityOf(date);
  if (infinity) return infinity;
  const instant = date.getTime();
  const offset = Number.isNaN(instant) ? 0 : zone.offsetAt(instant);
  const wall = new Date(instant + offset);
  const year = wall.getUTCFullYear();
  if (Number.isNaN(year)) throw new ConversionError('A parameter is an invalid Date.');
  const milliseconds = wall.getUTCMilliseconds();
  // The fraction has no zeros at its end, and a whole second has no point.
  const unwanted = milliseconds === 0 ? 4 : milliseconds % 100 === 0 ? 2 : milliseconds % 10 === 0 ? 1 : 0;
  const afterYear = textAfterYear(wall).slice(0, -unwanted || undefined);
  const ending = !withOffset ? '' : formatOffset(offset).slice(0, offset % HOUR === 0 ? 3 : undefined);
  return `${String(year > 0 ? year : 1 - year).padStart(4, '0')}${afterYear}${ending}${year > 0 ? '' : ' BC'}`;
}

/** `+05:30`, with seconds where there are any. */
export function formatOffset(milliseconds: number): string {
  const seconds = Math.abs(milliseconds) / 1000;
  const rest = seconds % 60 === 0 ? '' : `:${twoDigits(seconds % 60)}`;
  return `${milliseconds < 0 ? '-' : '+'}${twoDigits(seconds / 3600)}:${twoDigits((seconds / 60) % 60)}${rest}`;
}
