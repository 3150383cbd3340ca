import type { Connection } from '../../../drivers/connection';
import { allNodes } from '../../../mapping/dynamic-sql/nodes';
import { Describer } from '../study/describe';
import { nameOf, type Word } from '../study/sql-words';
import type { Study } from '../study/study';
import { lineOf, Variants, type Arm, type Variant } from '../study/variants';
import { finding, type Finding } from './finding';
import { representatives } from './representatives';

/** How MySQL, PostgreSQL and SQLite name what they can't find. */
const UNKNOWN_NAME = [
  /(?:Unknown (?:column|table)|^Table|^Column) '([^']+)'/,
  /(?:column|relation|FROM-clause entry for table|column reference) (?:"([^"]+)"|(\S+) does not exist)/,
  /(?:no such (?:column|table):|has no column named|ambiguous column name:) "?([^\s"]+)/,
];

interface Failure {
  readonly variant: Variant;
  readonly sql: string;
  readonly refusal: string;
  /** Where the mapper names what the database does not know. */
  readonly word: Word | undefined;
}

/** Has the database prepare one statement in enough variants to take every branch. */
export class Preparation {
  readonly findings: Finding[] = [];
  /** Some of the SQL is known only at the call. */
  isPartial: boolean;
  readonly describer: Describer;
  readonly #variants: Variants;

  constructor(
    private readonly study: Study,
    connection: Connection,
    databaseId: string | undefined,
  ) {
    this.isPartial = !study.template;
    this.describer = new Describer(study, connection);
    this.#variants = new Variants(study, databaseId);
  }

  async run(): Promise<void> {
    // The database tells of one fault at a time, so the branch at fault is left out of the next round.
    const blamed = new Set<Arm>();
    for (let failure = await this.#firstOf(this.#variants.cover()); failure;) {
      const least = await this.#shrink(failure);
      const arms = innermost(least.variant);
      const isNew = arms.length === 0 || !blamed.has(arms[0]!);
      if (isNew) this.#report('invalid-sql', least, arms);
      const culprit = least.word ? arms.find((arm) => holds(arm, least.word!)) : arms[0];
      if (!culprit || blamed.has(culprit)) return;
      blamed.add(culprit);
      failure = await this.#firstOf(this.#variants.cover(blamed).filter(({ isHollow }) => !isHollow));
    }
    if (blamed.size > 0) return;
    const alone = representatives(this.#variants.arms, this.study);
    const sparse = [undefined, ...alone].flatMap((arm) => this.#variants.find(arm, () => false) ?? []);
    const failure = await this.#firstOf(sparse.filter(({ isHollow }) => !isHollow));
    if (failure) this.#report('invalid-combination', failure, innermost(failure.variant));
  }

  async #firstOf(variants: readonly Variant[]): Promise<Failure | undefined> {
    for (const variant of variants) {
      const failure = await this.#try(variant);
      if (failure) return failure;
    }
    return undefined;
  }

  async #try(variant: Variant): Promise<Failure | undefined> {
    const description = await this.describer.describe(variant);
    if (description?.refusal === undefined) {
      this.isPartial ||= !description;
      return undefined;
    }
    const word = this.#wordNamedIn(description.refusal, variant);
    if (variant.guesses === 'none' || (variant.guesses === 'conditions' && word))
      return { ...description, variant, word };
    // The fault may lie in what was made up for a ${}.
    this.isPartial = true;
    return undefined;
  }

  /** The same failure with as few branches as will show it. They are dropped by halves, then quarters, and so on. */
  async #shrink(failure: Failure): Promise<Failure> {
    let least = failure;
    for (let size = failure.variant.taken.size; size > 0; size = size === 1 ? 0 : Math.ceil(size / 2)) {
      const arms = [...least.variant.taken].reverse();
      for (let at = 0; at < arms.length; at += size) {
        const { taken } = least.variant;
        const dropped = new Set(arms.slice(at, at + size).filter((arm) => taken.has(arm)));
        const variant =
          dropped.size > 0 && this.#variants.find(undefined, (arm) => taken.has(arm) && !dropped.has(arm));
        if (!variant || variant.isHollow || variant.taken.size >= taken.size) continue;
        const smaller = await this.#try(variant);
        if (smaller && smaller.word === failure.word) least = smaller;
      }
    }
    return least;
  }

  #wordNamedIn(refusal: string, { nodes }: Variant): Word | undefined {
    const match = UNKNOWN_NAME.map((pattern) => pattern.exec(refusal)).find(Boolean);
    const [name, owner] = (match?.[1] ?? match?.[2] ?? '').toLowerCase().split('.').reverse();
    const { words } = this.study.sql;
    const named = words.filter((word) => nodes.has(word.node) && word.kind !== 'string' && nameOf(word) === name);
    const ownerOf = (word: Word): string | undefined => {
      const at = words.indexOf(word);
      return words[at - 1]?.text === '.' && words[at - 2] ? nameOf(words[at - 2]!) : undefined;
    };
    return named.find((word) => ownerOf(word) === owner) ?? named[0];
  }

  #report(rule: 'invalid-sql' | 'invalid-combination', { sql, refusal, word }: Failure, arms: readonly Arm[]): void {
    const { id, location } = this.study.statement;
    const tests = arms.map(({ test }) => (test ? `"${test.text.trim()}"` : '<otherwise>')).join(' and ');
    const only = rule === 'invalid-combination';
    const when = only
      ? ` when ${tests ? `only ${tests}` : 'no branch'} is taken`
      : tests && !word
        ? ` with ${tests}`
        : '';
    const text = sql.replace(/\s+/g, ' ');
    const fix = word
      ? 'Correct the name, or bring the database up to date.'
      : `Check the commas and keywords in: ${text.length > 600 ? `${text.slice(0, 600)}…` : text}`;
    const message = `The database refuses ${id}${when}: ${refusal.replace(/\s+/g, ' ').replace(/[^.?]$/, '$&.')}`;
    const place = word?.location ?? arms[0]?.location ?? location;
    this.findings.push({ ...finding(rule, place, message, fix), ...(word && { fault: refusal }) });
  }
}

/** The arms that hold no other taken one. */
function innermost({ taken }: Variant): Arm[] {
  const outer = new Set([...taken].flatMap(({ parent }) => lineOf(parent)));
  return [...taken].filter((arm) => !outer.has(arm));
}

function holds({ choice, index }: Arm, { node }: Word): boolean {
  return allNodes(choice.branches[index]?.body ?? choice.otherwise ?? []).includes(node);
}
