import { isArray, type Row } from '../../../base/support/values';
import type { Dialect, Query } from '../../../drivers/connection';
import type { Configuration } from '../../../runtime/config/configuration';
import type { FactoryOptions } from '../../../runtime/config/options';
import type { ExecuteCall, Plugin } from '../../../runtime/plugins/plugin';
import { bindCall, blameCall, toQuery } from '../../../runtime/session/execution/bound-call';
import { withChanges } from '../../../runtime/session/execution/plugin-values';
import { commandsOf } from '../../../sql/reader/commands';
import { wordsOf } from '../../../sql/reader/words';
import { UsageError } from '../../terminal';

const PLANNED_VERBS = /^(select|values|table|insert|replace|update|delete|merge)$/;

/** Stops one statement on its way to the database, after all other plugins, and asks for its plan instead. */
export class Explainer {
  #wanted: string | undefined;
  #caught: ExecuteCall | undefined;

  /** The options, with the plugin that does the stopping. */
  addTo(options: FactoryOptions): FactoryOptions {
    const plugin: Plugin = {
      execute: (call, proceed) => {
        if (call.statement.id !== this.#wanted) return proceed();
        this.#caught = call;
        return Promise.reject(new Error('Stopped for its plan'));
      },
    };
    const { plugins = [] } = options;
    return { ...options, plugins: isArray(plugins) ? [...plugins, plugin] : { ...plugins, 'batisjs.explain': plugin } };
  }

  /** The rows of each plan: one for each statement in the SQL that `call` would send for this id. */
  async plansOf(id: string, call: () => Promise<unknown>, { mappers, dataSource }: Configuration): Promise<Row[][]> {
    this.#wanted = id;
    await call().catch((error: unknown) => {
      if (!this.#caught) throw error;
    });
    if (!this.#caught) throw new UsageError(`A plugin answered for ${id}, so there is no SQL to explain.`);
    const { parameter } = this.#caught;
    const { environment, catalog } = mappers;
    const written = bindCall(catalog.statement(id), parameter, environment);
    const bound = withChanges(written, this.#caught, environment.conversion.timeZone);
    const queries = explaining(toQuery(bound, {}), dataSource!.dialect!);
    const connection = await dataSource!.acquire();
    try {
      // MySQL may run a subquery or a stored function to make its plan.
      await connection.begin({});
      const plans: Row[][] = [];
      for (const query of queries) {
        const { columns, rows } = (await connection.execute(query)).resultSets[0]!;
        plans.push(rows.map((cells) => Object.fromEntries(columns.map(({ label }, at) => [label, cells[at]]))));
      }
      return plans;
    } catch (error) {
      throw blameCall(error, bound);
    } finally {
      await connection.release();
    }
  }
}

/** Each statement gets an EXPLAIN of its own, since any without would be run. */
function explaining(query: Query, { syntax, explain, productName }: Dialect): Query[] {
  if (explain === undefined) throw new UsageError(`--explain can't ask ${productName} for a plan.`);
  let used = 0;
  return commandsOf(wordsOf(query.sql, syntax), syntax).map(({ verb, words, start, end }, at, all) => {
    if (!PLANNED_VERBS.test(verb))
      throw new UsageError(`--explain takes a select, insert, update or delete. A ${verb.toUpperCase()} has no plan.`);
    const count = words.filter(({ kind }) => kind === 'placeholder').length;
    // A comment at either end may be a hint, or hold a part of the statement.
    const sql = query.sql.slice(at === 0 ? 0 : start, at === all.length - 1 ? undefined : end);
    const parameters = query.parameters.slice(used, (used += count));
    return { ...query, sql: `${explain} ${sql}`, parameters, hints: [], keyColumns: undefined };
  });
}
