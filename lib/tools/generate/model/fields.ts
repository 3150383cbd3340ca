import type { Problems } from '../../../base/errors';
import { isInheritedName } from '../../../base/support/properties';
import { didYouMean } from '../../../base/support/suggest';
import type { SchemaColumn } from '../../../drivers/schema';
import { methodName, OPERATORS } from '../../../mapping/by-example/operators';
import type { ColumnRule } from '../config/settings';
import { typesOf, type JavaColumnTypes } from './column-types';
import type { FoundTable } from './find-tables';
import { actualPropertyName, propertyName, renamed } from './java-names';

/** A column, and the property that it fills. */
export interface Field extends JavaColumnTypes {
  readonly column: SchemaColumn;
  readonly property: string;
  /** What the column is called in a result. */
  readonly label: string;
  readonly typeHandler: string | undefined;
  readonly readOnly: boolean;
}

/** PostgreSQL cuts a longer alias short. */
const MAX_LABEL_BYTES = 63;

export function namesColumn({ column, exact }: ColumnRule, name: string): boolean {
  return exact ? column === name : column.toLowerCase() === name.toLowerCase();
}

export function fieldsOf(table: FoundTable, problems: Problems): Field[] {
  const { rule, context } = table;
  const { overrides = [], ignored = [], ignoredPatterns = [] } = rule;
  noteUnknownColumns(table, problems);
  const isIgnored = ({ name }: SchemaColumn): boolean =>
    ignored.some((each) => namesColumn(each, name)) ||
    ignoredPatterns.some(
      ({ pattern, except }) => pattern.test(name) && !except.some((each) => namesColumn(each, name)),
    );

  const methods = new Set<string>();
  const labels = new Set<string>();
  return table.columns
    .filter((column) => !isIgnored(column))
    .map((column, i) => {
      const override = overrides.find((each) => namesColumn(each, column.name));
      const name = renamed(column.name, rule.columnRenaming);
      const wish =
        override?.property ??
        (rule.useActualColumnNames ? actualPropertyName(name) : propertyName(name, !context.followsJava));
      const property = claimProperty(wish, methods);
      if (property !== wish) {
        const message = `"${column.name}" of "${table.name}" is the property ${property}, as ${wish} would clash.`;
        problems.warn('renamed', message, rule.location);
      }
      return {
        ...typesOf(column, override, context),
        column,
        property,
        label: claimLabel(rule.alias === undefined ? column.name : `${rule.alias}_${column.name}`, i, labels),
        typeHandler: override?.typeHandler,
        readOnly: column.readOnly || override?.generatedAlways === true,
      };
    });
}

/** `a` and `aNot` clash too: both would have `andANotIn`. */
function claimProperty(wish: string, methods: Set<string>): string {
  const methodsOf = (name: string): string[] => Object.keys(OPERATORS).map((operator) => methodName(name, operator));
  const isFree = (name: string): boolean =>
    !isInheritedName(name) && !/^_(?:parameter|databaseId)$/.test(name) && !methodsOf(name).some((m) => methods.has(m));
  let name = wish;
  for (let i = 2; !isFree(name); i++) name = `${wish}${i}`;
  for (const method of methodsOf(name)) methods.add(method);
  return name;
}

/** A result map knows no letter case, and fills `${}` in its attributes. */
function claimLabel(wish: string, index: number, labels: Set<string>): string {
  const isFit = Buffer.byteLength(wish) <= MAX_LABEL_BYTES && !wish.includes('${') && wish === wish.trim();
  let label = isFit && wish !== '' ? wish : `column_${index + 1}`;
  while (labels.has(label.toUpperCase())) label = `_${index + 1}_${label.slice(0, 12)}`;
  labels.add(label.toUpperCase());
  return label;
}

/** Under a pattern, a rule is meant for the tables that have the column. */
function noteUnknownColumns({ name, rule, columns }: FoundTable, problems: Problems): void {
  if (rule.pattern.includes('%')) return;
  const names = columns.map((column) => column.name);
  for (const each of [rule.overrides, rule.ignored, rule.generatedKey].flat()) {
    if (!each || names.some((column) => namesColumn(each, column))) continue;
    const message = `"${name}" has no column "${each.column}".${didYouMean(each.column, names)}`;
    problems.warn('unknown-column', message, each.location);
  }
}
