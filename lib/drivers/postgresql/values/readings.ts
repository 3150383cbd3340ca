import { ConversionError } from '../../../base/errors';
import { infiniteDate } from '../../../jvm/time/timestamps';
import type { ScalarKind } from '../../../jvm/types/java-type';
import type { ColumnReading } from '../../../mapping/types/columns';
import { asArrayOf, type CellParser } from './cells';

type Step = (cell: unknown) => unknown;

/** `others` serves the targets that `steps` does not name. */
function reading(key: string, steps: Partial<Record<ScalarKind, Step | undefined>>, others?: Step): ColumnReading {
  return { key: `postgresql ${key}`, before: (target) => (target in steps ? steps[target] : others) };
}

const unchanged: Step = (cell) => cell;
const orInfinite: Step = (cell) => infiniteDate(cell as string) ?? cell;

export const TIMESTAMP = reading('timestamp', { any: orInfinite, instant: orInfinite, date: orInfinite });
export const DATE = reading('date', { instant: orInfinite });

/** The server leaves out an offset's zero minutes, and Java's OffsetTime has them. */
export const OFFSET_TIME = reading('timetz', { time: (cell) => (cell as string).replace(/[+-]\d\d$/, '$&:00') });

const asDigit: Step = (cell) => (cell ? '1' : '0');
export const ONE_BIT = reading('bit', { string: asDigit, char: asDigit });

/** Where the length is not declared, as in `B'1'`, each cell's own decides. */
export const BITS = reading('bits', { any: (cell) => ((cell as string).length === 1 ? cell === '1' : cell) });

export const BYTES = reading('bytea', { string: (cell) => `\\x${(cell as Buffer).toString('hex')}` });

/** As the server spells a float: with an exponent below 0.0001, and from `10 ** digits`. */
export function floatReading(digits: number): ColumnReading {
  const spell: Step = (cell) => {
    const size = Math.abs(cell as number);
    if (size === 0 || !Number.isFinite(size) || (size >= 1e-4 && size < 10 ** digits)) return cell;
    return (cell as number).toExponential().replace(/(?<=e[+-])\d$/, '0$&');
  };
  return reading(`float ${digits}`, { string: spell });
}

/** `-$1,234.50` and `-1.234,50 €` give `-1234.50`. */
const amountOf: Step = (cell) => {
  const [digits = ''] = /\d(?:.*\d)?/s.exec(cell as string) ?? [];
  const [, whole, fraction] = /^(.*)[.,](\d\d?)$/s.exec(digits) ?? [];
  // `1,234` is over a thousand yen, or little more than one dinar.
  if (whole === undefined && !/^\d+$/.test(digits)) {
    throw new ConversionError("A money column can't be read under the server's lc_monetary. Select it ::numeric.");
  }
  const amount = whole === undefined ? digits : `${whole.replace(/\D/g, '')}.${fraction}`;
  return /[-(−]/.test(cell as string) ? `-${amount}` : amount;
};

export const MONEY = reading('money', { string: unchanged }, amountOf);

const LARGE_OBJECT =
  'An oid column holds the number of a large object, not its content. Select lo_get(column) instead.';

export const OBJECT_ID: ColumnReading = {
  ...reading('oid', {
    bytes: () => {
      throw new ConversionError(LARGE_OBJECT);
    },
  }),
  refusal: (jdbcType) => (/^(?:BLOB|N?CLOB)$/.test(jdbcType) ? LARGE_OBJECT : undefined),
};

/** An array's cell is the server's text, which is what a String gets. Every other target gets its items. */
export function arrayReading(
  key: string,
  parse: CellParser,
  element: ColumnReading | undefined,
  delimiter: string,
): ColumnReading {
  const step = element?.before('any');
  const items = asArrayOf(step ? (text) => step(parse(text)) : parse, delimiter) as Step;
  return reading(`array ${key}`, { string: unchanged, char: unchanged, bytes: unchanged }, items);
}
