import { OPERATORS } from '../../mapping/by-example/operators';
import { Unsupported } from '../java-reader/body/tokens';
import { plainFieldOf } from '../java-reader/idioms';
import { isPrimitive } from '../java-reader/types';
import { member, present, sure, type Value } from './code';
import type { Call } from './invoke';
import type { Placed } from './layouts';
import type { MethodContext } from './method-context';

// MyBatis Generator's Example classes are batisjs's own here, with Java's methods.

const NEVER_NULL = /^(oredCriteria|distinct|valid|criteria|allCriteria|condition|(no|single|between|list)Value)$/;
const SHARED = new RegExp(
  `^(createCriteria|or|clear|addCriterion|set(OrderByClause|Distinct)|and.+(${Object.keys(OPERATORS).join('|')}))$`,
);

/** A call on an example, its criteria or a criterion. */
export function callOnExample(
  receiver: Value,
  { method, owner }: Placed,
  { values, returns }: Call,
  scope: MethodContext,
): Value {
  const getter = values.length === 0 ? /^(?:get|is)(.+)/.exec(method.name)?.[1] : undefined;
  const property = getter?.replace(/^./, (first) => first.toLowerCase());
  if (property && (NEVER_NULL.test(property) || plainFieldOf(method) === property)) {
    const code = member(present(receiver), property);
    if (NEVER_NULL.test(property)) return sure(code, returns);
    if (isPrimitive(returns)) return sure(`(${code} ?? ${returns.name === 'boolean' ? 'false' : '0'})`, returns);
    return { code, type: returns, absent: 'undefined' };
  }
  const field = values.length === 1 ? plainFieldOf(method) : undefined;
  if (field && !SHARED.test(method.name)) {
    const changes = `{ ${field}: ${values[0]!.code} }`;
    return {
      ...sure(`Object.assign(${present(receiver)}, ${changes})`, returns),
      statement: `${member(present(receiver), field)} = ${values[0]!.code}`,
    };
  }
  if (!SHARED.test(method.name)) throw new Unsupported(`${owner.path.join('.')}.${method.name}`);
  const codes = values.map((value) => (scope.kind(value) === 'object' ? `(${value.code} as never)` : present(value)));
  return sure(`${present(receiver)}.${method.name}(${codes.join(', ')})`, returns);
}
