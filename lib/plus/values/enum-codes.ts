import { ConversionError } from '../../errors';
import type { Codec } from '../../types/codecs';
import type { EnumType } from '../../types/java-type';
import { cellText, naturalReader } from '../../types/read-cells';
import { toParameter } from '../../types/to-parameter';

type Code = NonNullable<EnumType['values']>[number];

/** Stores an enum's constants by their `values`. As in Java, a code that no constant has is read as null. */
export function enumCodeCodec({ name, constants }: EnumType, codes: readonly Code[]): Codec {
  const isText = codes.every((code) => typeof code === 'string');
  // The first constant with a code wins.
  const byCode = new Map(codes.map((code, at) => [comparable(code, isText), constants[at]!] as const).reverse());
  const byConstant = new Map<unknown, Code>(constants.map((constant, at) => [constant, codes[at]!]));
  return {
    reader(column, context) {
      const natural = naturalReader(column, context);
      return (cell) => byCode.get(comparable(natural ? natural(cell) : cell, isText)) ?? null;
    },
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
