// batisjs/java: what translated Java calls where JavaScript's own operators and methods mean something else.
export { CharSequence, StringBuilder, StringJoiner } from './jvm/library/builders';
export * from './jvm/library/classes';
export { Calendar, SimpleDateFormat } from './jvm/library/dates';
export { Period, YearMonth } from './jvm/library/months';
export { DecimalFormat } from './jvm/library/number-formats';
export { Matcher, Pattern } from './jvm/library/patterns';
export { Duration } from './jvm/library/time-units';
export * from './addons/java/beans';
export * from './addons/java/collections';
export * from './addons/java/earlier';
export { exception, isCaught, passOn } from './addons/java/exceptions';
export * from './addons/java/jdbc';
export { decimal, divide, int, long, remainder, type Long } from './addons/java/numbers';
export * from './addons/java/overloads';
export * from './addons/java/streams';
export * from './addons/java/text';
export { dateTime, type TimeUnit } from './addons/java/time';
export * from './addons/java/values';
