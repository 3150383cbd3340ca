import type { OgnlNode } from '../../../expression';
import type { ScalarKind } from '../../../types/java-type';
import { nodesWithin, readingOf, treeOf } from '../../study/expressions';
import type { PlacedExpression } from '../../study/parameter-uses';
import type { Study } from '../../study/study';
import { finding, type Finding } from '../finding';

const NOT_TEXT: readonly (ScalarKind | undefined)[] = ['integer', 'long', 'float', 'decimal', 'boolean'];

export function* comparisons(study: Study): Iterable<Finding> {
  for (const placed of study.parameter.expressions) {
    for (const [constant, other] of nodesWithin(treeOf(placed.expression)).flatMap(comparedPairs)) {
      if (constant.kind !== 'literal' || (constant.value !== '' && constant.type !== 'char')) continue;
      const { location } = placed;
      const scalar = scalarOf(other, placed, study);
      const name = readingOf(other)?.path.join('.');
      if (constant.type === 'char' && scalar !== 'char') {
        const message = `'${constant.value}' is a char in OGNL: Java finds it unequal to any String, and a number is compared with its code.`;
        const number = NOT_TEXT.includes(scalar) && /\d/.test(constant.value);
        const fix = number
          ? `Write ${constant.value} without quotes.`
          : `Write "${constant.value}" in double quotes, or '${constant.value}'.toString().`;
        yield finding('char-comparison', location, message, fix);
      } else if (constant.value === '' && NOT_TEXT.includes(scalar)) {
        const [what, zero] = scalar === 'boolean' ? ['boolean', 'false'] : ['number', '0'];
        const message = `${name} is a ${what}, and in OGNL ${zero} equals '', so ${zero} counts as missing.`;
        yield finding('empty-string-comparison', location, message, `Compare ${name} with null only.`);
      }
    }
  }
}

/** Both ways round. */
function comparedPairs(node: OgnlNode): [OgnlNode, OgnlNode][] {
  const both = (a: OgnlNode, b: OgnlNode): [OgnlNode, OgnlNode][] => [
    [a, b],
    [b, a],
  ];
  if (node.kind === 'binary' && (node.operator === '==' || node.operator === '!=')) return both(node.left, node.right);
  const last = node.kind === 'chain' ? node.steps.at(-1) : undefined;
  if (node.kind !== 'chain' || last?.kind !== 'call' || last.name !== 'equals' || !last.args[0]) return [];
  const target = node.steps.length > 1 ? { ...node, steps: node.steps.slice(0, -1) } : node.head;
  // `equals` does not take 0 for '', as `==` does.
  return both(target, last.args[0]).filter(([each]) => each.kind === 'literal' && each.type === 'char');
}

function scalarOf(node: OgnlNode, { fromParameter }: PlacedExpression, study: Study): ScalarKind | undefined {
  const last = node.kind === 'chain' ? node.steps.at(-1) : undefined;
  if (last?.kind === 'call' && last.name === 'charAt') return 'char';
  const reading = readingOf(node);
  const path = reading?.isWhole ? fromParameter(reading.path) : undefined;
  const type = path && study.typeAt(path)?.type;
  return type?.kind === 'scalar' ? type.scalar : undefined;
}
