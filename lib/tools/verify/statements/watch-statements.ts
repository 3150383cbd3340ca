import type { DriverParameter } from '../../../driver';
import type { Statement } from '../../../mapping/mapper/statement';
import { interestedIn } from '../../../runtime/plugins/interest';
import type { Plugin, SqlCall } from '../../../runtime/plugins/plugin';
import type { Origin } from './playback';

/** Follows each statement through the plugins, to tell the driver what paging and the filters made it from. */
export class StatementWatcher {
  /** The select that the `query` hooks stand around. */
  #asked: SqlCall | undefined;
  /** Those that have been prepared and not yet sent. Nested selects may be prepared together. */
  #waiting: { readonly call: SqlCall; readonly pagedFrom: string | undefined }[] = [];
  #isPaged = false;

  constructor(
    private readonly statementOf: (id: string) => Statement,
    private readonly onRender: ((statement: Statement, parameter: unknown) => void) | undefined,
  ) {}

  /** It must be the last one registered, which is the outermost. */
  readonly plugin: Plugin = interestedIn(({ kind }) => kind === 'select', {
    query: async (call, proceed) => {
      const outer = this.#asked;
      this.#asked = call;
      try {
        return await proceed();
      } finally {
        this.#asked = outer;
      }
    },
    prepare: ({ statement, parameter, sql }) => {
      const asked = this.#asked;
      this.#isPaged = asked?.statement.id === statement.id && asked.parameter === parameter && asked.sql !== sql;
      this.onRender?.(this.statementOf(statement.id), parameter);
    },
    // This runs after every `prepare`, and before the filters' `finalSql`.
    parameters: (call) => void this.#waiting.push({ call, pagedFrom: this.#isPaged ? this.#asked!.sql : undefined }),
    execute: (call, proceed) => {
      this.#sending = call;
      return proceed();
    },
  });

  #sending: SqlCall | undefined;

  /** For the statement that has reached the driver. */
  originOf(sql: string, parameters: readonly DriverParameter[]): Origin {
    const waiting = this.#waiting;
    const sending = this.#sending;
    // A select that a cache has answered was prepared too. A batch's hook sees only its first write.
    const isOfIt = ({ call }: (typeof waiting)[number]): boolean => call.statement.id === sending?.statement.id;
    let at = waiting.findIndex((each) => isOfIt(each) && holdsValues(parameters, each.call));
    if (at < 0) at = waiting.findIndex(isOfIt);
    const [{ call, pagedFrom } = { call: sending!, pagedFrom: undefined }] = waiting.splice(
      at,
      at < 0 && sending ? 0 : 1,
    );
    const unfiltered = call.sql === sql ? undefined : { sql: call.sql, parameters: among(parameters, call) };
    return { statement: this.statementOf(call.statement.id), unfiltered, pagedFrom };
  }

  reset(): void {
    this.#waiting = [];
    this.#sending = undefined;
  }
}

const isValue = ({ type, value }: DriverParameter, { values, types }: SqlCall, at: number): boolean =>
  type === types[at] && (typeof value === 'object' || String(value) === String(values[at]));

/** The sent parameters that the statement had before the filters, which add others between them. */
function among(parameters: readonly DriverParameter[], call: SqlCall): DriverParameter[] {
  let from = 0;
  return call.values.map((value, at) => {
    const found = parameters.findIndex((each, index) => index >= from && isValue(each, call, at));
    if (found >= 0) from = found + 1;
    return parameters[found] ?? ({ type: call.types[at], value, jdbcType: undefined, mode: 'IN' } as DriverParameter);
  });
}

function holdsValues(parameters: readonly DriverParameter[], call: SqlCall): boolean {
  let at = 0;
  for (const parameter of parameters) if (at < call.values.length && isValue(parameter, call, at)) at++;
  return at === call.values.length;
}
