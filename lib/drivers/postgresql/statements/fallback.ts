import { untypedParameter, type ServerError } from '../errors';
import type { RowShape } from '../values/column-types';
import { OID } from '../values/oids';
import type { ParameterKind } from '../values/parameter-kinds';
import type { ParameterSite } from './parameter-sites';

/** The server's view of a statement that it has only parsed. */
export interface Probed {
  readonly declared: readonly number[];
  /** With the inferred types filled in. */
  readonly resolved: readonly number[];
  readonly shape?: RowShape | undefined;
  readonly error?: ServerError | undefined;
}

export type Probe = (declared: readonly number[]) => Promise<Probed>;

/** Parameters of one kind that stand alike. They change type together, so a list of any length costs one probe. */
interface Group {
  readonly kind: ParameterKind;
  readonly site: ParameterSite;
  readonly members: number[];
}

/** Errors that other parameter types might mend. */
export const TYPE_ERROR = /^(?:42P18|42P08|42883|42725|42804|42846|42809|22)/;

export const WHOLE: readonly number[] = [OID.int2, OID.int4, OID.int8];
/** What the server takes a date for when it stands beside one of these. */
const NO_DATES: readonly number[] = [...WHOLE, OID.interval, OID.tsrange, OID.tstzrange, OID.daterange];

/**
 * Finds types for a statement that the server refuses under pgJDBC's. It goes by what the server says and where a
 * placeholder stands, never by a value, and changes as few parameters as it can.
 */
export class Fallback {
  readonly #groups: Group[];
  readonly #complaints = new Set<string>();
  #budget: number;
  #furthest: Probed | undefined;

  constructor(
    private readonly sites: readonly ParameterSite[],
    private readonly kinds: readonly ParameterKind[],
    private readonly probe: Probe,
  ) {
    const groups = new Map<string, Group>();
    kinds.forEach((kind, at) => {
      const key = `${kind.family} ${kind.types.join()} ${sites[at]!.context}`;
      if (!groups.get(key)?.members.push(at)) groups.set(key, { kind, site: sites[at]!, members: [at] });
    });
    this.#groups = [...groups.values()];
    this.#budget = 32 + 8 * groups.size;
  }

  /** Failing that, gives the attempt that got furthest, whose error is the one worth showing. */
  async run(): Promise<Probed> {
    let best = await this.#mend(await this.probe(this.kinds.map(({ types }) => types[0]!)));
    if (!best || best.error) return best ?? this.#furthest!;
    const changed = this.#groups.filter((group) => rankIn(best!, group) > 0);
    for (const group of changed.length > 1 ? changed : []) {
      if (!group.site.stored) best = await this.#firstTaken(best, group, [group.kind.types[0]!]);
    }
    for (const group of this.#groups) best = await this.#firstTaken(best, group, betterTypes(best, group));
    return best;
  }

  /** A change is followed up only if the server then has a new complaint, and not one that the change has caused. */
  async #mend(attempt: Probed, before?: ServerError, changed?: Group): Promise<Probed | undefined> {
    const { error } = attempt;
    if (!error || !TYPE_ERROR.test(error.code)) return attempt;
    const complaint = `${error.position} ${error.message}`;
    if (this.#complaints.has(complaint)) return undefined;
    this.#complaints.add(complaint);
    const suspects = this.#suspects(error);
    if (!before || error.position !== before.position) {
      if (changed && error.position !== undefined && suspects[0] === changed) return undefined;
      this.#furthest = attempt;
    }
    const moves = suspects.flatMap((group, nearness) =>
      group.kind.types
        .map((type, rank) => ({ group, type, cost: rank + nearness / 4 }))
        .slice(rankIn(attempt, group) + 1),
    );
    for (const { group, type } of moves.sort((a, b) => a.cost - b.cost)) {
      if (this.#budget-- <= 0) break;
      const found = await this.#mend(await this.probe(retyped(attempt, group, type)), error, group);
      if (found) return found;
    }
    return undefined;
  }

  /** The groups that the error may be about, nearest first. */
  #suspects(error: ServerError): Group[] {
    const { position } = error;
    const number = untypedParameter(error);
    if (number) return this.#groups.filter(({ members }) => members.includes(Number(number) - 1));
    if (position === undefined) return this.#groups.filter(({ site }) => !site.stored);
    const distanceOf = ({ members }: Group): number =>
      members.reduce((least, at) => Math.min(least, Math.abs(this.sites[at]!.position - Number(position))), Infinity);
    const ranked = this.#groups.map((group) => ({ group, distance: distanceOf(group) }));
    return ranked.sort((a, b) => a.distance - b.distance).map(({ group }) => group);
  }

  async #firstTaken(best: Probed, group: Group, types: readonly number[]): Promise<Probed> {
    for (const type of types) {
      const attempt = await this.probe(retyped(best, group, type));
      if (!attempt.error) return attempt;
    }
    return best;
  }
}

const rankIn = ({ declared }: Probed, { kind, members }: Group): number => kind.types.indexOf(declared[members[0]!]!);

function retyped({ declared }: Probed, { members }: Group, type: number): number[] {
  const types = [...declared];
  for (const at of members) types[at] = type;
  return types;
}

/**
 * The server gives an untyped operand the other one's type. That would make a whole number of the decimal in
 * `quantity / ?`, a float of the one in `abs(?)`, and an interval of the Date in `? + interval '1 day'`.
 */
function betterTypes({ declared, resolved }: Probed, { kind, site, members }: Group): readonly number[] {
  const at = members[0]!;
  if (declared[at] !== OID.inferred) return [];
  if (kind.family === 'date') return NO_DATES.includes(resolved[at]!) ? kind.types.slice(1) : [];
  if (kind.family !== 'string' || kind.types[0] === OID.inferred || !site.calculated) return [];
  return WHOLE.includes(resolved[at]!) || resolved[at] === OID.float8 ? [OID.numeric] : [];
}
