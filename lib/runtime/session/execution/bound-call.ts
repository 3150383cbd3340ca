import { blameStatement } from '../../../base/errors';
import type { Query } from '../../../drivers/connection';
import { scrubPasted } from '../../../drivers/scrub';
import { bindValues } from '../../../mapping/dynamic-sql/bind-values';
import type { ParameterMapping } from '../../../mapping/dynamic-sql/parameter-mapping';
import type { Statement } from '../../../mapping/mapper/statement';
import { withLoadedOnly } from '../../../mapping/results/lazy';
import type { Parameter } from '../../../mapping/types/parameter';
import type { Environment } from '../../config/create-environment';
import type { CallOptions } from '../sql-session';

/** A statement with one call's SQL and values, ready for the database. */
export interface BoundCall {
  readonly statement: Statement;
  readonly parameter: unknown;
  readonly sql: string;
  readonly parameters: readonly Parameter[];
  /** By position. A plugin's own values have none. */
  readonly mappings: readonly (ParameterMapping | undefined)[];
  /** The SQL may hold a caller's value. */
  readonly confidential: boolean;
  /** The values of its `${}`. */
  readonly pasted: readonly string[];
}

export function bindCall(statement: Statement, parameter: unknown, environment: Environment): BoundCall {
  try {
    const bound = withLoadedOnly(() => statement.source.render(parameter, true));
    const { sql, parameters: mappings, confidential, pasted } = bound.text;
    const parameters = bindValues(bound, environment.handlers, environment.conversion);
    return { statement, parameter, sql, parameters, mappings, confidential, pasted };
  } catch (error) {
    throw blameStatement(error, statement);
  }
}

/** The call with other SQL and values. Node 20 is slow over a spread. */
export function withSql(
  { statement, parameter, confidential, pasted }: BoundCall,
  sql: string,
  parameters: BoundCall['parameters'],
  mappings: BoundCall['mappings'],
): BoundCall {
  return { statement, parameter, sql, parameters, mappings, confidential, pasted };
}

export function blameCall<E>(error: E, { statement, sql, confidential, pasted }: BoundCall): E {
  return blameStatement(scrubPasted(error, pasted), statement, confidential ? undefined : sql);
}

export function toQuery(call: BoundCall, options: CallOptions, makeTaker?: Query['makeTaker']): Query {
  return new CallQuery(call, options, makeTaker);
}

/**
 * A class, since V8 may put object literals in its old space, where each of a batch's would keep its whole call alive.
 * See "Speed" in docs/architecture.md.
 */
class CallQuery implements Query {
  readonly sql: string;
  readonly parameters: Query['parameters'];
  readonly hints: Query['hints'];
  readonly type: Query['type'];
  readonly keyColumns: Query['keyColumns'];
  readonly keyProperties: Query['keyProperties'];
  readonly timeout: Query['timeout'];
  readonly signal: Query['signal'];

  constructor(
    { statement, sql, parameters, mappings }: BoundCall,
    { signal, timeout }: CallOptions,
    readonly makeTaker: Query['makeTaker'],
  ) {
    const { statementType, keys } = statement;
    // A STATEMENT takes no values of its own, but a plugin may have bound some.
    const isPrepared = statementType === 'STATEMENT' && parameters.length > 0 && !mappings.some(Boolean);
    this.sql = sql;
    this.parameters = parameters;
    this.hints = mappings;
    this.type = isPrepared ? 'PREPARED' : statementType;
    this.keyColumns = keys && !keys.select ? keys.columns : undefined;
    this.keyProperties = keys?.properties;
    this.timeout = timeout ?? statement.timeout;
    this.signal = signal;
  }
}
