import { DatabaseError } from '../../../base/errors';
import type { Schema, SchemaColumn, SchemaTable } from '../../../drivers/schema';
import type { Name, Table } from '../../../sql/reader/tree';

/** The columns of the tables that statements name. Each table is asked for once. */
export class KnownTables {
  readonly #bySchema = new Map<string | undefined, readonly SchemaTable[]>();
  readonly #byTable = new Map<SchemaTable, readonly SchemaColumn[] | undefined>();
  readonly #byMention = new WeakMap<Table, readonly SchemaColumn[]>();

  constructor(private readonly schema: Schema) {}

  /** Must come before `columnsOf` for these. */
  async load(mentions: readonly Table[]): Promise<void> {
    for (const mention of mentions) {
      const table = mention.cte ? undefined : await this.#find(mention);
      if (table && !this.#byTable.has(table)) this.#byTable.set(table, await this.#read(table));
      const columns = table && this.#byTable.get(table);
      if (columns) this.#byMention.set(mention, columns);
    }
  }

  /** Undefined for a table that is not there, or that may not be read. */
  columnsOf(mention: Table): readonly SchemaColumn[] | undefined {
    return this.#byMention.get(mention);
  }

  /** A name in the form in which equal names are equal. */
  keyOf({ text, isQuoted }: Pick<Name, 'text' | 'isQuoted'>): string {
    return isQuoted && this.schema.dialect.aliasCase !== 'kept' ? text : text.toLowerCase();
  }

  /** The same for a name that the database has told. */
  keyOfStored(text: string): string {
    return this.keyOf({ text, isQuoted: true });
  }

  async #find({ qualifiers, name }: Table): Promise<SchemaTable | undefined> {
    const qualifier = qualifiers.at(-1);
    if (!this.#bySchema.has(qualifier?.text))
      this.#bySchema.set(qualifier?.text, await this.schema.tables(qualifier?.text));
    const found = this.#bySchema
      .get(qualifier?.text)!
      .filter((table) => this.keyOfStored(table.name) === this.keyOf(name))
      .filter((table) => !qualifier || this.keyOfStored(table.schema) === this.keyOf(qualifier));
    // MySQL can have two tables that differ only in case.
    return found.length === 1 ? found[0] : found.find((table) => table.name === name.text);
  }

  async #read(table: SchemaTable): Promise<readonly SchemaColumn[] | undefined> {
    try {
      const columns = await this.schema.columns(table);
      // What a catalog says of a view's NULLs is not enforced.
      return table.isView ? columns.map((column) => ({ ...column, nullable: true })) : columns;
    } catch (error) {
      // A view may be broken, or a table not be the user's to read. A timeout or a lost connection has its own class.
      if (error instanceof DatabaseError && error.constructor === DatabaseError) return undefined;
      throw error;
    }
  }
}
