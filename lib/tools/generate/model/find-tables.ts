import { DatabaseError, type Problems } from '../../../base/errors';
import { didYouMean } from '../../../base/support/suggest';
import { createDataSource, createJavaDataSource } from '../../../drivers/data-source';
import { Schema, type SchemaColumn, type SchemaTable } from '../../../drivers/schema';
import type { Progress } from '../../terminal';
import type { GeneratorContext, TableRule } from '../config/settings';

/** A table of the database, with the rule that chose it. */
export interface FoundTable extends SchemaTable {
  readonly columns: readonly SchemaColumn[];
  readonly rule: TableRule;
  readonly context: GeneratorContext;
  readonly database: Pick<Schema, 'dialect' | 'flavour'>;
  /** The schema that the rule asked for it in. */
  readonly qualifier: string | undefined;
}

/** XML has no way to write these. */
const NOT_XML = /[^\t\n\r -\ufffd]/;

/** Those whose name fits, where `%` is any text. Letter case counts only when it tells a plain name from another. */
export function matching<T>(items: readonly T[], pattern: string, nameOf: (item: T) => string): T[] {
  const plain = pattern.replaceAll('\\_', '_');
  const exact = items.filter((item) => nameOf(item) === plain);
  if (exact.length > 0) return exact;
  const source = plain.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&').replace(/%+/g, '.*');
  const fits = new RegExp(`^${source}$`, 'isu');
  return items.filter((item) => fits.test(nameOf(item)));
}

export function findTables(
  context: GeneratorContext,
  only: readonly string[] | undefined,
  problems: Problems,
  progress: Progress,
): Promise<FoundTable[]> {
  const { connection } = context;
  const source =
    typeof connection === 'string'
      ? createDataSource(connection, problems)
      : createJavaDataSource(connection, problems);
  problems.throwIfAny();
  return Schema.read(source, async (database) => {
    const chosen = await chooseTables(context.tables, database, problems);
    const wanted = only ? new Set(only.flatMap((name) => matching(chosen, name, (table) => table.name))) : undefined;
    const found: FoundTable[] = [];
    for (const table of chosen.filter((each) => wanted?.has(each) ?? true)) {
      progress.update('Reading tables', found.length, wanted?.size ?? chosen.length);
      const columns = await readColumns(table, database, problems);
      if (columns) found.push({ ...table, columns, context, database });
    }
    return found;
  });
}

type Chosen = SchemaTable & Pick<FoundTable, 'rule' | 'qualifier'>;

async function chooseTables(rules: readonly TableRule[], database: Schema, problems: Problems): Promise<Chosen[]> {
  const lists = new Map<string | undefined, SchemaTable[]>();
  const chosen = new Map<string, Chosen>();
  for (const rule of rules) {
    const { schemasAreCatalogs } = database.flavour;
    if (rule.catalog !== undefined && !schemasAreCatalogs) {
      problems.warn('passed-over', "catalog has no effect here: the connection's database is read.", rule.location);
    }
    const catalog = schemasAreCatalogs ? rule.catalog : undefined;
    const schema = catalog ?? rule.schema;
    const listed = lists.get(schema) ?? (await database.tables(schema));
    lists.set(schema, listed);
    const inSchema = schema === undefined ? listed : matching(listed, schema, (table) => table.schema);
    const tables = matching(inSchema, rule.pattern, (table) => table.name);
    if (tables.length === 0) {
      const hint = didYouMean(
        rule.pattern,
        inSchema.map(({ name }) => name),
      );
      const where = schema === undefined ? '' : ` in "${schema}"`;
      problems.error('unknown-table', `No table${where} matches "${rule.pattern}".${hint}`, rule.location);
    }
    for (const table of tables) {
      // Java takes no notice of `schema` where schemas are catalogs.
      const isPlain = schema === undefined || (schemasAreCatalogs && catalog === undefined && table.isInReach);
      const key = JSON.stringify([table.schema, table.name, rule.domainObjectName]);
      chosen.set(key, { ...table, rule, qualifier: isPlain ? undefined : table.schema });
    }
  }
  return [...chosen.values()];
}

/** A table that can't be used stops the run only if it was asked for by name. */
async function readColumns(table: Chosen, database: Schema, problems: Problems): Promise<SchemaColumn[] | undefined> {
  let reason = 'It shows no columns.';
  try {
    const columns = await database.columns(table);
    const names = [table.schema, table.name, ...columns.map(({ name }) => name)];
    if (names.some((name) => NOT_XML.test(name)))
      reason = 'A name holds a control character, which XML does not allow.';
    else if (columns.length > 0) return columns;
  } catch (error) {
    if (!(error instanceof DatabaseError) || error.code !== 'BATIS_DATABASE') throw error;
    reason = error.message;
  }
  const { pattern, location } = table.rule;
  if (pattern.includes('%')) problems.warn('unusable-table', `"${table.name}" is left out. ${reason}`, location);
  else problems.error('unusable-table', `"${table.name}" can't be used. ${reason}`, location);
  return undefined;
}
