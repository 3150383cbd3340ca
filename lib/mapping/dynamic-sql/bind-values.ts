import { ConversionError } from '../../base/errors';
import type { HandlerRegistry } from '../types/handler-registry';
import { isTextForDatabase } from '../types/input';
import type { Parameter } from '../types/parameter';
import type { ConversionContext } from '../types/read-cells';
import { nullParameter } from '../types/to-parameter';
import type { BoundSql } from './template';

/** Passes a rendered statement's values through their type handlers. */
export function bindValues(
  { text, values, types }: BoundSql,
  handlers: HandlerRegistry,
  context: ConversionContext,
): Parameter[] {
  return text.parameters.map((mapping, at) => {
    const { property, jdbcType } = mapping;
    const type = types[at];
    const value = values[at] ?? null;
    const codec = mapping.codecFor(type);
    if (value === null && !codec?.writesNull) return nullParameter(jdbcType);
    try {
      return (codec ?? handlers.forValue(value, type, jdbcType)).write(value, jdbcType, context);
    } catch (error) {
      if (!(error instanceof ConversionError)) throw error;
      if (context.parsesText && !codec?.isCustom && !codec?.holdsJson && isTextForDatabase(value, type))
        return { type: 'string', value };
      throw new ConversionError(`#{${property}} can't be bound: ${error.message}.`, { cause: error.cause });
    }
  });
}
