import { BindingError } from '../../errors';
import type { Plugin, SqlCall } from '../../plugins/plugin';
import type { Piece } from '../../sql/reader/rewrite';
import { readScript, type ReadScript } from '../../sql/reader/script';
import type { Table } from '../../sql/reader/tree';
import { within } from '../../sql/reader/words';
import { describeValue, isArray, isObject, type Awaitable } from '../../support/values';
import { callback, refuseFaults } from '../config/checks';
import { isIgnored } from '../plugins/interceptor-ignore';
import { ctesOf, dataStatementsOf, explained, Refusal, textOf } from './reading';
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

/** A condition without its values. For each `?`, it has the length of its list, or null for a single value. */
interface Form {
  readonly sql: string;
  readonly lengths: readonly (number | null)[];
}

const BEFORE = 'select 1 where ';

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
        const filled = bindings.map((each) =>
          typeof each === 'number' ? each : { value: values[Number(each.value)] },
        );
        return { sql, bindings: filled };
      } catch (error) {
        throw explained(error, 'dataPermission');
      }
    },
  };
}

/** Checks a rule's answer, and adds its values to `values`. */
function formOf(answer: unknown, values: unknown[]): Form | null {
  if (answer === null || answer === undefined) return null;
  if (typeof answer === 'string') return { sql: answer, lengths: [] };
  const { sql, values: own = [], ...rest } = isObject(answer) ? answer : { sql: undefined, values: [] };
  if (typeof sql !== 'string' || !isArray(own) || Object.keys(rest).length > 0)
    throw new BindingError(`A permission rule must give SQL, { sql, values } or null, not ${describeValue(answer)}.`);
  const lengths = own.map((value) => {
    for (const item of isArray(value) ? value : [value]) {
      if (item === undefined) throw new BindingError("One of a permission rule's values is undefined.");
      values.push(item);
    }
    return isArray(value) ? value.length : null;
  });
  return { sql, lengths };
}

/** Each new value is the place of its real one among all the conditions' values. */
function conditionsOf(
  script: ReadScript,
  tables: readonly Table[],
  forms: readonly (Form | null)[],
): Map<Table, Piece[]> {
  let count = 0;
  const next = (): Piece => ({ value: count++ });
  return new Map(forms.flatMap((form, at) => (form ? [[tables[at]!, piecesOf(form, script, next)]] : [])));
}

function piecesOf({ sql, lengths }: Form, host: ReadScript, next: () => Piece): Piece[] {
  const script = readScript(BEFORE + sql, host.syntax);
  const [statement, other] = script.isRead ? script.statements : [];
  const term = statement?.kind === 'data' && statement.body.kind === 'query' ? statement.body.terms[0] : undefined;
  const condition = term?.kind === 'select' ? term.where?.content : undefined;
  if (!script.isRead || statement?.kind !== 'data' || other || condition?.end !== statement.end)
    throw new BindingError("A permission rule's SQL must be one whole condition. For no condition, give null.");
  const { placeholders } = script;
  if (placeholders.length !== lengths.length)
    throw new BindingError(`A permission rule gave ${lengths.length} value(s) for ${placeholders.length} "?".`);
  checkNotHidden(statement.tables, host);

  const pieces: Piece[] = ['('];
  let { start } = condition;
  for (const placeholder of placeholders) {
    const length = lengths[placeholder.index] ?? 1;
    const before = within(statement.words, { start: 0, end: placeholder.start }).slice(-3);
    // `not in (null)` is true of no row, where an empty list would exclude none.
    if (length === 0 && before.map(({ key }) => key).join(' ') === 'not in (')
      throw new BindingError('A permission rule gave an empty list to NOT IN. Leave that condition out.');
    pieces.push(textOf(script, { start, end: placeholder.start }), length === 0 ? 'null' : next());
    for (let item = 1; item < length; item++) pieces.push(', ', next());
    start = placeholder.end;
  }
  return [...pieces, textOf(script, { start, end: condition.end }), ')'];
}

/** A CTE of the statement would take the place of a table of that name in the condition. */
function checkNotHidden(tables: readonly Table[], host: ReadScript): void {
  const read = new Set(tables.filter(({ cte }) => !cte).map(({ name }) => name.text.toLowerCase()));
  const hiding = dataStatementsOf(host)
    .flatMap(ctesOf)
    .find(({ name }) => read.has(name.text.toLowerCase()));
  if (hiding) throw new Refusal(`its CTE ${hiding.name.text} hides a table that the condition reads`);
}
