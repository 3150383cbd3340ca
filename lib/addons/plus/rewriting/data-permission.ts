import { after } from '../../../base/support/awaitable';
import { callback, refuseFaults } from '../../../base/support/option-checks';
import { isArray, isObject, type Awaitable } from '../../../base/support/values';
import { EarlyAnswers, type Question } from '../../../runtime/plugins/early-answers';
import type { Plugin, SqlCall } from '../../../runtime/plugins/plugin';
import { isIgnored } from '../plugins/interceptor-ignore';
import { boundValue, conditionsOf, formOf, type Form } from './permission-condition';
import { explained } from './reading';
import { Rewriter, type TableUse } from './rewriter';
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
 * const ownInvoices = dataPermission(({ name, alias }) =>
 *   name === 'invoice' ? { sql: `${alias}.dept_id in (?)`, values: [request.getStore()?.departments] } : null,
 * );
 */
export function dataPermission(rule: PermissionRule): Plugin {
  refuseFaults(callback(rule, 'dataPermission'));
  const rewriter = new Rewriter();
  const ruleFor =
    ({ name, schema, alias }: TableUse): Question<unknown> =>
    (call) =>
      after(rule({ name: name.toLowerCase(), schema: schema?.toLowerCase(), alias }, call), withOwnLists);
  return {
    captureContext(call) {
      const answers = new EarlyAnswers(rewriter, call);
      for (const foreseen of answers.preview.foresee()) {
        if (isIgnored('dataPermission', foreseen.call.statement)) continue;
        for (const use of rewriter.foreseeUses(foreseen))
          if (!use.onlyGains) answers.ask(foreseen, topicOf(use), ruleFor(use));
      }
      return answers;
    },
    async finalSql(call) {
      if (isIgnored('dataPermission', call.statement)) return undefined;
      try {
        const statement = rewriter.open(call);
        const forms: (Form | null)[] = [];
        const values: unknown[] = [];
        for (const use of statement.uses) {
          const answer = use.onlyGains ? null : await EarlyAnswers.get(rewriter, call, topicOf(use), ruleFor(use));
          forms.push(formOf(answer, values));
        }
        if (forms.every((form) => form === null)) return statement.unedited();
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

const topicOf = ({ name, schema = '', alias }: TableUse): string => `${schema}\0${name}\0${alias}`;

/** The application may change a user's list of departments in place. */
function withOwnLists(answer: unknown): unknown {
  if (!isObject(answer) || !isArray(answer.values)) return answer;
  return { ...answer, sql: answer.sql, values: answer.values.map((value) => (isArray(value) ? [...value] : value)) };
}
