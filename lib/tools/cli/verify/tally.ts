import type { Verdict } from '../../verify';

type Kind = Verdict['outcome'];

/** Verdicts that say the same, and the first of them. */
export type Group<K extends Kind = Kind> = Count & { readonly first: Verdict & { readonly outcome: K } };

interface Count {
  calls: number;
  /** In the recording, of the first few. */
  readonly lines: number[];
}

/** For each outcome. Further ones are only counted, so that memory does not grow with the recording. */
const MAX_GROUPS = 1000;
const MAX_LINES = 5;
const MAX_TEXT = 2000;
/** How much of what two long texts share is kept before the place where they part. */
const LEAD = 200;

/** Adds up verdicts. */
export class Tally {
  readonly totals: Record<Kind, number> = { differs: 0, unreadable: 0, unjudged: 0, listed: 0, same: 0 };
  readonly #groups = new Map<Kind, Map<string, Group>>();

  /** An unreadable line is no call. */
  get calls(): number {
    return this.judged + this.totals.unjudged;
  }

  get judged(): number {
    return this.totals.differs + this.totals.listed + this.totals.same;
  }

  /** A run that judged nothing has proved nothing. */
  get passed(): boolean {
    return this.totals.differs === 0 && this.totals.unreadable === 0 && this.judged > 0;
  }

  add(verdict: Verdict): void {
    const { outcome, line } = verdict;
    this.totals[outcome]++;
    if (verdict.outcome === 'same') return;
    const groups = this.#groups.get(outcome) ?? new Map<string, Group>();
    this.#groups.set(outcome, groups);
    const key = keyOf(verdict);
    if (!groups.has(key) && groups.size < MAX_GROUPS) groups.set(key, { first: clipped(verdict), calls: 0, lines: [] });
    const group = groups.get(key);
    if (group && group.calls++ < MAX_LINES) group.lines.push(line);
  }

  /** Those with the most calls come first. */
  groupsOf<K extends Kind>(outcome: K): Group<K>[] {
    const groups = [...(this.#groups.get(outcome)?.values() ?? [])] as Group<K>[];
    return groups.sort((a, b) => b.calls - a.calls);
  }

  /** How many verdicts are in none of the groups. */
  ungrouped(outcome: Exclude<Kind, 'same'>): number {
    return this.groupsOf(outcome).reduce((rest, { calls }) => rest - calls, this.totals[outcome]);
  }
}

function keyOf(verdict: Exclude<Verdict, { outcome: 'same' }>): string {
  if ('why' in verdict) return [verdict.method, verdict.why].join('\n');
  const { kind, path } = verdict.difference;
  // One wrong mapping shows in whichever row first has a value for it. Two of a statement's values are two faults.
  const shape = kind === 'value' ? path : path.replace(/\[[^\]]*\]/g, '[]');
  return [verdict.method, verdict.statement?.id, kind, shape, 'row' in verdict && verdict.row].join('\n');
}

function clipped(verdict: Verdict): Verdict {
  if (!('difference' in verdict)) return verdict;
  const { java, node } = verdict.difference;
  if (java.length <= MAX_TEXT && node.length <= MAX_TEXT) return verdict;
  let shared = 0;
  while (shared < java.length && java[shared] === node[shared]) shared++;
  const start = Math.max(0, shared - LEAD);
  // V8 keeps the whole of a string alive behind a slice of it, so the part is copied.
  const clip = (text: string): string =>
    [start > 0 ? '…' : '', ...text.slice(start, start + MAX_TEXT), text.length > start + MAX_TEXT ? '…' : ''].join('');
  return { ...verdict, difference: { ...verdict.difference, java: clip(java), node: clip(node) } };
}
