import type { ScalarKind } from '../../../../jvm/types/java-type';
import type { OgnlNode } from '../../../../mapping/expression';
import { equalitiesIn, readingOf } from '../../study/expressions';
import type { PlacedExpression } from '../../study/parameter-uses';
import type { Study } from '../../study/study';
import { finding, type Finding } from '../finding';

const NOT_TEXT: readonly (ScalarKind | undefined)[] = ['integer', 'long', 'float', 'decimal', 'boolean'];

export function* comparisons(study: Study): Iterable<Finding> {
  for (const placed of study.parameter.expressions) {
    for (const [constant, other, by] of equalitiesIn(placed.expression)) {
      if (constant.kind !== 'literal') continue;
      // `equals` does not take 0 for '', as `==` does.
      if (constant.type !== 'char' && (constant.value !== '' || by.kind !== 'binary')) continue;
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

function scalarOf(node: OgnlNode, { fromParameter }: PlacedExpression, study: Study): ScalarKind | undefined {
  const last = node.kind === 'chain' ? node.steps.at(-1) : undefined;
  if (last?.kind === 'call' && last.name === 'charAt') return 'char';
  const reading = readingOf(node);
  const path = reading?.isWhole ? fromParameter(reading.path) : undefined;
  const type = path && study.typeAt(path)?.type;
  return type?.kind === 'scalar' ? type.scalar : undefined;
}
