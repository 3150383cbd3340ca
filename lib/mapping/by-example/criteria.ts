import { types } from 'node:util';
import { BindingError } from '../../base/errors';
import { describeValue, isArray } from '../../base/support/values';
import { declareComplete } from '../types/complete-classes';
import { declarePropertyTypes, type PropertyType } from '../types/property-types';
import type { Operands } from './operators';
import type { CriteriaBase, Criterion } from './types';

/** What one `and…` method adds. */
export interface Condition {
  readonly text: string;
  readonly operands: Operands;
  readonly property: string;
  readonly javaType?: string | undefined;
  readonly jdbcType?: 'DATE' | 'TIME' | undefined;
  readonly typeHandler?: string | undefined;
}

/** Gives a criterion a class, so that XML which misspells one of its names fails. */
class CriterionFields {}
declareComplete([CriterionFields], { label: 'A criterion' });

/** The part of a criteria object that is the same for every table. */
export class BaseCriteria implements CriteriaBase {
  readonly allCriteria: Criterion[] = [];
  readonly criteria: Criterion[] = [];
  #handled: Map<string, Criterion[]> | undefined;
  #refusal: string | undefined;

  static method(condition: Condition): (this: BaseCriteria, first?: unknown, second?: unknown) => BaseCriteria {
    return function (first, second) {
      return this.#add(condition, first, second);
    };
  }

  /** The conditions on one property that has a type handler. */
  static handledList(property: string): (this: BaseCriteria) => readonly Criterion[] {
    return function () {
      return this.#handled?.get(property) ?? [];
    };
  }

  get valid(): boolean {
    // A caller who caught the refusal and went on would reach more rows than they asked for.
    if (this.#refusal !== undefined) throw new BindingError(`The example lacks a refused condition. ${this.#refusal}`);
    return this.allCriteria.length > 0;
  }

  isValid(): boolean {
    return this.valid;
  }

  getCriteria(): readonly Criterion[] {
    return this.criteria;
  }

  getAllCriteria(): readonly Criterion[] {
    return this.allCriteria;
  }

  addCriterion(text: string, ...rest: unknown[]): this {
    if (typeof text !== 'string' || text.trim() === '') this.#refuse('A condition must be SQL text.');
    const property = rest.length > 1 ? rest.at(-1) : text;
    const [first, second] = rest;
    const one = isList(first) ? 'list' : 'one';
    const operands = rest.length === 0 ? 'none' : rest.length > 2 ? 'two' : one;
    return this.#add({ text, operands, property: String(property) }, first, second);
  }

  #add(condition: Condition, first: unknown, second: unknown): this {
    const { text, operands, property, typeHandler = null } = condition;
    const criterion: Criterion = Object.assign(new CriterionFields(), {
      condition: text,
      value:
        operands === 'none' ? null : operands === 'list' ? this.#list(condition, first) : this.#value(condition, first),
      secondValue: operands === 'two' ? this.#value(condition, second) : null,
      noValue: operands === 'none',
      singleValue: operands === 'one',
      betweenValue: operands === 'two',
      listValue: operands === 'list',
      typeHandler: operands === 'none' ? null : typeHandler,
    });
    const types = new Map<string, PropertyType>();
    for (const name of ['value', 'secondValue'] as const) types.set(name, typeOf(condition, criterion[name]));
    // A pattern is text, whatever the column holds.
    if (!/\blike$/i.test(text)) declarePropertyTypes(criterion, types);
    this.allCriteria.push(criterion);
    if (criterion.typeHandler === null) this.criteria.push(criterion);
    else (this.#handled ??= new Map()).set(property, [...(this.#handled.get(property) ?? []), criterion]);
    return this;
  }

  #value({ property }: Condition, value: unknown): unknown {
    if (value === null || value === undefined) {
      this.#refuse(`A value for ${property} is ${String(value)}. To find NULL, use the method that ends in IsNull.`);
    }
    return value;
  }

  /** A copy, which the caller can't empty afterwards. */
  #list(condition: Condition, values: unknown): unknown[] {
    const { property } = condition;
    if (!isList(values)) this.#refuse(`The list for ${property} is ${describeValue(values)}. Pass an array or a Set.`);
    const list = Array.from(values, (value) => this.#value(condition, value));
    if (list.length === 0) this.#refuse(`The list for ${property} is empty, and SQL has no empty list.`);
    return list;
  }

  #refuse(message: string): never {
    this.#refusal ??= message;
    throw new BindingError(message);
  }
}

/** Where the example does not name a property's Java type, the mapper's own result map does. */
function typeOf({ property, operands, javaType, jdbcType, typeHandler }: Condition, value: unknown): PropertyType {
  const isCut = jdbcType && !typeHandler && [value].flat().some((each) => types.isDate(each));
  const name = isCut ? (jdbcType === 'DATE' ? 'java.sql.Date' : 'java.sql.Time') : javaType;
  if (name === undefined) return { rowProperty: property, isList: operands === 'list' };
  return operands === 'list' ? `java.util.List<${name}>` : name;
}

function isList(value: unknown): value is Iterable<unknown> {
  return isArray(value) || types.isSet(value);
}
