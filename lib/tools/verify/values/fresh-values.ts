import type { RecordedCall } from '../recording/format';

const UUID = /^[\da-f]{8}-?(?:[\da-f]{4}-?){3}[\da-f]{12}$/i;
/** As long as a snowflake id, and too old to be one. */
const FIRST_ID = 2n ** 54n;

/** The times and ids that a call makes for itself, which can't be the same in two runs. */
export class FreshValues {
  /** What the clock shows throughout the replayed call. */
  readonly start: number;
  readonly #end: number;
  #hasReadClock = false;
  /** The call raises a version that is a time, which we round and may put a second ahead. */
  raisesTimeVersion = false;
  readonly #ids = new Set<string>();
  /** Java's new ids, by ours. */
  readonly #paired = new Map<string, string>();

  constructor(private readonly call: RecordedCall) {
    this.start = Date.parse(call.start);
    this.#end = Date.parse(call.end);
  }

  readonly now = (): number => ((this.#hasReadClock = true), this.start);

  /** Notes an id that the project's generator made, or makes one. */
  newId(made: bigint | number | string = FIRST_ID + BigInt(this.#ids.size)): bigint | number | string {
    this.#ids.add(String(made));
    return made;
  }

  /** Java's clock ran on during its call. Whole seconds may have been added to both, as for an expiry. */
  areOneTime(java: number, node: number): boolean {
    if (!this.#hasReadClock) return false;
    if (this.raisesTimeVersion && java >= this.start && java <= this.#end && Math.abs(node - this.start) <= 2000)
      return true;
    const isFromClock = (node - this.start) % 1000 === 0;
    if (isFromClock && java >= node && java - node <= this.#end - this.start) return true;
    return node === toSecond(this.start) && java === toSecond(this.#end);
  }

  /** For two numbers or texts that are not equal. Each new id of ours stands for one of Java's throughout the call. */
  areOneValue(java: string, node: string): boolean {
    const paired = this.#paired.get(node);
    if (paired !== undefined) return paired === java;
    if (node === String(this.start)) return this.areOneTime(Number(java), this.start);
    if (node === String(toSecond(this.start) / 1000)) return this.areOneTime(Number(java) * 1000, toSecond(this.start));
    const isNew = this.#ids.has(node)
      ? /^\d+$/.test(java) === /^\d+$/.test(node)
      : UUID.test(node) && UUID.test(java) && node.length === java.length && !JSON.stringify(this.call).includes(node);
    if (!isNew || this.#wasGiven(java) || [...this.#paired.values()].includes(java)) return false;
    this.#paired.set(node, java);
    return true;
  }

  #wasGiven(value: string): boolean {
    return JSON.stringify([this.call.arguments, this.call.context]).includes(JSON.stringify(value));
  }
}

const toSecond = (time: number): number => Math.floor(time / 1000) * 1000;
