import { scalarType } from '../../jvm/types/built-in-types';
import { presumed, type ScalarType } from '../../jvm/types/java-type';

export const JDBC_TYPES: ReadonlySet<string> = new Set(
  `ARRAY BIGINT BINARY BIT BLOB BOOLEAN CHAR CLOB CURSOR DATALINK DATE DATETIMEOFFSET DECIMAL DISTINCT DOUBLE FLOAT
   INTEGER JAVA_OBJECT LONGNVARCHAR LONGVARBINARY LONGVARCHAR NCHAR NCLOB NULL NUMERIC NVARCHAR OTHER REAL REF ROWID
   SMALLINT SQLXML STRUCT TIME TIME_WITH_TIMEZONE TIMESTAMP TIMESTAMP_WITH_TIMEZONE TINYINT UNDEFINED VARBINARY
   VARCHAR`.split(/\s+/),
);

const USUAL_TYPES = new Map(
  Object.entries({
    DECIMAL: 'java.math.BigDecimal',
    NUMERIC: 'java.math.BigDecimal',
    BIGINT: 'java.lang.Long',
    DOUBLE: 'java.lang.Double',
    FLOAT: 'java.lang.Double',
    REAL: 'java.lang.Float',
    DATE: 'java.time.LocalDate',
    TIME: 'java.time.LocalTime',
  }).map(([jdbcType, name]) => [jdbcType, presumed(scalarType(name))]),
);

/** The class that a number or string of this JDBC type usually has, where the value alone does not tell it. */
export function usualType(jdbcType: string): ScalarType | undefined {
  return USUAL_TYPES.get(jdbcType);
}

const COLUMN_TYPES = new Map(
  Object.entries({
    'DECIMAL NUMERIC': 'java.math.BigDecimal',
    BIGINT: 'java.lang.Long',
    'INTEGER SMALLINT': 'java.lang.Integer',
    'DOUBLE FLOAT': 'java.lang.Double',
    REAL: 'java.lang.Float',
    'VARCHAR CHAR LONGVARCHAR CLOB NVARCHAR NCHAR LONGNVARCHAR NCLOB': 'java.lang.String',
  }).flatMap(([jdbcTypes, name]) => jdbcTypes.split(' ').map((each) => [each, presumed(scalarType(name), true)])),
);

/** The same where the JDBC type is a column's own, as in a generated result map, and so can be trusted further. */
export function typeOfColumn(jdbcType: string): ScalarType | undefined {
  return jdbcType === 'TIMESTAMP' ? scalarType('java.util.Date') : (COLUMN_TYPES.get(jdbcType) ?? usualType(jdbcType));
}
