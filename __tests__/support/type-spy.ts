import type { Plugin } from '../../lib';

/** A plugin that notes each call's values and types. Unless `runs` is set, the database is only asked for a constant. */
export function typeSpy(runs = false) {
  const calls: { values: readonly unknown[]; types: readonly string[] }[] = [];
  const plugin: Plugin = {
    prepare({ values, types }) {
      calls.push({ values, types });
      return runs ? undefined : { sql: 'select 1', values: [] };
    },
  };
  return { plugin, calls };
}
