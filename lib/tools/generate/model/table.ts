import type { Problems } from '../../../base/errors';
import { fieldsOf, namesColumn, type Field } from './fields';
import type { FoundTable } from './find-tables';

/** A field whose value an insert gets from the database. */
export interface KeyMaker {
  readonly field: Field;
  /** Absent, the driver reports the key. */
  readonly query?: string;
  /** The query runs first, and its value is inserted. */
  readonly before?: boolean;
}

/** Java spreads a row over up to three classes, each of which extends the one before. */
export type RowClass = 'Key' | '' | 'WithBLOBs';

export interface Table extends FoundTable {
  /** In the table's order. */
  readonly fields: readonly Field[];
  readonly keys: readonly Field[];
  /** Neither keys nor BLOBs. */
  readonly plain: readonly Field[];
  readonly blobs: readonly Field[];
  readonly keyMaker: KeyMaker | undefined;
  /** By the ending of the class's name, each with the fields that it adds. */
  readonly classes: ReadonlyMap<RowClass, readonly Field[]>;
}

const BLOB_TYPES = /^(?:N?CLOB|BLOB|(?:LONGVAR|VAR)?BINARY|LONGN?VARCHAR)$/;

export function tableOf(found: FoundTable, problems: Problems): Table {
  const { name, rule } = found;
  const fields = fieldsOf(found, problems);
  if (fields.length === 0) problems.error('unusable-table', `Every column of "${name}" is ignored.`, rule.location);
  const keys = keysOf(found, fields, problems);
  const rest = fields.filter((field) => !keys.includes(field));
  const large = rest.filter(({ jdbcType }) => BLOB_TYPES.test(jdbcType));
  // A select needs a column that is no BLOB.
  const blobs = large.length === fields.length ? [] : large;
  const plain = rest.filter((field) => !blobs.includes(field));

  const { modelType } = rule;
  const isConditional = modelType === 'conditional';
  const hasKeyClass = modelType === 'hierarchical' || (isConditional && keys.length > 1);
  const hasBlobClass =
    modelType === 'hierarchical' || (isConditional && blobs.length > 1 && keys.length + plain.length > 1);
  const classes = new Map<RowClass, Field[]>();
  for (const [group, ending] of [
    [keys, hasKeyClass ? 'Key' : ''],
    [plain, ''],
    [blobs, hasBlobClass ? 'WithBLOBs' : ''],
  ] as const) {
    if (group.length > 0) classes.set(ending, [...(classes.get(ending) ?? []), ...group]);
  }
  return { ...found, fields, keys, plain, blobs, classes, keyMaker: keyMakerOf(found, fields, problems) };
}

/** Part of a key would reach more rows than one. */
function keysOf({ name, columns, rule }: FoundTable, fields: readonly Field[], problems: Problems): Field[] {
  const keys = fields.filter(({ column }) => column.keyPosition > 0);
  if (keys.length === columns.filter(({ keyPosition }) => keyPosition > 0).length) {
    return keys.sort((a, b) => a.column.keyPosition - b.column.keyPosition);
  }
  const message = `"${name}" gets no statements by primary key, as a column of the key is ignored.`;
  problems.warn('ignored-key', message, rule.location);
  return [];
}

function keyMakerOf(found: FoundTable, fields: readonly Field[], problems: Problems): KeyMaker | undefined {
  const given = found.rule.generatedKey;
  const field = given && fields.find(({ column }) => namesColumn(given, column.name));
  if (!field) {
    // keyColumn is a list, so it can't hold a comma.
    const numbered = fields.filter(
      ({ column }) =>
        column.autoIncrement && (column.readOnly || !found.context.followsJava) && !/,|\$\{/.test(column.name),
    );
    const own = numbered.find(({ column }) => column.keyPosition > 0) ?? numbered[0];
    return own && { field: own };
  }
  const statement = given.statement.trim();
  if (statement.toUpperCase() === 'JDBC') return { field };
  const query = /^\w*$/.test(statement) ? found.database.flavour.keyQueries?.get(statement.toLowerCase()) : statement;
  if (query === undefined) {
    const message = `sqlStatement="${statement}" is not for this database. Write JDBC, or a query.`;
    problems.error('invalid-value', message, given.location);
    return undefined;
  }
  if (query === statement) return { field, query, before: !given.identity };
  // The last key is right only after the insert, and only for a column that the database numbers.
  if (field.column.autoIncrement) return { field, query };
  const message = `"${field.column.name}" of "${found.name}" is not numbered by the database, so an insert must give it.`;
  problems.warn('passed-over', message, given.location);
  return undefined;
}
