import type { Plugin, StatementInfo } from './plugin';

/** Asked as a call is made, before any hook. */
type Interest = (statement: StatementInfo, parameter: unknown) => boolean;

// Keyed by identity, since a copy of a plugin may have been given other hooks.
const interests = new WeakMap<Plugin, Interest>();

/**
 * Marks one of our own plugins as interested in only some calls. For the others, its `query` and `update` would just
 * proceed, and no hook of it reads the parameter. Such a call is spared those two hooks and the copy of its parameter.
 */
export function interestedIn(interest: Interest, plugin: Plugin): Plugin {
  interests.set(plugin, interest);
  return plugin;
}

/** Whether it is one of those, none of which runs `proceed` in another tenant's context, or adds a table to the SQL. */
export function isOurs(plugin: Plugin): boolean {
  return interests.has(plugin);
}

export function interestOf(plugin: Plugin): Interest {
  return interests.get(plugin) ?? (() => true);
}
