import type { Plugin, SqlCall } from '../../plugins/plugin';
import type { Awaitable } from '../../support/values';
import { callback, refuseFaults } from '../config/checks';
import { isIgnored } from '../plugins/interceptor-ignore';
import { boundValue, conditionsOf, formOf, type Form } from './permission-condition';
import { explained } from './reading';
import { Rewriter } from './rewriter';
import { filterEdits } from './row-filter';

/** One place where a statement reads or changes a table. */
export interface PermissionTable {
  /** In lower case, without quotes. */
  readonly name: string;
  /** In lower case, where the statement names one. */
  readonly schema: string | undefined;
  /** What to write before the name of one of its columns. */
  readonly alias: string;
}

/** SQL that is true of the rows that the caller may reach. An array among its values stands for a list. */
export interface PermissionCondition {
  readonly sql: string;
  readonly values?: readonly unknown[];
}

/** Gives a table's condition, or null where the caller may reach every row. */
export type PermissionRule = (
  table: PermissionTable,
  call: SqlCall,
) => Awaitable<PermissionCondition | string | null | undefined>;

/**
 * Lets each statement reach only the rows that meet the application's own condition on their table.
 *
 * @example
 * dataPermission(({ name, alias }) =>
 *   name === 'invoice' ? { sql: `${alias}.dept_id in (?)`, values: [user().departments] } : null)
 */
export function dataPermission(rule: PermissionRule): Plugin {
  refuseFaults(callback(rule, 'dataPermission'));
  const rewriter = new Rewriter();
  return {
    async finalSql(call) {
      if (isIgnored('dataPermission', call.statement)) return undefined;
      try {
        const statement = rewriter.open(call);
        const forms: (Form | null)[] = [];
        const values: unknown[] = [];
        for (const { name, schema, alias, onlyGains } of statement.uses) {
          const table = { name: name.toLowerCase(), schema: schema?.toLowerCase(), alias };
          forms.push(onlyGains ? null : formOf(await rule(table, call), values));
        }
        if (forms.every((form) => form === null)) return undefined;
        const { sql, bindings } = statement.rewrite(JSON.stringify(forms), (script, tables) =>
          filterEdits(script, conditionsOf(script, tables, forms), 'a row that is not permitted'),
        );
        const filled = bindings.map((each) => (typeof each === 'number' ? each : boundValue(each, values)));
        return { sql, bindings: filled };
      } catch (error) {
        throw explained(error, 'dataPermission');
      }
    },
  };
}
