import type { Dialect } from '../../../sql/dialects/dialect';

/** How to ask a connection for the settings that a script may change, and how to put one back. */
export interface SettingsSql {
  /** Gives a name and a value in each row. */
  readonly list: string;
  /** Undefined for a setting that is not the script's doing. */
  restore(name: string, value: string): string | undefined;
}

const quote = (text: string): string => `'${text.replaceAll("'", "''")}'`;

/** `text` holds those of the script's statements that may set something. */
export function settingsSql(catalog: Dialect['catalog'], text: string): SettingsSql | undefined {
  const names = new Set(text.toLowerCase().match(/[a-z_]\w*/g));
  if (catalog === 'pragmas') {
    return {
      list: "select 'foreign_keys', foreign_keys from pragma_foreign_keys",
      restore: (name, value) => `pragma ${name} = ${value}`,
    };
  }
  if (catalog === 'pg_catalog') {
    // pg_settings lists neither the role nor an application's own settings, which have a dot in their names.
    const unlisted = ['session_authorization', 'role', ...new Set(text.match(/[a-z_]\w*(?:\.\w+)+/gi))];
    return {
      list: `select name, current_setting(name, true) from unnest(array[${unlisted.map(quote).join(', ')}]
        || array(select name from pg_settings where context in ('user', 'superuser'))) as name`,
      restore: (name, value) => `select set_config(${quote(name)}, ${quote(value)}, false)`,
    };
  }
  if (catalog !== 'information_schema') return undefined;
  return {
    list: 'show session variables',
    restore(name, value) {
      // Some variables change by themselves, and SET NAMES changes some without naming them.
      if (!names.has(name) && !/^(?:character_set_(?:client|results)|collation_connection)$/.test(name))
        return undefined;
      if (name === 'timestamp') return 'set session timestamp = default';
      if (name === 'character_set_results' && value === '') return `set session ${name} = null`;
      return `set session ${name} = ${/^[\d.]+$/.test(value) ? value : quote(value)}`;
    },
  };
}
