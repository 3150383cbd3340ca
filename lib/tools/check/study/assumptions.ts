import type { OgnlNode } from '../../../mapping/expression';
import { readingOf } from './expressions';

type Value = null | boolean | number | string;

/** Something that a test asks of one value. */
interface Condition {
  readonly subject: string;
  readonly holds: (value: Value) => boolean;
  /** Values near the edge of what it asks. */
  readonly samples: readonly Value[];
}

/** What the tests so far have taken for granted about the parameter. */
export class Assumptions {
  /** Only `recent` is copied for each further one, so that a statement's cost is linear in its tests. */
  constructor(
    private readonly settled = new Map<string, readonly Condition[]>(),
    private readonly recent: ReadonlyMap<string, readonly Condition[]> = new Map(),
  ) {}

  about(subject: string): readonly Condition[] {
    return this.recent.get(subject) ?? this.settled.get(subject) ?? [];
  }

  with(subject: string, conditions: readonly Condition[]): Assumptions {
    return new Assumptions(this.settled, new Map(this.recent).set(subject, conditions));
  }

  /** The same, for good: those that these were made from must not be used again. */
  settle(): Assumptions {
    for (const [subject, conditions] of this.recent) this.settled.set(subject, conditions);
    return new Assumptions(this.settled);
  }
}

const ANY_VALUES: Value[] = [null, '', 'some text', 0, 1, true, false];
const MIRRORED: Readonly<Record<string, string>> = { '<': '>', '<=': '>=', '>': '<', '>=': '<=' };

/** The assumptions under which `test` gives `wanted` as well, or undefined when it can't. */
export function assume(test: OgnlNode, wanted: boolean, known: Assumptions): Assumptions | undefined {
  if (test.kind === 'literal') return Boolean(test.value) === wanted ? known : undefined;
  if (test.kind === 'unary' && test.operator === '!') return assume(test.operand, !wanted, known);
  if (test.kind === 'and' || test.kind === 'or') {
    const needsAll = (test.kind === 'and') === wanted;
    let all: Assumptions | undefined = known;
    for (const operand of test.operands) {
      const outcome: Assumptions | undefined = all && assume(operand, wanted, all);
      if (needsAll) all = outcome;
      else if (outcome) return outcome;
    }
    return needsAll ? all : undefined;
  }
  const { subject, holds, samples } = conditionOf(test);
  const conditions = [...known.about(subject), { subject, samples, holds: (value: Value) => holds(value) === wanted }];
  const candidates = [...ANY_VALUES, ...conditions.flatMap((each) => each.samples)];
  const isPossible = candidates.some((value) => conditions.every((each) => each.holds(value)));
  return isPossible ? known.with(subject, conditions) : undefined;
}

/** `name` is known to be `value`. */
export function given(name: string, value: Value): Assumptions {
  return new Assumptions().with(name, [{ subject: name, samples: [value], holds: (other) => other === value }]);
}

function conditionOf(test: OgnlNode): Condition {
  if (test.kind === 'binary' && /^([=!<>]=|[<>])$/.test(test.operator)) {
    const { left, right, operator } = test;
    const [constant, other] = [constantOf(right), constantOf(left)];
    if (constant !== undefined) return comparison(left, operator, constant);
    if (other !== undefined) return comparison(right, MIRRORED[operator] ?? operator, other);
  }
  const last = test.kind === 'chain' ? test.steps.at(-1) : undefined;
  if (test.kind === 'chain' && last && 'name' in last) {
    const target: OgnlNode = test.steps.length > 1 ? { ...test, steps: test.steps.slice(0, -1) } : test.head;
    const argument = last.kind === 'call' ? last.args[0] : undefined;
    if (/^(isEmpty|empty)$/.test(last.name))
      return { subject: subjectOf(target), holds: (value) => !value, samples: [] };
    if (argument && /^equals(IgnoreCase)?$/.test(last.name)) {
      return conditionOf({ kind: 'binary', operator: '==', left: target, right: argument, position: 0 });
    }
  }
  return { subject: subjectOf(test), holds: Boolean, samples: [] };
}

function constantOf(node: OgnlNode): Value | undefined {
  if (node.kind === 'literal') return typeof node.value === 'bigint' ? Number(node.value) : node.value;
  const isToString = node.kind === 'chain' && node.steps.every((step) => 'name' in step && step.name === 'toString');
  return isToString ? constantOf(node.head) : undefined;
}

/** As OGNL, which compares as numbers unless both are text: `'' == 0`. */
function areEqual(a: Value, b: Value): boolean {
  return a === null || b === null || typeof a === typeof b ? a === b : Number(a) === Number(b);
}

function comparison(operand: OgnlNode, operator: string, constant: Value): Condition {
  const holds = (value: Value): boolean => {
    if (operator === '==' || operator === '!=') return areEqual(value, constant) === (operator === '==');
    const difference = (Number(value) || 0) - Number(constant);
    return difference === 0 ? operator.endsWith('=') : difference > 0 === operator.startsWith('>');
  };
  const samples = typeof constant === 'number' ? [constant - 1, constant, constant + 1] : [constant];
  return { subject: subjectOf(operand), holds, samples };
}

/** A collection stands for its size, so that `ids == null`, `ids.isEmpty()` and `ids.size() > 0` bear on each other. */
function subjectOf(node: OgnlNode): string {
  const reading = readingOf(node);
  const last = node.kind === 'chain' ? node.steps.at(-1) : undefined;
  const isSize = last !== undefined && 'name' in last && /^(size|length)$/.test(last.name);
  if (reading?.isWhole) return reading.path.slice(0, isSize ? -1 : undefined).join('.');
  if (reading && isSize && node.kind === 'chain' && node.steps.length === reading.path.length)
    return reading.path.join('.');
  return JSON.stringify(node, (key, value: unknown) =>
    key === 'position' ? undefined : typeof value === 'bigint' ? String(value) : value,
  );
}
