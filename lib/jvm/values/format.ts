import { illegalArgument, Refusal } from '../faults';
import { Char, isBigInteger, isWide, unbox } from './boxes';
import { checkedLength } from './collections';
import { Decimal } from './decimal';
import { numericType, toDecimal, toLong } from './numbers';
import { toText } from './text';

export const SPECIFIER = /%(?:(\d+)\$)?([-+,0]*)([1-9]\d*)?(?:\.(\d+))?([^]?)/g;

/** `String.format` with `%s`, `%d`, `%x`, `%f`, `%c`, `%b`, `%n` and `%%`, a width, a precision and the flags `-+,0`. */
export function format(pattern: string, args: readonly unknown[]): string {
  let next = 0;
  return pattern.replace(SPECIFIER, (whole, ...groups: (string | undefined)[]) => {
    const [place, flags = '', width, precision, conversion = ''] = groups;
    if (whole === '%%' || whole === '%n') return whole === '%n' ? '\n' : '%';
    checkFlags(conversion, flags, width, precision);
    const index = place ? Number(place) - 1 : next++;
    if (!(index in args))
      throw illegalArgument('the format has more specifiers than arguments. Write a plain % as %%.');
    const value = args[index] ?? null;
    const digits = precision === undefined ? undefined : checkedLength(Number(precision));
    const length = checkedLength(Number(width ?? 0));
    const isNumber = value !== null && /[dxXf]/.test(conversion);
    const text = isNumber
      ? numberText(conversion, value, digits ?? 6, flags, length)
      : plainText(conversion, value).slice(0, digits);
    const cased = conversion < 'a' ? text.toUpperCase() : text;
    return flags.includes('-') ? cased.padEnd(length) : cased.padStart(length);
  });
}

const FLAGS: Readonly<Record<string, string>> = {
  s: '-',
  S: '-',
  b: '-',
  c: '-',
  d: '-+,0',
  f: '-+,0',
  x: '-0',
  X: '-0',
};

function checkFlags(conversion: string, flags: string, width: string | undefined, precision: string | undefined): void {
  const allowed = FLAGS[conversion];
  if (allowed === undefined) throw new Refusal('a format may use only %s, %d, %x, %f, %c, %b, %n and %%.');
  const fits = [...flags].every((flag, at) => allowed.includes(flag) && flags.indexOf(flag) === at);
  const pads = flags.replace(/[+,]/g, '').length;
  if (!fits || pads > (width ? 1 : 0) || (precision && /[dxXc]/.test(conversion)))
    throw illegalArgument("the format's flags, width and precision don't fit together.");
}

function plainText(conversion: string, value: unknown): string {
  if (conversion === 'b') return String(value !== null && value !== false);
  if (conversion === 'c' && value !== null && !(value instanceof Char)) throw new Refusal('%c is given no char.');
  return toText(value);
}

function numberText(conversion: string, value: unknown, scale: number, flags: string, width: number): string {
  if (conversion !== 'f' && numericType(value) !== 'integer')
    throw illegalArgument(`%${conversion} needs a whole number.`);
  if (conversion === 'f' && !Number.isFinite(Number(unbox(value)))) throw new Refusal('%f is given no finite number.');
  const isNegative = toText(value).startsWith('-');
  let text = conversion === 'f' ? roundHalfUp(toDecimal(value), scale) : wholeText(value, conversion !== 'd');
  const sign = text.startsWith('-') || (conversion === 'f' && isNegative) ? '-' : flags.includes('+') ? '+' : '';
  text = text.replace('-', '');
  if (flags.includes(',')) text = text.replace(/^\d+/, (digits) => BigInt(digits).toLocaleString('en-US'));
  return sign + (flags.includes('0') ? text.padStart(width - sign.length, '0') : text);
}

/** In hexadecimal, a negative int or long shows its bits. */
function wholeText(value: unknown, isHexadecimal: boolean): string {
  const whole = toLong(value);
  if (!isHexadecimal || isBigInteger(value)) return whole.toString(isHexadecimal ? 16 : 10);
  return BigInt.asUintN(isWide(value) || whole !== BigInt.asIntN(32, whole) ? 64 : 32, whole).toString(16);
}

const roundHalfUp = (value: Decimal, scale: number): string =>
  value.divide(new Decimal(1n, 0), scale, 'HALF_UP').toString();
