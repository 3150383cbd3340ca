import type { SchemaColumn } from '../../../drivers/schema';
import { builtInType } from '../../../jvm/types/built-in-types';
import type { ColumnKind } from '../../../mapping/types/columns';
import { arrayOf, orNull, typeScriptType } from '../../codegen';
import type { ColumnOverride, GeneratorContext } from '../config/settings';

export interface JavaColumnTypes {
  readonly jdbcType: string;
  readonly javaType: string;
  /** Without `| null`. */
  readonly typeScript: string;
}

const OBJECT = 'java.lang.Object';

/** The Java type that stands for what a column gives when nothing is declared. */
const NATURAL: Record<ColumnKind, string> = {
  integer: 'java.lang.Integer',
  bigint: 'java.lang.Long',
  float: 'java.lang.Double',
  decimal: 'java.math.BigDecimal',
  boolean: 'java.lang.Boolean',
  text: 'java.lang.String',
  binary: 'byte[]',
  date: 'java.time.LocalDate',
  time: 'java.time.LocalTime',
  timestamp: 'java.time.LocalDateTime',
  array: OBJECT,
  unknown: OBJECT,
};

const BY_JDBC_TYPE = new Map([
  ['TINYINT', 'java.lang.Byte'],
  ['SMALLINT', 'java.lang.Short'],
  ['REAL', 'java.lang.Float'],
  ['OTHER', OBJECT],
  ['STRUCT', OBJECT],
]);

export function typesOf(
  column: SchemaColumn,
  override: ColumnOverride | undefined,
  context: GeneratorContext,
): JavaColumnTypes {
  const javaType = override?.javaType ?? javaTypeOf(column, context);
  const declared = builtInType(javaType.replace(/<.*/s, ''));
  const isDeclared = declared !== undefined && declared.name !== OBJECT;
  // Only its handler knows what a class of the user's becomes. With none, the column's value is kept.
  const typeScript = isDeclared || override?.typeHandler ? typeScriptType(javaType) : naturalTypeScript(column);
  return { jdbcType: override?.jdbcType ?? jdbcTypeOf(column), javaType, typeScript };
}

/** A BIT of several bits is no boolean, and a time with its zone is read as text. */
function jdbcTypeOf({ kind, jdbcType }: SchemaColumn): string {
  if (kind === 'text' && (jdbcType === 'BIT' || jdbcType === 'TIME')) return 'OTHER';
  return kind === 'bigint' ? 'BIGINT' : jdbcType;
}

function javaTypeOf(column: SchemaColumn, { forceBigDecimals, useJsr310Types }: GeneratorContext): string {
  const { kind, digits } = column;
  if (kind === 'date' || kind === 'time' || kind === 'timestamp') {
    if (!useJsr310Types) return 'java.util.Date';
    if (column.hasTimeZone) return 'java.time.OffsetDateTime';
  }
  if (kind === 'decimal' && !forceBigDecimals && digits?.scale === 0 && digits.precision <= 18) {
    return `java.lang.${digits.precision > 9 ? 'Long' : digits.precision > 4 ? 'Integer' : 'Short'}`;
  }
  return BY_JDBC_TYPE.get(jdbcTypeOf(column)) ?? NATURAL[kind];
}

function naturalTypeScript({ kind, element = 'unknown' }: SchemaColumn): string {
  return kind === 'array' ? arrayOf(orNull(typeScriptType(NATURAL[element]))) : typeScriptType(NATURAL[kind]);
}
