import type { SourceLocation } from '../../../base/errors';
import type { Decision } from '../../../mapping/dynamic-sql/decision-path';
import type { ChoiceNode, SqlNode, SubstitutionNode } from '../../../mapping/dynamic-sql/nodes';
import type { Expression } from '../../../mapping/expression';
import { assume, given, type Assumptions } from './assumptions';
import { treeOf } from './expressions';
import { PASTED, standsForValue, type Word } from './sql-words';
import type { Study } from './study';

/** An `<if>`, a `<when>` or an `<otherwise>`. */
export interface Arm {
  readonly choice: ChoiceNode;
  readonly index: number;
  readonly parent: Arm | undefined;
  readonly test: Expression | undefined;
  readonly location: SourceLocation;
}

/** One way through a statement's branches, which some parameter could take. */
export interface Variant {
  readonly decisions: readonly Decision[];
  readonly taken: ReadonlySet<Arm>;
  readonly nodes: ReadonlySet<SqlNode>;
  /** The nodes whose text it writes, in order and as often. */
  readonly texts: readonly SqlNode[];
  /** A `<set>` or a list of columns came out empty, which no caller means. */
  readonly isHollow: boolean;
  /** It has `${}` that can only be guessed at: within the conditions, or `anywhere`, even for a table or a column. */
  readonly guesses: 'none' | 'conditions' | 'anywhere';
}

/** Finds ways through one statement. Tests that contradict each other are never taken together. */
export class Variants {
  readonly arms: Arm[] = [];
  readonly #byChoice = new Map<ChoiceNode, Arm[]>();
  /** The arms whose own text has a `${}` that can only be guessed at. */
  readonly guessing = new Set<Arm>();

  constructor(
    private readonly study: Study,
    private readonly databaseId: string | undefined,
  ) {
    this.#collect(study.nodes, undefined);
  }

  /** Takes `target`, and beside it the arms that it `wants` as far as it can. Undefined when nothing leads there. */
  find(target: Arm | undefined, wants: (arm: Arm) => boolean): Variant | undefined {
    const forced = new Map<ChoiceNode, number>();
    let start: Assumptions | undefined = given('_databaseId', this.databaseId ?? null);
    for (let arm = target; arm && start; arm = arm.parent) {
      forced.set(arm.choice, arm.index);
      start = choose(arm.choice, arm.index, start);
    }
    if (!start) return undefined;
    let known = start;
    const variant = { decisions: [] as Decision[], taken: new Set<Arm>(), nodes: new Set<SqlNode>(), isHollow: false };
    const texts: SqlNode[] = [];
    const guesses = new Set<Variant['guesses']>();

    const decide = (choice: ChoiceNode): number => {
      if (forced.has(choice)) return forced.get(choice)!;
      const arms = this.#byChoice.get(choice)!;
      const order = [...arms.filter(wants), { index: choice.branches.length }, ...arms].map(({ index }) => index);
      for (const index of order) {
        const outcome = choose(choice, index, known);
        if (!outcome) continue;
        known = outcome.settle();
        return index;
      }
      return choice.branches.length;
    };
    /** Says whether the nodes wrote anything. */
    const walk = (nodes: readonly SqlNode[]): boolean => nodes.map(visit).includes(true);
    const visit = (node: SqlNode): boolean => {
      variant.nodes.add(node);
      if (node.kind === 'text' || node.kind === 'substitution') texts.push(node);
      switch (node.kind) {
        case 'bind':
          return false;
        case 'text':
          return node.text.trim() !== '';
        case 'substitution':
          for (const { text, guess } of this.#pastes(node)) {
            variant.decisions.push(text);
            guesses.add(guess);
          }
          return true;
        case 'foreach':
          // Two rounds show the separator.
          variant.decisions.push(2);
          return [walk(node.body), walk(node.body)].includes(true);
        case 'trim': {
          const wrote = walk(node.body);
          variant.isHollow ||= !wrote && !/^\s*(where|having|and|or|order\s+by)\b/i.test(node.prefix ?? '');
          return wrote;
        }
        case 'choice': {
          const index = decide(node);
          const arm = this.#byChoice.get(node)![index];
          variant.decisions.push(index);
          if (arm) variant.taken.add(arm);
          return walk(node.branches[index]?.body ?? node.otherwise ?? []);
        }
      }
    };
    walk(this.study.nodes);
    return {
      ...variant,
      texts,
      guesses: (['anywhere', 'conditions'] as const).find((each) => guesses.has(each)) ?? 'none',
    };
  }

