import type { Row } from '../../../base/support/values';
import { BaseExample } from '../../../mapping/by-example/base-example';
import { BaseCriteria } from '../../../mapping/by-example/criteria';

type ExampleClass = (new () => BaseExample) & { readonly conditions: readonly string[] };

const isExampleClass = (type: unknown): type is ExampleClass =>
  typeof type === 'function' && type.prototype instanceof BaseExample;

/**
 * Builds one of MyBatis Generator's Examples from its fields. Where the project exports the class, each condition goes
 * through the method that makes it, and so gets that property's type and handler.
 */
export function toExample({ oredCriteria, ...others }: Row, exported: unknown): BaseExample {
  const type = isExampleClass(exported) ? exported : undefined;
  const example = type ? new type() : new BaseExample(BaseCriteria);
  for (const group of oredCriteria as Row[]) {
    const criteria = example.or();
    // They were defined in the order of `conditions`.
    const methods = Object.getOwnPropertyNames(Reflect.getPrototypeOf(criteria)).filter((name) => /^and/.test(name));
    const lists = Object.entries(group).filter(([name]) => /^criteria$|(?<!^all)Criteria$/.test(name));
    for (const criterion of lists.flatMap(([, list]) => (list ?? []) as Row[])) {
      const { condition, noValue, betweenValue, value, secondValue } = criterion;
      const values = noValue ? [] : betweenValue ? [value, secondValue] : [value];
      const method = methods[type?.conditions.indexOf(condition as string) ?? -1];
      if (method) Reflect.apply(Reflect.get(criteria, method) as () => unknown, criteria, values);
      else criteria.addCriterion(condition as string, ...values, ...(noValue ? [] : [condition]));
    }
  }
  return Object.assign(example, others);
}
