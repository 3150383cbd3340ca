import type { Plugin } from '../plugin';
import { OPTION_TYPES, splitParams } from './options';
import { paging } from './paging';

export const PAGE_HELPER = /^com\.github\.pagehelper\.Page(Interceptor|Helper)$/;

/** They choose PageHelper's dialect, which here is the data source's. */
const DIALECT_PROPERTIES = ['helperDialect', 'dialect', 'autoDialect', 'autoRuntimeDialect', 'closeConn', 'banner'];

/** The paging plugin, set up by PageHelper's properties. */
export function pageHelper(properties: Readonly<Record<string, string>>, warn: (message: string) => void): Plugin {
  const options: Record<string, string | boolean> = {};
  for (const [name, value] of Object.entries(properties)) {
    if (name === 'params') {
      // PageHelper passes over an entry that it does not know, so a working configuration may have one.
      const { pairs, others } = splitParams(value);
      for (const entry of others) warn(`In PageHelper's property "params", "${entry}" has no effect.`);
      options.params = pairs.map((pair) => pair.join('=')).join(';');
    } else if (Object.hasOwn(OPTION_TYPES, name)) {
      if (value.trim() !== '')
        options[name] = OPTION_TYPES[name] === 'string' ? value.trim() : value.trim().toLowerCase() === 'true';
    } else if (/^(helperDialect|dialect)$/.test(name) && /^(?!com\.github\.pagehelper\.).*\./.test(value.trim())) {
      warn(
        `PageHelper's ${name} ${value.trim()} is Java code, and has no effect. Pages are in the database's own SQL.`,
      );
    } else if (!DIALECT_PROPERTIES.includes(name)) warn(`PageHelper's property "${name}" has no effect in batisjs.`);
  }
  return paging(options);
}