  /** Few variants, each as full as it can be, that between them take every arm that can be taken. */
  cover(avoided: ReadonlySet<Arm> = new Set()): Variant[] {
    const covered = new Set<Arm>();
    const wants = (arm: Arm): boolean => !avoided.has(arm) && !this.guessing.has(arm);
    return [undefined, ...this.arms].flatMap((target) => {
      if (target && (covered.has(target) || lineOf(target).some((arm) => avoided.has(arm)))) return [];
      const variant = this.find(target, wants);
      for (const arm of variant?.taken ?? []) covered.add(arm);
      return variant ?? [];
    });
  }

  #collect(nodes: readonly SqlNode[], parent: Arm | undefined): void {
    for (const node of nodes) {
      if (node.kind === 'trim' || node.kind === 'foreach') this.#collect(node.body, parent);
      if (node.kind === 'substitution' && parent && this.#pastes(node).some(({ guess }) => guess !== 'none')) {
        this.guessing.add(parent);
      }
      if (node.kind !== 'choice') continue;
      const otherwise = node.otherwise ? [{ test: undefined, body: node.otherwise, location: node.location }] : [];
      const arms = [...node.branches, ...otherwise].map(({ test, body, location }, index) => {
        const arm = { choice: node, index, parent, test, location };
        this.arms.push(arm);
        this.#collect(body, arm);
        return arm;
      });
      this.#byChoice.set(node, arms);
    }
  }

  #pastes(node: SubstitutionNode): { text: string; guess: Variant['guesses'] }[] {
    const { words } = this.study.sql;
    return node.expressions.map(({ text }) => {
      const holds = (word: Word): boolean =>
        word.node === node && word.holes.some(({ opener, content }) => opener === '$' && content === text);
      const at = words.findIndex(holds);
      // Within quotes the text is cast to a type that is not known here.
      if (words[at]?.kind === 'string') return { text: '1', guess: 'conditions' };
      if (words[at]?.text === PASTED && standsForValue(words, at)) {
        const isCount = words.slice(Math.max(0, at - 3), at).some(({ lower }) => /^(limit|offset)$/.test(lower));
        return { text: isCount ? '1' : 'null', guess: 'conditions' };
      }
      const clause = words.findLast(
        ({ lower }, i) => i < at && /^(select|from|join|into|update|where|by)$/.test(lower),
      );
      if (clause?.lower === 'by' && words[at - 1] === clause) return { text: '(select 1)', guess: 'conditions' };
      return { text: '', guess: clause?.lower === 'where' || clause?.lower === 'by' ? 'conditions' : 'anywhere' };
    });
  }
}

/** The arm, and those that it lies within. */
export function lineOf(arm: Arm | undefined): Arm[] {
  return arm ? [arm, ...lineOf(arm.parent)] : [];
}

/** The assumptions under which the choice falls on this index. */
function choose({ branches }: ChoiceNode, index: number, known: Assumptions): Assumptions | undefined {
  let outcome: Assumptions | undefined = known;
  for (let i = Math.min(index, branches.length - 1); i >= 0 && outcome; i--) {
    const tree = treeOf(branches[i]!.test);
    if (tree) outcome = assume(tree, i === index, outcome);
  }
  return outcome;
}
