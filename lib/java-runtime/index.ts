// batisjs/java: what translated Java calls where JavaScript's own operators and methods mean something else.
export { CharSequence, StringBuilder, StringJoiner } from '../jvm/library/builders';
export * from '../jvm/library/classes';
export { Calendar, SimpleDateFormat } from '../jvm/library/dates';
export { Period, YearMonth } from '../jvm/library/months';
export { DecimalFormat } from '../jvm/library/number-formats';
export { Matcher, Pattern } from '../jvm/library/patterns';
export { Duration } from '../jvm/library/time-units';
export * from './beans';
export * from './collections';
export * from './earlier';
export { exception, isCaught, passOn } from './exceptions';
export * from './jdbc';
export { decimal, divide, int, long, remainder, type Long } from './numbers';
export * from './overloads';
export * from './streams';
export * from './text';
export { dateTime, type TimeUnit } from './time';
export * from './values';
