import { BindingError } from '../../base/errors';
import { declareComplete } from '../types/complete-classes';
import { BaseExample } from './base-example';
import { BaseCriteria, type Condition } from './criteria';
import { methodName, OPERATORS } from './operators';
import type { Criteria as CriteriaOf, ExampleClass, ExampleColumn, MoreCriteria } from './types';

/**
 * Makes the class that stands for one of MyBatis Generator's `XxxExample` classes, from the column of each property:
 * `class UserExample extends defineExample<User>()({ id: 'id', userName: 'user_name' }) {}`.
 * It takes two calls because TypeScript can't be given one type argument and infer the other. `more` has further
 * methods for its criteria.
 */
export function defineExample<Row>(): <
  Property extends keyof Row & string,
  More extends MoreCriteria = Record<never, never>,
>(
  columns: Readonly<Record<Property, ExampleColumn>>,
  more?: More & ThisType<CriteriaOf<Row, Property>>,
) => ExampleClass<Row, Property, More> {
  // The methods are added by name, which the compiler can't follow.
  return (columns, more) => exampleClass(columns, more ?? {}) as never;
}

function exampleClass(columns: Readonly<Record<string, ExampleColumn>>, more: MoreCriteria): new () => BaseExample {
  class Criteria extends BaseCriteria {}
  const conditions = new Map<string, Condition>();
  for (const [property, given] of Object.entries(columns)) {
    const { column, javaType, jdbcType, typeHandler } = typeof given === 'object' ? { ...given } : { column: given };
    if (typeof column !== 'string' || column.trim() === '') {
      throw new BindingError(`defineExample needs the column of "${property}", as text.`);
    }
    for (const [operator, [sql, operands]] of Object.entries(OPERATORS)) {
      const name = methodName(property, operator);
      const rival = conditions.get(name)?.property;
      if (rival !== undefined) {
        throw new BindingError(`The properties "${rival}" and "${property}" would both have the method ${name}.`);
      }
      const condition = { text: `${column} ${sql}`, operands, property, javaType, jdbcType, typeHandler };
      conditions.set(name, condition);
      const value = BaseCriteria.method(condition);
      Object.defineProperty(Criteria.prototype, name, { value, writable: true, configurable: true });
    }
    if (typeHandler !== undefined) {
      Object.defineProperty(Criteria.prototype, `${property}Criteria`, { get: BaseCriteria.handledList(property) });
    }
  }
  for (const [name, add] of Object.entries(more)) {
    if (name in Criteria.prototype) throw new BindingError(`The criteria have a method ${name} already.`);
    const value = function (this: BaseCriteria, ...values: never[]): BaseCriteria {
      add.apply(this, values);
      return this;
    };
    Object.defineProperty(Criteria.prototype, name, { value, writable: true, configurable: true });
  }
  class Example extends BaseExample {
    static readonly conditions = Array.from(conditions.values(), ({ text }) => text);

    constructor() {
      super(Criteria);
    }
  }
  declareComplete([Example], { label: 'An Example' });
  declareComplete([Criteria], { label: "An Example's criteria" });
  return Example;
}
