import { BatisError, DatabaseError } from '../../../base/errors';
import type { Connection } from '../../../drivers/connection';
import type { Column } from '../../../mapping/types/columns';
import { nullParameter } from '../../../mapping/types/to-parameter';
import type { Study } from './study';
import type { Variant } from './variants';

export type Description =
  | { readonly sql: string; readonly columns: readonly Column[]; readonly refusal?: undefined }
  | { readonly sql: string; readonly columns?: undefined; readonly refusal: string };

/** Has the database prepare the variants of one statement. Nothing is run. */
export class Describer {
  readonly #known = new Map<string, Description>();

  constructor(
    private readonly study: Study,
    private readonly connection: Connection,
  ) {}

  /** How many different texts were prepared. */
  get count(): number {
    return this.#known.size;
  }

  /** Undefined when the variant has no text, as with a bad `#{}`. */
  async describe({ decisions }: Variant): Promise<Description | undefined> {
    let sql: string | undefined;
    try {
      const text = this.study.template?.textFor(decisions);
      if (!text?.sql) return undefined;
      sql = text.sql;
      if (this.#known.has(sql)) return this.#known.get(sql);
      const { parameters: hints } = text;
      const query = {
        sql,
        parameters: hints.map(({ jdbcType }) => nullParameter(jdbcType)),
        hints,
        type: this.study.statement.statementType,
      };
      this.#known.set(sql, { sql, columns: await this.connection.describe(query) });
    } catch (error) {
      // A timeout, a deadlock or a lost connection says nothing about the statement.
      const isOfServer = error instanceof DatabaseError && error.constructor !== DatabaseError;
      if (!(error instanceof BatisError) || isOfServer) throw error;
      if (sql === undefined) return undefined;
      this.#known.set(sql, { sql, refusal: error.message });
    }
    return this.#known.get(sql);
  }
}
