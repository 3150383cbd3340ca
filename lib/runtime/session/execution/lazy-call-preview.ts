import { AsyncResource } from 'node:async_hooks';
import type { Awaitable } from '../../../base/support/values';
import { SqlTemplate } from '../../../mapping/dynamic-sql/template';
import type { Statement } from '../../../mapping/mapper/statement';
import { withLoadedOnly } from '../../../mapping/results/lazy';
import type { MapperSet } from '../../config/mapper-set';
import type { CallPreview, ForeseenCall } from '../../plugins/call-preview';
import type { DatabaseInfo, SqlCall, StatementInfo } from '../../plugins/plugin';
import { currentFrames, inPresentFrames } from '../unit-of-work/context';
import type { Scope } from '../unit-of-work/scope';
import type { BoundCall } from './bound-call';
import { dependentStatementsOf, runsCode } from './nesting';

/** What a preview needs of the plugin chain. */
export interface PreviewSource {
  readonly database: DatabaseInfo;
  readonly mappers: () => MapperSet;
  /** A plugin may change the tables of a statement. */
  readonly mayChangeTables: boolean;
  info(statement: Statement): StatementInfo;
  view(call: BoundCall): SqlCall;
}

/** A call as it is made. */
export interface NewCall {
  readonly statement: Statement;
  readonly parameter: unknown;
  readonly bound: BoundCall | undefined;
}

const sketches = new WeakMap<Statement, string>();

/**
 * Lists the statements that a new call may run, so that plugins can ask for the tenant or the user before the call is
 * queued.
 */
export class LazyCallPreview implements CallPreview {
  readonly statement: StatementInfo;
  readonly database: DatabaseInfo;
  readonly outsideHooks: CallPreview['outsideHooks'];
  readonly #source: PreviewSource;
  readonly #scope: Scope;
  readonly #call: NewCall;
  /**
   * Set if a plugin's callback, such as `tenantId`, makes the call. Previewing its nested selects could recurse for
   * ever.
   */
  readonly #isOfCallback = currentFrames().some((frame) => frame.kind === 'hook' && frame.early);
  #foreseen: ForeseenCall[] | undefined;
  isBeingMade = true;

  constructor(source: PreviewSource, scope: Scope, call: NewCall, isHooked: boolean) {
    this.#source = source;
    this.#scope = scope;
    this.#call = call;
    this.statement = source.info(call.statement);
    this.database = source.database;
    this.outsideHooks = isHooked ? inPresentContext() : undefined;
  }

  get isOpenEnded(): boolean {
    const { statement, bound } = this.#call;
    const { mayChangeTables, mappers } = this.#source;
    return !this.#isOfCallback && (!bound || mayChangeTables || dependentStatementsOf(statement, mappers()).length > 0);
  }

  noteMade(): void {
    this.isBeingMade = false;
  }

  foresee(): readonly ForeseenCall[] {
    if (this.#foreseen) return this.#foreseen;
    const { statement, parameter, bound } = this.#call;
    const own = bound
      ? { call: this.#source.view(bound), isExact: true, isCertain: true }
      : this.#withoutValues(statement, parameter, true);
    this.#foreseen = [own];
    for (const follower of this.#isOfCallback ? [] : dependentStatementsOf(statement, this.#source.mappers())) {
      const isKey = follower === statement.keys?.select;
      this.#foreseen.push(this.#withoutValues(follower, isKey ? parameter : null, isKey));
    }
    return this.#foreseen;
  }

  startEarly<T>(callback: () => Awaitable<T>): () => Awaitable<T> {
    return this.#scope.unit.calls.startEarly(this.#scope, callback);
  }

  #withoutValues(statement: Statement, parameter: unknown, isCertain: boolean): ForeseenCall {
    // A provider or static method may have side effects, so it is not run only for a preview.
    const sql = (parameter === null || runsCode(statement) ? '' : sqlFor(statement, parameter)) || sketchOf(statement);
    const { database } = this;
    const info = this.#source.info(statement);
    const call = { statement: info, parameter: null, sql, values: [], types: [], mayHoldValues: true, database };
    return { call, isExact: false, isCertain };
  }
}

function inPresentContext(): NonNullable<CallPreview['outsideHooks']> {
  const resource = new AsyncResource('batisjs');
  return (work) => inPresentFrames(resource, work);
}

/** The statement's SQL for no parameter. */
function sketchOf(statement: Statement): string {
  let sql = sketches.get(statement);
  if (sql === undefined)
    sketches.set(statement, (sql = statement.source instanceof SqlTemplate ? sqlFor(statement, null) : ''));
  return sql;
}

function sqlFor({ source }: Statement, parameter: unknown): string {
  try {
    return withLoadedOnly(() => source.render(parameter)).text.sql;
  } catch {
    // If the statement fails with its real values too, the error shows then.
    return '';
  }
}
