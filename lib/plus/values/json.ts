import { ConversionError } from '../../errors';
import { scalarType } from '../../types/built-in-types';
import type { Codec } from '../../types/codecs';
import type { JavaType } from '../../types/java-type';
import { Json } from '../../types/json';
import { scalarReader } from '../../types/read-cells';
import type { TypeRegistry } from '../../types/type-registry';

/** Stores a value as JSON text, by its Java type. */
export function jsonCodec(type: JavaType | undefined, registry: TypeRegistry, writesNulls: boolean): Codec {
  return {
    reader(column, context) {
      const asText = scalarReader(scalarType('string'), column, context) ?? String;
      const json = new Json(registry, context, writesNulls);
      return (cell) => {
        const text = asText(cell) as string;
        if (text.trim() === '') return null;
        try {
          return json.parse(text, type);
        } catch {
          // The parser's own message would quote the value.
          throw new ConversionError(`Column "${column.label}" does not hold JSON for ${type?.name ?? 'a value'}.`);
        }
      };
    },
    holdsJson: true,
    write(value, jdbcType, context) {
      return {
        type: jdbcType === 'OTHER' ? 'other' : 'string',
        value: new Json(registry, context, writesNulls).write(value, type),
      };
    },
  };
}
