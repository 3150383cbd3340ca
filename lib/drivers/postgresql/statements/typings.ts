import { OID } from '../values/oids';
import type { ParameterKind } from '../values/parameter-kinds';
import { Fallback, type Probe, type Probed } from './fallback';
import { sitesOf, type ParameterSite } from './parameter-sites';

/** A statement with the types of its parameters: what the server parses. */
export interface Typing {
  /** Names it in a connection's cache. */
  readonly key: string;
  readonly kinds: readonly ParameterKind[];
  readonly declared: readonly number[];
  /** What the server said, if it was asked. With an error, `declared` is only the best guess. */
  readonly probed: Probed | undefined;
  /** The server keeps the types that it inferred for a named statement, even when the table changes. */
  readonly canBeNamed: boolean;
  /**
   * What rests on the tables as they were, and so must be confirmed.
   * - `strings`: that strings and nulls are left to the server.
   * - `inference`: that other values are.
   * - `guess`: that a string is a number or a time.
   */
  readonly assumes: 'strings' | 'inference' | 'guess' | undefined;
  uses: number;
}

const MAX_TYPINGS = 16;
/** In a select, the server refuses these beside a column of a type that would read the same text differently. */
const SELF_CHECKING: readonly number[] = [OID.uuid, OID.int2, OID.int4, OID.int8];

/** The typings of one statement, which all connections share. */
export class Typings {
  #known: Typing[] = [];
  #sites: readonly ParameterSite[] | undefined;

  constructor(
    private readonly sql: string,
    private readonly onlyReads: boolean,
  ) {}

  get sites(): readonly ParameterSite[] {
    return (this.#sites ??= sitesOf(this.sql));
  }

  /** Undefined when the statement has not been sent with such values. */
  find(given: readonly ParameterKind[]): Typing | undefined {
    for (const typing of this.#known) {
      let at = 0;
      while (at < given.length && (typing.kinds[at] === given[at] || this.#isStoredNull(given[at]!, at))) at++;
      if (at === given.length) return typing;
    }
    return undefined;
  }

  /** pgJDBC's types, unless the server has refused them. */
  for(given: readonly ParameterKind[]): Typing {
    const known = this.find(given);
    if (known) return known;
    const kinds = given.map((kind, at) => (this.#isStoredNull(kind, at) && this.#known[0]?.kinds[at]) || kind);
    const declared = kinds.map(({ types }) => types[0]!);
    return this.#keep(this.#typing(kinds, declared, undefined));
  }

  /** Asks the server afresh, and keeps an answer that it takes. */
  async learn(given: readonly ParameterKind[], probe: Probe): Promise<Typing> {
    const { kinds } = this.for(given);
    const typing = await this.#search(kinds, probe);
    if (!typing.probed?.error) return this.#keep(typing);
    this.#known = [];
    return kinds.every((kind, at) => kind === given[at]) ? typing : this.learn(given, probe);
  }

  forget(typing: Typing): void {
    this.#known = this.#known.filter((other) => other !== typing);
  }

  /** The same with other types at some positions. It is not kept. */
  changed({ kinds, declared, probed }: Typing, changes: ReadonlyMap<number, number>): Typing {
    const change = (types: readonly number[]): number[] => types.map((type, at) => changes.get(at) ?? type);
    return this.#typing(kinds, change(declared), probed && { ...probed, resolved: change(probed.resolved) });
  }

  async #search(kinds: readonly ParameterKind[], probe: Probe): Promise<Typing> {
    const probed = await new Fallback(this.sites, kinds, probe).run();
    // So that a select by a string id can be named too.
    const declared = probed.declared.map((type, at) => {
      const inferred = probed.resolved[at]!;
      const isPinned = this.onlyReads && kinds[at]!.types[0] === OID.varchar && SELF_CHECKING.includes(inferred);
      return isPinned ? inferred : type;
    });
    return this.#typing(kinds, declared, probed);
  }

  #typing(kinds: readonly ParameterKind[], declared: readonly number[], probed: Probed | undefined): Typing {
    const canBeNamed = declared.every((type, at) => type !== OID.inferred || this.#isStoredNull(kinds[at]!, at));
    const key = `${declared.join()}:${this.sql}`;
    return { key, kinds, declared, probed, canBeNamed, assumes: probed && this.#assumption(kinds, declared), uses: 0 };
  }

  #assumption(kinds: readonly ParameterKind[], declared: readonly number[]): Typing['assumes'] {
    let assumes: Typing['assumes'];
    for (const [at, { family, types }] of kinds.entries()) {
      const type = declared[at]!;
      if (type === types[0]) continue;
      if (type === OID.inferred)
        assumes = family === 'string' || family === 'null' ? (assumes ?? 'strings') : 'inference';
      else if (family === 'string' && type !== OID.varchar && !this.onlyReads && !this.sites[at]!.calculated)
        return 'guess';
    }
    return assumes;
  }

  /** Its type makes no difference, so that the patterns of nulls in a wide insert can share one typing. */
  #isStoredNull({ family }: ParameterKind, at: number): boolean {
    return family === 'null' && this.sites[at]!.stored;
  }

  #keep(typing: Typing): Typing {
    const others = this.#known.filter(({ kinds }) => kinds !== typing.kinds);
    this.#known = [typing, ...others.slice(0, MAX_TYPINGS - 1)];
    return typing;
  }
}
