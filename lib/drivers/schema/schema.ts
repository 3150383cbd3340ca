import { existsSync } from 'node:fs';
import { ConfigurationError, UnsupportedError } from '../../base/errors';
import type { Cells, ColumnKind } from '../../mapping/types/columns';
import { naturalParameter } from '../../mapping/types/parameter';
import { cellText } from '../../mapping/types/read-cells';
import { quoteName } from '../../sql/reader/syntax';
import type { Connection, DataSource, Dialect, Query } from '../connection';
import type { CatalogQuery, SchemaQueries } from './flavour';
import { mysqlFlavour } from './mysql';
import { postgresqlFlavour } from './postgresql';
import { sqliteFlavour } from './sqlite';

export interface SchemaTable {
  readonly schema: string;
  readonly name: string;
  readonly isView: boolean;
  readonly comment: string;
  /** SQL finds it by its name alone. */
  readonly isInReach: boolean;
}

export interface SchemaColumn {
  readonly name: string;
  readonly kind: ColumnKind;
  readonly element: ColumnKind | undefined;
  readonly jdbcType: string;
  /** A decimal's digits, where it declares them. */
  readonly digits: { readonly precision: number; readonly scale: number } | undefined;
  readonly hasTimeZone: boolean;
  readonly nullable: boolean;
  readonly hasDefault: boolean;
  readonly autoIncrement: boolean;
  /** The database refuses a value for it. */
  readonly readOnly: boolean;
  /** From 1, or 0 outside the primary key. */
  readonly keyPosition: number;
  readonly comment: string;
}

const FLAVOURS: Record<NonNullable<Dialect['catalog']>, SchemaQueries> = {
  information_schema: mysqlFlavour,
  pg_catalog: postgresqlFlavour,
  pragmas: sqliteFlavour,
};

const noCatalog = (productName: string): Error =>
  new UnsupportedError(`Tables can be read from MySQL, MariaDB, PostgreSQL and SQLite, not ${productName}.`);

const text = (cell: unknown): string => (cell === null ? '' : cellText(cell));
const flag = (cell: unknown): boolean => Number(cell) === 1;
const toQuery = ([sql, ...values]: CatalogQuery): Query => ({
  sql,
  parameters: values.map(naturalParameter),
  hints: [],
  type: 'PREPARED',
});

/** Reads what tables a database has. It changes nothing. */
export class Schema {
  private constructor(
    private readonly connection: Connection,
    readonly dialect: Dialect,
    readonly flavour: SchemaQueries,
  ) {}

  /** On a connection that stays its holder's. */
  static on(connection: Connection, dialect: Dialect): Schema {
    if (!dialect.catalog) throw noCatalog(dialect.productName);
    return new Schema(connection, dialect, FLAVOURS[dialect.catalog]);
  }

  /** Runs `work` on one connection, and then closes the data source. */
  static async read<T>(source: DataSource, work: (schema: Schema) => Promise<T>): Promise<T> {
    const { dialect, productName, address } = source;
    if (!dialect?.catalog) throw noCatalog(productName);
    const flavour = FLAVOURS[dialect.catalog];
    if (flavour.isFile && !existsSync(address.database ?? '')) {
      throw new ConfigurationError([{ rule: 'unreadable-file', message: `There is no file ${address.database}.` }]);
    }
    let connection: Connection | undefined;
    try {
      connection = await source.acquire();
      return await work(new Schema(connection, dialect, flavour));
    } finally {
      await connection?.release();
      await source.close();
    }
  }

  /** Those in reach, or at least those of the schemas that match; `%` is any text. The order is the same everywhere. */
  async tables(schemaPattern?: string): Promise<SchemaTable[]> {
    const rows = await this.#rows(this.flavour.tables(schemaPattern?.replaceAll('\\', '_')));
    const tables = rows.map(([schema, name, isView, comment, isInReach]) => ({
      schema: text(schema),
      name: text(name),
      isView: flag(isView),
      comment: text(comment),
      isInReach: flag(isInReach),
    }));
    return tables.sort((a, b) => (`${a.schema}\0${a.name}` < `${b.schema}\0${b.name}` ? -1 : 1));
  }

  async columns(table: SchemaTable): Promise<SchemaColumn[]> {
    const rows = await this.#rows(this.flavour.columns(table.schema, table.name));
    if (rows.length === 0) return [];
    // The types are those that a select will give, so that they agree with how its rows are read.
    const quote = (name: unknown): string => quoteName(text(name), this.dialect.syntax);
    const select = `select ${rows.map(([name]) => quote(name)).join(', ')} from ${quote(table.schema)}.${quote(table.name)}`;
    const described = await this.connection.describe(toQuery([select]));
    return rows.map(([name, type, nullable, hasDefault, autoIncrement, readOnly, keyPosition, comment], i) => {
      const { kind, element, jdbcType } = described[i]!;
      const declared = text(type).toLowerCase();
      const [, precision, scale = 0] = /\(\s*(\d+)\s*(?:,\s*(-?\d+)\s*)?\)/.exec(declared) ?? [];
      return {
        name: text(name),
        kind,
        element,
        jdbcType: this.flavour.jdbcTypes?.get(declared) ?? jdbcType,
        digits: precision === undefined ? undefined : { precision: Number(precision), scale: Number(scale) },
        hasTimeZone: declared.endsWith('with time zone'),
        nullable: flag(nullable) && !Number(keyPosition),
        hasDefault: flag(hasDefault),
        autoIncrement: flag(autoIncrement),
        readOnly: flag(readOnly),
        keyPosition: Number(keyPosition),
        comment: text(comment),
      };
    });
  }

  async #rows(query: CatalogQuery): Promise<readonly Cells[]> {
    return (await this.connection.execute(toQuery(query))).resultSets[0]?.rows ?? [];
  }
}
