// Every class of the library, by the name under which `batisjs/java` exports it.
export { stringBuilder, stringJoiner } from './builders';
export { arrayLists, arrays, collection, collections, hashSets, lists, sets, streams, treeSets } from './collections';
export * from './commons';
export { calendars, dateFormat, dates, system, timestamps } from './dates';
export { bigInteger, decimal, mathContext, roundingMode } from './decimals';
export * from './frameworks';
export * from './hutool';
export { hashMaps, linkedHashMaps, maps } from './maps';
export { period, yearMonth } from './months';
export { decimalFormat } from './number-formats';
export { booleans, byte, double, float, int, long, math, short } from './numbers';
export { objects, uuid } from './objects';
export { matchers, patterns } from './patterns';
export * from './strings';
export { dateTime, instant, localDate, localTime, temporalAdjusters, zonedDateTime } from './time';
export { chronoUnit, dateTimeFormatter, dayOfWeek, duration, month, timeUnit, zoneId, zoneOffset } from './time-units';
