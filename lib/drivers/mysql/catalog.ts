import type { SqlSyntax } from '../../sql/reader/syntax';
import type { TimeZone } from '../../types/time-zone';
import type { Query } from '../connection';
import { createTextCache, type StatementCache } from '../statement-cache';
import { readPlan, type Plan } from './text/plan';
import type { Reading } from './wire/columns';

/** How statements run, as far as a URL has a say. */
export interface Behaviour extends Reading {
  readonly timeZone: TimeZone;
  readonly multipleStatements: boolean;
  readonly pipelines: boolean;
  /** Statements are prepared on the server, and their values are sent apart from the text. */
  readonly prepares: boolean;
  /** Without it, a time's fraction of a second is cut off, so that the server can't round it up. */
  readonly sendsFractions: boolean;
}

/** The plans that the connections to one database share. */
export class Catalog {
  /** For each syntax: the plans of texts with no placeholders, and of those with. */
  readonly #plans = new Map<SqlSyntax, StatementCache<Plan>[]>();

  /** That of the server which was last sent a statement. */
  latestSyntax: SqlSyntax | undefined;

  constructor(readonly behaviour: Behaviour) {}

  planOf(sql: string, type: Query['type'], syntax: SqlSyntax): Plan {
    const placeholders = type !== 'STATEMENT';
    let caches = this.#plans.get(syntax);
    if (!caches) this.#plans.set(syntax, (caches = []));
    const cache = (caches[Number(placeholders)] ??= createTextCache());
    let plan = cache.get(sql);
    if (!plan) cache.set(sql, (plan = readPlan(sql, syntax, placeholders)));
    return plan;
  }
}
