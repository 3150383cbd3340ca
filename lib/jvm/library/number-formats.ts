import { illegalArgument, Refusal } from '../faults';
import { doubleText } from '../values/boxes';
import { Decimal, type RoundingMode } from '../values/decimal';
import { kindOf } from '../values/kinds';
import { numericType, toDecimal, toDouble } from '../values/numbers';
import { allDigitsOf, modeOf } from './decimals';
import { javaClass, method } from './java-class';

const PATTERN = /^(?<whole>[#,]*[0,]*[#0])(?:\.(?=[#0])(?<least>0*)(?<more>#*))?(?<percent>%?)$/;
const [ONE, HUNDRED] = [new Decimal(1n, 0), new Decimal(100n, 0)];

/** Java's class of this name, for patterns such as `#,##0.00`, with the marks of English and Chinese. */
export class DecimalFormat {
  mode: RoundingMode = 'HALF_EVEN';
  readonly #whole: string;
  readonly #least: number;
  readonly #most: number;
  readonly percent: string;

  constructor(pattern: string) {
    const { whole, least = '', more = '', percent = '' } = PATTERN.exec(pattern)?.groups ?? {};
    if (whole === undefined || /0.*#|,,/.test(whole))
      throw new Refusal('the pattern has more than digits, groups and a percent sign.');
    [this.#least, this.#most, this.percent] = [least.length, least.length + more.length, percent];
    // Java reads `#.##` as `0.##`.
    this.#whole = more && !least && !whole.includes('0') ? whole.replace(/#$/, '0') : whole;
  }

  write(value: Decimal, isNegative = value.signum() < 0): string {
    const [digits = '', rest = ''] = value.divide(ONE, this.#most, this.mode).toString().replace('-', '').split('.');
    const fraction = rest.replace(/0+$/, '').padEnd(this.#least, '0');
    const whole = digits.replace(/^0$/, '').padStart(this.#whole.replace(/[#,]/g, '').length, '0');
    const size = /,([#0]+)$/.exec(this.#whole)?.[1]!.length;
    const grouped = size ? whole.replace(new RegExp(`\\B(?=(?:\\d{${size}})+$)`, 'g'), ',') : whole;
    return `${isNegative ? '-' : ''}${grouped + (fraction && `.${fraction}`) || '0'}${this.percent}`;
  }
}

const formatDecimal = (format: DecimalFormat, value: Decimal): string =>
  format.write(format.percent ? value.multiply(HUNDRED) : value);

/** Java writes a double's shortest digits, and looks at the others only to break a tie. */
function formatDouble(format: DecimalFormat, given: number): string {
  const value = format.percent ? given * 100 : given;
  if (!Number.isFinite(value)) throw new Refusal('the number is not finite.');
  const isNegative = value < 0 || Object.is(value, -0);
  const shortest = Decimal.parse(doubleText(value))!;
  const text = format.write(shortest, isNegative);
  const isWhole = Decimal.parse(text.replace(/[,%]/g, ''))!.subtract(shortest).signum() === 0;
  if (isWhole) return text;
  const mayBeTie = /^-?50*$/.test(String(shortest.unscaled));
  if (Math.abs(value) < 0.001 && (mayBeTie || !format.mode.startsWith('HALF')))
    throw new Refusal("Java's rounding of so small a double is irregular.");
  return format.write(allDigitsOf(value), isNegative);
}

export const decimalFormat = javaClass('java.text.DecimalFormat', {
  of: method('new(String): S', (pattern: string) => new DecimalFormat(pattern)),
  setRoundingMode: method(
    '(RoundingMode): void',
    (format: DecimalFormat, mode: string) => void (format.mode = modeOf(mode)),
  ),
  format: method('(Formatted): String', (format: DecimalFormat, value: unknown) => {
    if (kindOf(value) !== 'number') throw illegalArgument('the value is not a number.');
    return numericType(value) === 'double'
      ? formatDouble(format, toDouble(value))
      : formatDecimal(format, toDecimal(value));
  }),
});
