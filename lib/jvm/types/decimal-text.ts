const DECIMAL = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,4}))?$/i;
const PLAIN = /^-?(?:[1-9]\d*|0(?=\.\d*[1-9]))(?:\.\d+)?$/;
/** Longer than the longest number that a database holds, which is PostgreSQL's. Arithmetic on more would take seconds. */
export const MAX_DECIMAL_LENGTH = 150_000;

/** Whether Java's `new BigDecimal(text)` takes it, with an exponent of at most four digits. */
export function isDecimalText(text: string): boolean {
  return text.length <= MAX_DECIMAL_LENGTH && DECIMAL.test(text);
}

/** The number with the fewest digits that is the same float: 0.1 for 0.10000000149011612. */
export function shortestFloat(value: number): number {
  const float = Math.fround(value);
  for (let digits = 1; digits <= 9 && float !== 0; digits++) {
    const short = Number(float.toPrecision(digits));
    if (Math.fround(short) === float) return short;
  }
  return float;
}

/** A finite number as BigDecimal's `toPlainString` spells it: no exponent, no plus, and the scale that it came with. */
export function decimalText(value: string | number | bigint): string {
  const text = String(value);
  if (PLAIN.test(text)) return text;
  const [, sign, whole = '', fraction = '', exponent = '0'] = DECIMAL.exec(text) ?? [];
  const scale = fraction.length - Number(exponent);
  const digits = (whole + fraction + '0'.repeat(Math.max(0, -scale))).replace(/^0+/, '');
  const padded = digits.padStart(Math.max(0, scale) + 1, '0');
  const plain = scale > 0 ? `${padded.slice(0, -scale)}.${padded.slice(-scale)}` : padded;
  return sign === '-' && digits !== '' ? `-${plain}` : plain;
}
