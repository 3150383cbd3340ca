import type { DriverParameter } from '../../../driver';
import type { Query } from '../../../drivers/connection';
import { parseTimestamp } from '../../../jvm/time/timestamps';
import type { TimeZone } from '../../../jvm/time/time-zone';
import { arrayParameter, type Parameter } from '../../../mapping/types/parameter';
import type { SentStatement } from '../verdict';

export function queryOf({ sql, parameters }: SentStatement, timeZone: TimeZone): Query {
  return {
    sql,
    parameters: parameters.map((each) => parameterOf(each, timeZone)),
    hints: parameters.map(({ jdbcType }) => ({ jdbcType })),
    type: 'PREPARED',
  };
}

function parameterOf(parameter: DriverParameter, timeZone: TimeZone): Parameter {
  switch (parameter.type) {
    case 'array':
      return arrayParameter(parameter.value.map((item) => parameterOf(item, timeZone)));
    case 'sqlDate':
    case 'sqlTime': {
      const { type, value } = parameter;
      const instant = parseTimestamp(type === 'sqlDate' ? `${value} 00:00:00` : `1970-01-01 ${value}`, timeZone);
      return { type, value, instant: Number(instant) };
    }
    case 'localDate':
    case 'localTime':
    case 'offsetTime':
      return { type: parameter.type, value: parameter.value };
    default:
      return parameter;
  }
}
