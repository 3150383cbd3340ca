import { MappingError, type SourceLocation } from '../../../base/errors';
import { didYouMean } from '../../../base/support/suggest';
import type { JavaType } from '../../../jvm/types/java-type';
import type { ColumnMapping } from '../../mapper/result-map';
import type { Cells, Column } from '../../types/columns';
import type { CellReader } from '../../types/read-cells';
import type { MappingEnvironment } from '../mapping-environment';

/** One cell of each row, and how to convert it. */
export interface CellSource {
  readonly index: number;
  readonly read: CellReader | undefined;
}

export function readCell(row: Cells, { index, read }: CellSource): unknown {
  const cell = row[index];
  return read === undefined || (cell === null && !read.readsNull) ? cell : read(cell);
}

export interface ListedColumn {
  readonly index: number;
  readonly label: string;
  readonly spelling: string;
}

/** A result set's columns, by labels of any case. Of two with one label, the first counts. */
export class ColumnList {
  readonly #indexes = new Map<string, number>();

  constructor(
    private readonly columns: readonly Column[],
    readonly labels: readonly string[],
    private readonly spellings: readonly string[],
    private readonly environment: MappingEnvironment,
  ) {
    labels.forEach((label, index) => {
      if (!this.#indexes.has(label.toUpperCase())) this.#indexes.set(label.toUpperCase(), index);
    });
  }

  find(label: string): number | undefined {
    return this.#indexes.get(label.toUpperCase());
  }

  require(label: string, location: SourceLocation): number {
    const index = this.find(label);
    if (index !== undefined) return index;
    const message = `The result has no column "${label}". It has: ${this.labels.join(', ')}.`;
    throw new MappingError(message + didYouMean(label, this.labels), { location });
  }

  /** The columns that start with `prefix`, which is in upper case, named without it. */
  under(prefix: string): ListedColumn[] {
    return [...this.#indexes]
      .filter(([label]) => label.startsWith(prefix))
      .map(([, index]) => ({
        index,
        label: this.labels[index]!.slice(prefix.length),
        spelling: this.spellings[index]!.slice(prefix.length),
      }));
  }

  at(index: number): Column {
    return this.columns[index]!;
  }

  jdbcTypeAt(index: number): string {
    return this.columns[index]!.jdbcType;
  }

  /** For a column that no mapping describes. */
  source(index: number, type: JavaType | undefined): CellSource {
    return this.mappedSource(index, { type, jdbcType: this.jdbcTypeAt(index), typeHandler: undefined });
  }

  mappedSource(index: number, mapping: Pick<ColumnMapping, 'type' | 'jdbcType' | 'typeHandler'>): CellSource {
    const { type, jdbcType, typeHandler } = mapping;
    const { handlers, conversion } = this.environment;
    const column = this.columns[index]!;
    const codec =
      typeHandler === undefined ? handlers.forColumn(type, column, jdbcType) : handlers.named(typeHandler, type);
    return { index, read: codec.reader(column, conversion) };
  }
}
