import { Refusal } from '../../jvm/faults';
import * as library from '../../jvm/library/classes';
import { TimeZone } from '../../jvm/time/time-zone';
import { findLocalTimeZoneBy } from '../../jvm/time/zone';
import { internalsOf } from '../../runtime/session/factory';
import { openFactories } from '../../runtime/session/find-factory';
import { currentFrames } from '../../runtime/session/unit-of-work/context';
import type { UnitOfWork } from '../../runtime/session/unit-of-work/unit-of-work';

/** The zones of the data sources for which the running code may work. */
function possibleZones(): TimeZone[] {
  const running = currentFrames<UnitOfWork>()[0]?.scope.unit.runtime;
  const factories = [...openFactories].flatMap((reference) => reference.deref() ?? []);
  const runtimes = factories.map((factory) => internalsOf.get(factory)!.runtimes);
  const own = runtimes.filter((each) => each === running?.factory);
  const chosen = (own.length > 0 ? own : runtimes).map(
    (each) => each.chosen(running) ?? (own.length > 0 ? running! : each.main),
  );
  return [...new Set(chosen.map(({ dataSource }) => dataSource?.timeZone ?? TimeZone.local))];
}

findLocalTimeZoneBy(() => {
  const [first = TimeZone.local, ...others] = possibleZones();
  if (others.length === 0) return first;
  return TimeZone.of('several', (moment) => {
    const offset = first.offsetAt(moment);
    if (others.every((zone) => zone.offsetAt(moment) === offset)) return offset;
    throw new Refusal(
      'the open factories have different time zones. Call this inside factory.transaction, which tells whose counts.',
    );
  });
});

export type TimeUnit = 'years' | 'months' | 'weeks' | 'days' | 'hours' | 'minutes' | 'seconds';

/** LocalDateTime's methods, on a Date. Days and hours are those of the data source's time zone. */
export const dateTime = {
  ...library.dateTime,
  startOfDay: library.localDateTimeUtil.beginOfDay,
  /** The day's last millisecond. */
  endOfDay: library.localDateTimeUtil.endOfDay,
};
