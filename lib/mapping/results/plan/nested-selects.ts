import { BindingError, MappingError } from '../../../base/errors';
import type { JavaType } from '../../../jvm/types/java-type';
import { writePath } from '../../dynamic-sql/property-path';
import { checkSettable, readsPath } from '../../dynamic-sql/settable-names';
import { missing } from '../../mapper/catalog';
import type { ResultMapping } from '../../mapper/result-map';
import { typedId } from '../../mapper/typed-ids';
import type { Cells, ColumnKind } from '../../types/columns';
import type { TypeSystem } from '../../types/type-system';
import { readCell, type CellSource } from './column-list';
import type { SelectPlan } from './object-plan';
import { keyReader } from './row-keys';
import type { PlanScope } from './scope';

/** The classes that Java reads columns as, where the value in JavaScript does not tell them. */
const COLUMN_CLASSES: Partial<Record<ColumnKind, string>> = {
  decimal: 'java.math.BigDecimal',
  float: 'java.lang.Double',
  date: 'java.time.LocalDate',
  time: 'java.time.LocalTime',
};

/** A column that is passed to a nested select. It has `columnClass` where the select declares no type for it. */
function keyColumn(
  index: number,
  declared: JavaType | undefined,
  { columns, environment }: PlanScope,
): CellSource & { readonly columnClass?: string | undefined } {
  const { kind, jdbcType, loose } = columns.at(index);
  if (declared && environment.handlers.forType(declared, jdbcType)) return columns.source(index, declared);
  // Such a database has several forms for a date, and only the one that is stored finds its equals.
  if (loose && (kind === 'date' || kind === 'time' || kind === 'timestamp')) return { index, read: undefined };
  const isLongAsText = kind === 'bigint' && environment.conversion.bigIntegers === 'string';
  const isFloat = kind === 'float' && jdbcType === 'REAL';
  const columnClass = isLongAsText ? 'java.lang.Long' : isFloat ? 'java.lang.Float' : COLUMN_CLASSES[kind];
  return { ...columns.source(index, declared), columnClass };
}

export function planSelect(mapping: ResultMapping, statement: string, scope: PlanScope): SelectPlan {
  const { prefix, columns, environment } = scope;
  const { location, composite, column = '' } = mapping;
  const { statements } = environment.catalog;
  const nested = statements.get(statement);
  if (!nested) throw new MappingError(missing('statement', statement, statements.keys()), { location });
  const { parameterType } = nested;
  if (composite.length === 0) {
    const source = keyColumn(columns.require(prefix + column, location), parameterType, scope);
    return {
      mapping,
      statement: source.columnClass ? typedId(statement, { argument: source.columnClass }) : statement,
      parameterOf: (row) => readCell(row, source),
      keyOf: keyReader([source.index]),
    };
  }
  const parts = composite.map(([property, label]) => {
    if (!readsPath(nested.source, property)) checkComposite(property, parameterType, mapping, environment);
    const type = environment.types.typeAt(parameterType, property.split('.'));
    return { property, ...keyColumn(columns.require(prefix + label, location), type, scope) };
  });
  const parameterOf = (row: Cells): object | null => {
    let parameter: object | null = null;
    for (const part of parts) {
      const value = readCell(row, part);
      if (value !== null) writePath((parameter ??= {}), part.property, value);
    }
    return parameter;
  };
  const typed = parts.flatMap(({ property, columnClass }) => (columnClass ? [[property, columnClass] as const] : []));
  const id = typed.length > 0 ? typedId(statement, { byName: Object.fromEntries(typed) }) : statement;
  return { mapping, statement: id, parameterOf, keyOf: keyReader(parts.map(({ index }) => index)) };
}

/** Java sets each name of `column="{a=b}"` on a new object of the select's `parameterType`. */
function checkComposite(
  property: string,
  type: JavaType | undefined,
  { location }: ResultMapping,
  system: TypeSystem,
): void {
  try {
    checkSettable({}, type, property, system);
  } catch (error) {
    if (!(error instanceof BindingError)) throw error;
    throw new MappingError(`column="{${property}=…}": ${error.message}`, { location });
  }
}
