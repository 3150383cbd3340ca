import { BindingError } from '../../errors';
import type { Plugin, RewrittenSql, SqlCall, StatementInfo } from '../../plugins/plugin';
import type { NewValue, Piece } from '../../sql/reader/rewrite';
import type { Table } from '../../sql/reader/tree';
import { describeValue, type Awaitable } from '../../support/values';
import { callback, check, objectWith } from '../config/checks';
import { isIgnored } from '../plugins/interceptor-ignore';
import { addedColumnEdits } from './added-column';
import { isName, refuseFaults } from './plugin-options';
import { explained } from './reading';
import { qualifierOf, Rewriter, type Editor, type TableUse } from './rewriter';
import { filterEdits } from './row-filter';

/** A tenant's id, of the same type as its column. */
export type TenantId = string | number | bigint;

/** How `tenantLine` tells one tenant's rows from another's. */
export interface TenantLineOptions {
  /** The column that holds the tenant's id. By default it is `tenant_id`. */
  readonly column?: string;
  /** Gives the tenant of the running call. With none, a statement on a tenant's table fails. */
  readonly tenantId: () => Awaitable<TenantId | null | undefined>;
  /** Gives true for a table that all tenants share. The name has no quotes, and its capitals are as written. */
  readonly ignoreTable?: (table: string, place: { schema: string | undefined; statement: StatementInfo }) => boolean;
}

const OPTIONS = objectWith<TenantLineOptions>({
  column: check("a column's name", isName),
  tenantId: callback,
  ignoreTable: callback,
});

/** Stands for the id in SQL that is kept for every tenant. */
const ID: NewValue = { value: undefined };

/**
 * Makes each statement act as if the database held one tenant alone. It refuses a statement that it can't filter.
 *
 * @example
 * plugins: [tenantLine({ tenantId: () => request.getStore()?.tenant, ignoreTable: (table) => table === 'country' })]
 */
export function tenantLine(options: TenantLineOptions): Plugin {
  const faults = OPTIONS(options, 'tenantLine');
  if (faults.length === 0 && !options.tenantId) faults.push('tenantLine needs tenantId, a function that gives the id.');
  refuseFaults(faults);
  const { column = 'tenant_id' } = options;
  const rewriter = new Rewriter();

  const isShared = ({ name, schema }: TableUse, { statement }: SqlCall): boolean => {
    const answer: unknown = options.ignoreTable ? options.ignoreTable(name, { schema, statement }) : false;
    // A promise or a list would count as true, and switch the filter off.
    if (typeof answer === 'boolean') return answer;
    throw new BindingError(`tenantLine's ignoreTable must give true or false, not ${describeValue(answer)}.`);
  };

  const filter = (call: SqlCall): RewrittenSql | undefined => {
    const statement = rewriter.open(call);
    const variant = statement.uses.map((use) => (isShared(use, call) ? '-' : '+')).join('');
    return variant.includes('+') ? statement.rewrite(variant, editorFor(variant, column)) : undefined;
  };

  return {
    finalSql(call) {
      if (isIgnored('tenantLine', call.statement)) return undefined;
      let filtered: RewrittenSql | undefined;
      try {
        filtered = filter(call);
      } catch (error) {
        throw explained(error, 'tenantLine');
      }
      if (!filtered) return undefined;
      const id = options.tenantId();
      return typeof id === 'object'
        ? Promise.resolve(id).then((found) => withId(filtered, found))
        : withId(filtered, id);
    },
  };
}

/** `variant` has a plus for each table that belongs to tenants. */
function editorFor(variant: string, column: string): Editor {
  return (script, tables) => {
    const conditions = new Map<Table, Piece[]>();
    for (const [at, table] of tables.entries())
      if (variant[at] === '+') conditions.set(table, [`${qualifierOf(script, table)}.${column} = `, ID]);
    return [
      ...addedColumnEdits(script, (table) => conditions.has(table), { sql: column, value: ID }),
      ...filterEdits(script, conditions, 'another tenant'),
    ];
  };
}

function withId({ sql, bindings }: RewrittenSql, value: unknown): RewrittenSql {
  if (value === null || value === undefined || value === '') {
    throw new BindingError(
      "There is no tenant id, and the statement uses a tenant's table. To work across tenants, " +
        'run it in withInterceptorIgnore({ tenantLine: true }, work).',
    );
  }
  if (typeof value !== 'string' && typeof value !== 'bigint' && !Number.isSafeInteger(value)) {
    throw new BindingError(
      `A tenant id must be a string, a bigint or a whole number below 2^53, not ${describeValue(value)}.`,
    );
  }
  const id = { value };
  return { sql, bindings: bindings.map((binding) => (binding === ID ? id : binding)) };
}
