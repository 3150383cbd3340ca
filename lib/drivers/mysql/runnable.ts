import type { SqlSyntax } from '../../sql/reader/syntax';
import { isOut, type RunnableSql } from '../connection';
import type { Catalog } from './catalog';
import { bind, withOutVariables } from './run/query';

/** Writes the text that the driver sends for a query. `expected` is the syntax of a server that has not been asked. */
export function runnableSqlOf(catalog: Catalog, expected: SqlSyntax): RunnableSql {
  return (query, wasSent) => {
    const syntax = (wasSent && catalog.latestSyntax) || expected;
    const plan = catalog.planOf(query.sql, query.type, syntax);
    const literals = bind(catalog.behaviour, plan, query);
    if (plan.verb !== 'call' || !query.hints.some(isOut)) return plan.template.fill(literals);
    const { assign, call, read } = withOutVariables(plan, literals, query.hints);
    return [assign, call, read]
      .map((step) => catalog.planOf(step.sql, 'PREPARED', syntax).template.fill(step.literals))
      .join(';\n');
  };
}
