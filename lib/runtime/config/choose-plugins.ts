import type { Problems } from '../../base/errors';
import { didYouMean } from '../../base/support/suggest';
import { isArray, isObject, isPlainObject } from '../../base/support/values';
import type { Aliases } from '../../mapping/types/aliases';
import { PAGE_HELPER, pageHelper } from '../plugins/paging/page-helper';
import { PLUGIN_HOOKS, type Plugin, type PluginFactory } from '../plugins/plugin';
import type { FactoryOptions } from './options';
import type { Component } from './sources';

/** In the order of their registration. */
export function choosePlugins(
  { plugins: given = {} }: FactoryOptions,
  declared: readonly Component[],
  aliases: Aliases,
  problems: Problems,
): Plugin[] {
  const standIns = (isArray(given) ? Object.fromEntries(given.entries()) : given) as Record<
    string,
    Plugin | PluginFactory
  >;
  const unused = new Set(Object.keys(standIns));
  const plugins: Plugin[] = [];
  const register = (name: string, properties: Record<string, string>): void => {
    const standIn = standIns[name]!;
    const plugin = typeof standIn === 'function' ? problems.attempt(() => standIn(properties)) : standIn;
    if (isValid(name, plugin, problems)) plugins.push(plugin);
    unused.delete(name);
  };
  for (const { name, properties, location } of declared) {
    const key = aliases.keyIn(standIns, name);
    const warn = (message: string): void => problems.warn('plugin-property', message, location);
    if (key !== undefined) {
      if (typeof standIns[key] !== 'function' && properties.size > 0) {
        warn(`The properties of ${name} have no effect. To get them, give a function that makes the plugin.`);
      }
      register(key, Object.fromEntries(properties));
    } else if (PAGE_HELPER.test(aliases.resolve(name))) {
      plugins.push(pageHelper(Object.fromEntries(properties), warn));
    } else {
      const advice = 'Add one under that name to the "plugins" option, or {} to run without it.';
      problems.error(
        'missing-plugin',
        `The plugin ${name} has no stand-in, and may carry a rule such as a tenant filter. ${advice}`,
        location,
      );
    }
  }
  for (const name of unused) register(name, {});
  return plugins;
}

function isValid(name: string, plugin: unknown, problems: Problems): plugin is Plugin {
  const refuse = (message: string): false => (
    problems.error('invalid-option', `plugins[${JSON.stringify(name)}] ${message}`),
    false
  );
  if (!isObject(plugin)) return refuse('is not a plugin, nor a function that returns one.');
  const hooks: readonly string[] = PLUGIN_HOOKS;
  const methods = isPlainObject(plugin) ? Object.keys(plugin).filter((key) => typeof plugin[key] === 'function') : [];
  const hasHook = methods.some((key) => hooks.includes(key));
  const stray = methods.find((key) => !hooks.includes(key) && (!hasHook || didYouMean(key, hooks) !== ''));
  return (
    stray === undefined ||
    refuse(`has no hook "${stray}". The hooks are ${hooks.join(', ')}.${didYouMean(stray, hooks)}`)
  );
}
