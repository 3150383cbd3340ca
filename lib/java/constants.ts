import type { ClassEntry, Classes } from './classes';
import { libraryConstant } from './library-constants';
import { literalValue } from './literals';
import type { Expression } from './syntax';
import { named } from './types';

export type Constant = string | number | boolean;

/** Loosest first. */
const OPERATORS = [
  ['+', '-'],
  ['*', '/', '%'],
];

/**
 * Works out a constant expression: literals, arithmetic, joined strings and the project's `static final` fields.
 * Anything else, such as a number past 2^53 or a constant from a library other than MyBatis-Plus, gives `undefined`.
 */
export function evaluate(
  { tokens }: Expression,
  scope: ClassEntry,
  classes: Classes,
  visiting: ReadonlySet<Expression> = new Set(),
): Constant | undefined {
  let at = 0;
  const areInts = tokens.every((token) => /^(?:[\d_]+L?|[-+*/%()])$/i.test(token));
  const take = (text: string): boolean => tokens[at] === text && ++at > 0;

  const operand = (): Constant | undefined => {
    if (take('-')) return apply('-', 0, operand());
    if (take('(')) {
      const inner = operation(0);
      return take(')') ? inner : undefined;
    }
    const names = [tokens[at++] ?? ''];
    while (take('.')) names.push(tokens[at++] ?? '');
    const value = literalValue(names[0]!);
    if (value !== undefined) return value;
    const field = findField(names, scope, classes);
    if (typeof field !== 'object') return field;
    if (visiting.has(field.initializer)) return undefined;
    return evaluate(field.initializer, field.owner, classes, new Set([...visiting, field.initializer]));
  };

  const operation = (level: number): Constant | undefined => {
    const operators = OPERATORS[level];
    if (!operators) return operand();
    let value = operation(level + 1);
    while (operators.includes(tokens[at] ?? '')) value = apply(tokens[at++]!, value, operation(level + 1), areInts);
    return value;
  };

  const value = operation(0);
  const isRounded = typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER;
  return at === tokens.length && !isRounded ? value : undefined;
}

/** Unless the operands `areInts`, a whole number may be a double, so a division with a remainder has no sure answer. */
function apply(
  operator: string,
  left: Constant | undefined,
  right: Constant | undefined,
  areInts = false,
): Constant | undefined {
  if (left === undefined || right === undefined) return undefined;
  if (typeof left !== 'number' || typeof right !== 'number') return operator === '+' ? `${left}${right}` : undefined;
  if (operator === '/') {
    if (!Number.isInteger(left) || !Number.isInteger(right) || left % right === 0) return left / right;
    return areInts ? Math.trunc(left / right) : undefined;
  }
  return { '+': left + right, '-': left - right, '*': left * right, '%': left % right }[operator];
}

function findField(
  names: readonly string[],
  scope: ClassEntry,
  classes: Classes,
): { owner: ClassEntry; initializer: Expression } | string | undefined {
  const name = names.at(-1)!;
  const imported = scope.file.outline.imports
    .filter((each) => each.isStatic && (each.name.endsWith(`.${name}`) || each.name.endsWith('.*')))
    .sort((a, b) => Number(a.name.endsWith('*')) - Number(b.name.endsWith('*')))
    .map((each) => each.name.slice(0, each.name.lastIndexOf('.')));
  const owners =
    names.length > 1
      ? [classes.resolveName(names.slice(0, -1).join('.'), scope)]
      : [...classes.enclosing(scope).map(({ binaryName }) => binaryName), ...imported];
  for (const candidate of owners) {
    for (const { type, class: owner } of classes.lineage(named(candidate))) {
      const known = libraryConstant(type.name, name);
      if (known !== undefined) return known;
      const field = owner?.syntax.fields.find((each) => each.name === name && each.modifiers.has('final'));
      if (owner && field?.initializer) return { owner, initializer: field.initializer };
    }
  }
  return undefined;
}
