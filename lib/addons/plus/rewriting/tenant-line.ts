import { BindingError } from '../../../base/errors';
import { after } from '../../../base/support/awaitable';
import { callback, check, flag, objectWith, refuseFaults } from '../../../base/support/option-checks';
import { describeValue, type Awaitable } from '../../../base/support/values';
import { EarlyAnswers, type Question } from '../../../runtime/plugins/early-answers';
import { interestedIn } from '../../../runtime/plugins/interest';
import type { Plugin, RewrittenSql, SqlCall, StatementInfo } from '../../../runtime/plugins/plugin';
import type { Piece, Rewritten } from '../../../sql/reader/rewrite';
import type { Table } from '../../../sql/reader/tree';
import { isIgnored } from '../plugins/interceptor-ignore';
import { addedColumnEdits } from './added-column';
import { isName } from './names';
import { explained } from './reading';
import { qualifierOf, Rewriter, type Editor, type TableUse } from './rewriter';
import { filterEdits } from './row-filter';
import { COMPARISONS, ID, ID_AS_NUMBER, sentId, type SentId, type TenantId } from './tenant-id';
import { writtenId, writtenIdEdits } from './tenant-writes';

/** How `tenantLine` tells one tenant's rows from another's. */
export interface TenantLineOptions {
  /** The column that holds the tenant's id. By default it is `tenant_id`. */
  readonly column?: string;
  /** Gives the tenant of the running call. With none, a statement on a tenant's table fails. */
  readonly tenantId: () => Awaitable<TenantId | null | undefined>;
  /** Gives true for a table that all tenants share. The name has no quotes. Compare it in lower case. */
  readonly ignoreTable?: (table: string, place: { schema: string | undefined; statement: StatementInfo }) => boolean;
  /** A write can name no tenant but the caller's. One of which that can't be told is refused. */
  readonly checkWrites?: boolean;
}

const OPTIONS = objectWith<TenantLineOptions>({
  column: check("a column's name", isName),
  tenantId: callback,
  ignoreTable: callback,
  checkWrites: flag,
});

/** What each of these plugins was made from. `batisjs verify` makes it again, with a recorded call's tenant. */
export const optionsOfTenantLine = new WeakMap<Plugin, TenantLineOptions>();

/**
 * Makes each statement act as if the database held one tenant alone. It refuses a statement that it can't filter.
 *
 * @example
 * const tenants = tenantLine({ tenantId: () => request.getStore()?.tenant, ignoreTable: (name) => name === 'city' });
 * await createSqlSessionFactory({ config, plugins: [tenants] });
 */
export function tenantLine(options: TenantLineOptions): Plugin {
  const faults = OPTIONS(options, 'tenantLine');
  if (faults.length === 0 && !options.tenantId) faults.push('tenantLine needs tenantId, a function that gives the id.');
  refuseFaults(faults);
  const { column = 'tenant_id', checkWrites = false } = options;
  const rewriter = new Rewriter();

  const ignores = (name: string, { schema }: TableUse, { statement }: SqlCall): boolean => {
    const answer: unknown = options.ignoreTable ? options.ignoreTable(name, { schema, statement }) : false;
    // A promise or a list would count as true, and switch the filter off.
    if (typeof answer === 'boolean') return answer;
    throw new BindingError(`tenantLine's ignoreTable must give true or false, not ${describeValue(answer)}.`);
  };

  const isShared =
    (use: TableUse): Question<boolean> =>
    (call) => {
      if (!ignores(use.name, use, call)) return false;
      // Databases often ignore a name's case, so an `ignoreTable` that knows `pet` must not let `PET` go unfiltered.
      const lower = use.name.toLowerCase();
      if (lower === use.name || ignores(lower, use, call)) return true;
      throw new BindingError(
        `tenantLine's ignoreTable gives true for ${use.name} and false for ${lower}. Have it compare names in lower case.`,
      );
    };

  const tenant: Question<SentId> = (call) => after(options.tenantId(), (given) => sentId(given, call));

  const plugin = interestedIn(() => false, {
    captureContext(call) {
      const answers = new EarlyAnswers(rewriter, call);
      const filtered = answers.preview.foresee().filter((each) => !isIgnored('tenantLine', each.call.statement));
      for (const foreseen of filtered) {
        const isOwned = (use: TableUse): boolean =>
          !options.ignoreTable || !answers.ask(foreseen, topicOf(use), isShared(use), false);
        const owned = rewriter.foreseeUses(foreseen).filter(isOwned);
        if (owned.length > 0) answers.ask(foreseen, TENANT, tenant);
      }
      const [first] = filtered;
      if (first && answers.preview.isOpenEnded)
        answers.ask({ call: first.call, isExact: first.isExact, isCertain: false }, TENANT, tenant);
      return answers;
    },
    finalSql(call) {
      if (isIgnored('tenantLine', call.statement)) return undefined;
      const statement = explaining(() => rewriter.open(call));
      const markOf = (use: TableUse): string =>
        options.ignoreTable && EarlyAnswers.get(rewriter, call, topicOf(use), isShared(use)) === true ? '-' : '+';
      const owned = statement.uses.map(markOf).join('');
      if (!owned.includes('+')) return explaining(() => statement.unedited());
      return after(EarlyAnswers.get(rewriter, call, TENANT, tenant), (id) => {
        const editor = editorFor(owned, column, COMPARISONS[id.comparison], checkWrites);
        const rewritten = explaining(() => statement.rewrite(owned + id.comparison, editor));
        return withId(rewritten, id, call, checkWrites);
      });
    },
  });
  optionsOfTenantLine.set(plugin, options);
  return plugin;
}

const TENANT = 'tenant';
const topicOf = ({ name, schema = '' }: TableUse): string => `${schema}\0${name}`;

function explaining<T>(work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw explained(error, 'tenantLine');
  }
}

/** `owned` has a character for each use of a table, in order: `+` where the table belongs to tenants. */
function editorFor(owned: string, column: string, compare: (column: string) => Piece[], checksWrites: boolean): Editor {
  return (script, tables) => {
    const conditions = new Map<Table, Piece[]>();
    for (const [at, table] of tables.entries())
      if (owned[at] === '+') conditions.set(table, compare(`${qualifierOf(script, table)}.${column}`));
    const isOwned = (table: Table): boolean => conditions.has(table);
    return [
      ...filterEdits(script, conditions, 'another tenant'),
      ...addedColumnEdits(script, isOwned, { sql: column, value: ID }),
      ...writtenIdEdits(script, isOwned, column, checksWrites),
    ];
  };
}

function withId({ sql, bindings }: Rewritten, id: SentId, call: SqlCall, checksWrites: boolean): RewrittenSql {
  const filled = bindings.map((binding) => {
    if (typeof binding === 'number') return binding;
    if (binding === ID_AS_NUMBER) return { value: BigInt(id.value) };
    return binding === ID ? { value: id.value } : writtenId(binding, id.value, call, checksWrites);
  });
  return { sql, bindings: filled };
}
