import { ConversionError } from '../../../base/errors';
import { scalarType } from '../../../jvm/types/built-in-types';
import type { EnumType } from '../../../jvm/types/java-type';
import type { Codec } from '../../../mapping/types/codecs';
import { cellText, naturalReader, scalarReader } from '../../../mapping/types/read-cells';
import { toParameter } from '../../../mapping/types/to-parameter';

type Code = NonNullable<EnumType['values']>[number];

const INTEGER = scalarType('java.lang.Integer');

/** Stores an enum's constants by their `values`. As in Java, a code that no constant has is read as null. */
export function enumCodeCodec({ name, constants }: EnumType, codes: readonly Code[]): Codec {
  const isText = codes.every((code) => typeof code === 'string');
  // The first constant with a code wins.
  const byCode = new Map(codes.map((code, at) => [comparable(code, isText), constants[at]!] as const).reverse());
  const byConstant = new Map<unknown, Code>(constants.map((constant, at) => [constant, codes[at]!]));
  return {
    reader(column, context) {
      // A TINYINT(1) passes for a boolean, but holds any small number.
      const holdsNumbers = column.kind === 'boolean' && !codes.some((code) => typeof code === 'boolean');
      const natural = holdsNumbers ? scalarReader(INTEGER, column, context) : naturalReader(column, context);
      return (cell) => byCode.get(comparable(natural ? natural(cell) : cell, isText)) ?? null;
    },
    codes,
    write(value, jdbcType, { timeZone }) {
      const code = byConstant.get(value);
      if (code === undefined)
        throw new ConversionError(`it is no constant of ${name}. Give the constant's name, not its code`);
      return toParameter(code, undefined, jdbcType, timeZone);
    },
  };
}

/** One form for `1`, `'1.0'` and `true`, which is how drivers give the same code. */
function comparable(value: unknown, isText: boolean): string | number {
  if (typeof value === 'boolean') return isText ? String(Number(value)) : Number(value);
  const text = cellText(value).trim();
  return isText || text === '' ? text : Number(text);
}
