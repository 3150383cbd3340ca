const MINUTE = 60_000;
const DAY = 86_400_000;

/** The zone in which a column with no zone of its own is read and written. */
export class TimeZone {
  static readonly local = new TimeZone('local', (instant) => localOffset(new Date(instant)));

  private constructor(
    readonly name: string,
    /** Milliseconds ahead of UTC at an instant. */
    readonly offsetAt: (instant: number) => number,
  ) {}

  static of(name: string, offsetAt: (instant: number) => number): TimeZone {
    return new TimeZone(name, offsetAt);
  }

  /** Takes `UTC`, `GMT+8`, `+08:00` or an IANA name. Returns undefined for a zone that does not exist. */
  static named(name: string): TimeZone | undefined {
    const fixed = /^(?:UTC|GMT|UT|Z)?(?:([+-])(\d\d?)(?::?(\d\d))?)?$/i.exec(name);
    if (fixed && name !== '') {
      const offset = (fixed[1] === '-' ? -1 : 1) * (Number(fixed[2] ?? 0) * 60 + Number(fixed[3] ?? 0)) * MINUTE;
      return Math.abs(offset) <= 18 * 60 * MINUTE ? new TimeZone(name, () => offset) : undefined;
    }
    try {
      return new TimeZone(
        name,
        offsetsOf(new Intl.DateTimeFormat('en-US', { timeZone: name, timeZoneName: 'longOffset' })),
      );
    } catch (error) {
      // Intl knows no such zone.
      if ((error as Error).name === 'RangeError') return undefined;
      throw error;
    }
  }

  /** The instant at which clocks here show `wall`, given as if it were UTC. Of two such instants, the earlier. */
  instantOf(wall: number): number {
    const before = this.offsetAt(wall - DAY);
    if (this.offsetAt(wall - before) === before) return wall - before;
    const after = this.offsetAt(wall + DAY);
    return this.offsetAt(wall - after) === after ? wall - after : wall - before;
  }

  /** `2024-02-29 08:30:00.123`, as clocks here show it. */
  format(date: Date): string {
    const instant = date.getTime();
    const wall = new Date(instant + this.offsetAt(instant));
    const year = wall.getUTCFullYear();
    if (year >= 1000 && year <= 9999) return `${year}${textAfterYear(wall)}`;
    return wall.toISOString().slice(0, -1).replace('T', ' ').replace(/^\+0*/, '');
  }
}

const TWO_DIGITS = Array.from({ length: 100 }, (_, number) => String(number).padStart(2, '0'));

/** `-02-29 08:30:00.123`, in UTC. toISOString takes several times as long. */
export function textAfterYear(date: Date): string {
  const milliseconds = date.getUTCMilliseconds();
  const day = `-${TWO_DIGITS[date.getUTCMonth() + 1]}-${TWO_DIGITS[date.getUTCDate()]}`;
  const time = `${TWO_DIGITS[date.getUTCHours()]}:${TWO_DIGITS[date.getUTCMinutes()]}:${TWO_DIGITS[date.getUTCSeconds()]}`;
  return `${day} ${time}.${TWO_DIGITS[Math.floor(milliseconds / 10)]}${milliseconds % 10}`;
}

/** getTimezoneOffset drops the seconds that zones had before about 1970. */
function localOffset(date: Date): number {
  const minutes = -date.getTimezoneOffset();
  const seconds = (date.getSeconds() - date.getUTCSeconds() + 60) % 60;
  return Math.trunc(minutes) * MINUTE + (seconds === 0 || minutes >= 0 ? seconds : seconds - 60) * 1000;
}

function offsetsOf(format: Intl.DateTimeFormat): (instant: number) => number {
  const exact = (instant: number): number => {
    const [, sign, hours = 0, minutes = 0, seconds = 0] =
      /([+−-])(\d\d):(\d\d)(?::(\d\d))?$/.exec(format.format(instant)) ?? [];
    return (sign === '+' || !sign ? 1 : -1) * ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds)) * 1000;
  };
  // Intl takes microseconds a call, so an offset that holds for a whole day is remembered.
  const byDay = new Map<number, number | null>();
  return (instant) => {
    const day = Math.floor(instant / DAY);
    let offset = byDay.get(day);
    if (offset === undefined) {
      if (byDay.size >= 50_000) byDay.clear();
      offset = exact(day * DAY);
      if (offset !== exact((day + 1) * DAY - 1)) offset = null;
      byDay.set(day, offset);
    }
    return offset ?? exact(instant);
  };
}
