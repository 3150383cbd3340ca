import type { Problems } from '../../base/errors';
import { didYouMean } from '../../base/support/suggest';
import { isArray } from '../../base/support/values';
import type { TypeHandler } from '../../mapping/types/codecs';
import type { FactoryOptions } from './options';

const FILL = 'plus.fill';

/** The options without the stand-ins that are `off`. A handler that is off still serves the mappers that name it. */
export function applyConditions(options: FactoryOptions, off: ReadonlySet<string>, problems: Problems): FactoryOptions {
  const { conditions, plugins = {}, typeHandlers = {}, plus } = options;
  if (!conditions) return options;
  const names = [...Object.keys(plugins), ...Object.keys(typeHandlers), FILL];
  for (const name of Object.keys(conditions).filter((each) => !names.includes(each))) {
    const message = `The conditions of "${name}" have no effect: no plugin or type handler has that name.`;
    problems.warn('ignored-property', message + didYouMean(name, names));
  }
  const replace = <T>(all: Readonly<Record<string, T>>, make: (each: T) => T): Record<string, T> =>
    Object.fromEntries(Object.entries(all).map(([name, each]) => [name, off.has(name) ? make(each) : each]));
  return {
    ...options,
    plugins: isArray(plugins) ? plugins : replace<object>(plugins, () => () => ({})),
    typeHandlers: replace(typeHandlers, unregistered),
    plus: plus && off.has(FILL) ? { ...plus, fill: undefined } : plus,
  };
}

function unregistered(handler: TypeHandler): TypeHandler {
  const [toDatabase, fromDatabase] = [handler.toDatabase?.bind(handler), handler.fromDatabase?.bind(handler)];
  return { javaType: [], ...(toDatabase && { toDatabase }), ...(fromDatabase && { fromDatabase }) };
}
