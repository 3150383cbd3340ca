import { types } from 'node:util';
import { ConversionError } from '../../../base/errors';
import { asLong, exactInteger } from '../../../mapping/types/whole-numbers';
import type { Field } from '../entities/entity';

/** What a column may round a time to, in milliseconds. */
const STEPS = [1000, 100, 10, 1];
const WITH_OFFSET = /^\d{4}-\d\d-\d\dT[\d:.]+(?:Z|[-+]\d\d:\d\d)$/;

export const isTime = ({ type }: Field): boolean => type.kind === 'scalar' && type.scalar === 'instant';

/** The version that follows `original`. */
export function raised(original: unknown, version: Field): unknown {
  if (types.isDate(original) || isTime(version)) return nextTime(timeOf(original));
  const number = exactInteger(original);
  if (number === undefined) throw new ConversionError(`The version ${version.property} must be a whole number.`);
  return asLong(
    number + 1n,
    typeof original === 'number' ? 'auto' : typeof original === 'string' ? 'string' : 'bigint',
  );
}

/**
 * A column may keep microseconds, which a Date drops. So a time version matches any value before the end of its
 * millisecond, which this gives. Null for any other version, which must be equal.
 */
export function endOf(original: unknown, version: Field): Date | null {
  const time = isTime(version) ? timeOf(original) : undefined;
  return time === undefined ? null : new Date(time + 1);
}

/** Text with no offset is in the data source's zone, which is not known here. */
function timeOf(original: unknown): number | undefined {
  const time = typeof original === 'string' && WITH_OFFSET.test(original) ? new Date(original) : original;
  return types.isDate(time) && !Number.isNaN(time.getTime()) ? time.getTime() : undefined;
}

/**
 * A column of seconds would round a finer time, perhaps back to the version that the row has. So the new time is no
 * finer than the old one. Nor is it coarser, since later ones could then never be finer again.
 */
function nextTime(original: number | undefined): Date {
  if (original === undefined) return new Date();
  const step = STEPS.find((each) => original % each === 0)!;
  const time = Math.max(Math.floor(Date.now() / step) * step, original + step);
  return new Date(step < STEPS[0]! && time % (step * 10) === 0 ? time + step : time);
}
