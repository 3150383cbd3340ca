let read: (() => number) | undefined;

const RealDate = Date;
const now = (): number => read?.() ?? RealDate.now();
const StoppedDate = new Proxy(RealDate, {
  construct: (target, args, newTarget) =>
    Reflect.construct(target, args.length > 0 ? args : [now()], newTarget) as Date,
  get: (target, key): unknown => (key === 'now' ? now : Reflect.get(target, key)),
});

/** Has `new Date()` and `Date.now()` ask `clock` until the work ends. Calls are replayed one at a time. */
export async function withClock<T>(clock: () => number, work: () => Promise<T>): Promise<T> {
  read = clock;
  globalThis.Date = StoppedDate;
  try {
    return await work();
  } finally {
    globalThis.Date = RealDate;
    read = undefined;
  }
}
