import type { Library } from './table';

/** The boxes, BigDecimal and Math. */
export const NUMBERS: Library = {
  Number: {
    'intValue(): int': '@int.of($0)',
    'longValue(): long': '@long.of($0)',
    'doubleValue(): double': 'Number($0|sure)',
  },
  'Integer Short Byte': {
    'intValue(): int': '$0|sure',
    'longValue(): long': '$0|sure',
    'compareTo(S): int': '@long.compare($0|sure, $1|sure)',
  },
  Integer: {
    'static valueOf(int): Integer': '$1',
    'static valueOf(String): Integer': '@int.parse($1)',
    'static parseInt(String): int': '@int.parse($1)',
    'static toString(int): String': '$1|text',
    'static compare(int, int): int': '@long.compare($1, $2)',
    'static sum(int, int): int': '($1 + $2) | 0',
    'static max min(int, int): int': 'Math.$name($1, $2)',
  },
  Long: {
    'compareTo(Long): int': '@long.compare($0|sure, $1|sure)',
    'static valueOf(long): Long': '@long.of($1)',
    'static valueOf(String): Long': '@long.parse($1)',
    'static parseLong(String): long': '@long.parse($1)',
    'static toString(long): String': '$1|text',
    'static compare(long, long): int': '@long.compare($1, $2)',
    'static sum(long, long): long': '@long.add($1, $2)',
    'static max min(long, long): long': '@long.$name($1, $2)',
  },
  Double: {
    'intValue(): int': '@int.ofDouble($0|sure)',
    'longValue(): long': '@long.ofDouble($0|sure)',
    'static valueOf(double): Double': '$1',
  },
  'java.lang.Math': {
    'static abs(int): int': 'Math.abs($1) | 0',
    'static abs(long): long': '@long.abs($1)',
    'static abs floor ceil sqrt(double): double': 'Math.$name($1)',
    'static max min(int, int): int': 'Math.$name($1, $2)',
    'static max min(long, long): long': '@long.$name($1, $2)',
    'static max min(double, double): double': 'Math.$name($1, $2)',
    'static round(double): long': '@long.ofDouble(Math.round($1))',
  },
  BigDecimal: {
    'new(String): S': '@decimal.of($1)',
    'new(long): S': '@decimal.of($1)',
    'static valueOf(long): BigDecimal': '@decimal.of($1)',
    'static valueOf(double): BigDecimal': '@decimal.of($1|text)',
    'add subtract multiply max min(BigDecimal): S': '@decimal.$name($0, $1)',
    'negate abs stripTrailingZeros(): S': '@decimal.$name($0)',
    'divide(BigDecimal): S': '@decimal.divideExactly($0, $1)',
    'divide(BigDecimal, RoundingMode): S': '@decimal.divide($0, $1, undefined, $2)',
    'divide(BigDecimal, int, RoundingMode): S': '@decimal.divide($0, $1, $2, $3)',
    'setScale(int): S': '@decimal.setScale($0, $1)',
    'setScale(int, RoundingMode): S': '@decimal.setScale($0, $1, $2)',
    'compareTo(BigDecimal): int': '@decimal.compare($0, $1)',
    'signum(): int': '@decimal.signum($0)',
    'toPlainString(): String': '@decimal.of($0)',
  },
};
