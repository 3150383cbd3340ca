import type { TimeZone } from './time-zone';

// How the classes of java.time print themselves.

/** LocalTime's `toString`: seconds only where there are some, and a fraction of three, six or nine digits. */
export function localTimeText(time: string): string {
  const [clock = '', fraction = ''] = time.split('.');
  const digits = fraction.padEnd(9, '0').replace(/(?:000)+$/, '');
  return digits ? `${clock}.${digits}` : clock.replace(/^(\d\d:\d\d):00$/, '$1');
}

/** LocalDateTime's `toString`, such as `2024-02-29T08:30`. */
export function localDateTimeText(date: Date, zone: TimeZone): string {
  const [day, time = ''] = zone.format(date).split(' ');
  return `${day}T${localTimeText(time)}`;
}

/** OffsetDateTime's `toString`, such as `2024-02-29T08:30+09:00`. */
export function offsetDateTimeText(date: Date, zone: TimeZone): string {
  const offset = zone.offsetAt(date.getTime());
  const size = localTimeText(new Date(Math.abs(offset)).toISOString().slice(11, 19));
  return localDateTimeText(date, zone) + (offset === 0 ? 'Z' : `${offset < 0 ? '-' : '+'}${size}`);
}

export function isLocalDate(text: string): boolean {
  const midnight = /^\d{4}-\d\d-\d\d$/.test(text) ? new Date(`${text}T00:00Z`) : undefined;
  return midnight?.getUTCDate() === Number(text.slice(8));
}

export function isLocalTime(text: string): boolean {
  return /^(?:[01]\d|2[0-3]):[0-5]\d(?::[0-5]\d(?:\.\d{1,9})?)?$/.test(text);
}
