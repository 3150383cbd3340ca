import { BindingError } from '../../base/errors';
import { describeValue } from '../../base/support/values';
import { BaseCriteria } from './criteria';

/** The part of an example that is the same for every table. */
export class BaseExample {
  readonly oredCriteria: BaseCriteria[] = [];
  orderByClause: string | null = null;
  distinct = false;
  readonly #Criteria: typeof BaseCriteria;

  constructor(Criteria: typeof BaseCriteria) {
    this.#Criteria = Criteria;
  }

  createCriteria(): BaseCriteria {
    return this.oredCriteria.length === 0 ? this.or() : new this.#Criteria();
  }

  or(criteria = new this.#Criteria()): BaseCriteria {
    // The XML would pass over anything else, and so reach every row.
    if (!(criteria instanceof BaseCriteria)) {
      throw new BindingError(`or() takes what createCriteria() gives, not ${describeValue(criteria)}.`);
    }
    this.oredCriteria.push(criteria);
    return criteria;
  }

  clear(): void {
    this.oredCriteria.length = 0;
    this.orderByClause = null;
    this.distinct = false;
  }

  getOredCriteria(): BaseCriteria[] {
    return this.oredCriteria;
  }

  getOrderByClause(): string | null {
    return this.orderByClause;
  }

  setOrderByClause(orderByClause: string | null): void {
    this.orderByClause = orderByClause;
  }

  isDistinct(): boolean {
    return this.distinct;
  }

  setDistinct(distinct: boolean): void {
    this.distinct = distinct;
  }
}
