import { TimeZone } from './time-zone';

// A LocalDateTime has no zone in Java. Here it is a Date, whose day and time are those of its data source's zone.

let inForce: TimeZone | undefined;
let findZone = (): TimeZone => TimeZone.local;

/** The zone of the data source for which the running code works. */
export function localTimeZone(): TimeZone {
  return inForce ?? findZone();
}

/** Runs code that knows its data source, as an expression does. */
export function withLocalTimeZone<T>(zone: TimeZone, work: () => T): T {
  const outer = inForce;
  inForce = zone;
  try {
    return work();
  } finally {
    inForce = outer;
  }
}

/** Says how all other code finds the zone. */
export function findLocalTimeZoneBy(find: () => TimeZone): void {
  findZone = find;
}

/** A java.util.Date is a moment, which Java shows in the JVM's zone, whatever the data source's is. */
export const JVM_ZONE = TimeZone.local;
