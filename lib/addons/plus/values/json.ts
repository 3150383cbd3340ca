import { ConversionError } from '../../../base/errors';
import { scalarType } from '../../../jvm/types/built-in-types';
import type { JavaType } from '../../../jvm/types/java-type';
import type { Codec } from '../../../mapping/types/codecs';
import { Json } from '../../../mapping/types/json';
import { scalarReader } from '../../../mapping/types/read-cells';
import type { TypeRegistry } from '../../../mapping/types/type-registry';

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
