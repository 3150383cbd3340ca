import { Fault } from '../faults';
import { checkedLength } from './collections';
import { Decimal } from './decimal';
import { numericType, notANumber, toDecimal, toLong } from './numbers';
import { toText } from './text';

const SPECIFIER = /%(?:(\d+)\$)?([-0]?)([1-9]\d*)?(?:\.(\d+))?([^]?)/g;

/** `String.format` with `%s`, `%d`, `%x`, `%f`, `%b`, `%n` and `%%`, a width, a precision and the flags `-` and `0`. */
export function format(pattern: string, args: readonly unknown[]): string {
  let next = 0;
  return pattern.replace(SPECIFIER, (_, ...groups: (string | undefined)[]) => {
    const [place, flag, width, precision, conversion] = groups;
    if (conversion === '%') return '%';
    if (conversion === 'n') return '\n';
    const index = place ? Number(place) - 1 : next++;
    if (!(index in args)) throw new Fault('the format has more specifiers than arguments. Write a plain % as %%.');
    const text = convert(conversion, args[index] ?? null, precision ? checkedLength(Number(precision)) : undefined);
    const length = checkedLength(Number(width ?? 0));
    if (flag !== '0') return flag === '-' ? text.padEnd(length) : text.padStart(length);
    return text.startsWith('-') ? `-${text.slice(1).padStart(length - 1, '0')}` : text.padStart(length, '0');
  });
}

function convert(conversion: string | undefined, value: unknown, precision: number | undefined): string {
  switch (conversion) {
    case 's':
      return toText(value).slice(0, precision);
    case 'b':
      return String(value !== null && value !== false);
    case 'd':
    case 'x':
      if (value === null) return 'null';
      if (numericType(value) !== 'integer') throw notANumber(value, 'a whole number');
      return toLong(value).toString(conversion === 'x' ? 16 : 10);
    case 'f':
      return value === null ? 'null' : roundHalfUp(toDecimal(value), precision ?? 6);
    default:
      throw new Fault('a format may use only %s, %d, %x, %f, %b, %n and %%.');
  }
}

function roundHalfUp(value: Decimal, scale: number): string {
  const shifted = value.multiply(new Decimal(10n ** BigInt(scale), 0));
  const half = new Decimal(5n * BigInt(value.signum()), 1);
  return new Decimal(shifted.add(half).truncate(), scale).toString();
}
