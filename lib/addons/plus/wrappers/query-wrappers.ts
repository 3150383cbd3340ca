import type { TypeReference } from '../../../jvm/types/java-type';
import { declareComplete } from '../../../mapping/types/complete-classes';
import { selectList } from '../entities/entity';
import { AbstractWrapper, type Columns } from './abstract-wrapper';
import { flattened, unlessFalse, type Conditional } from './arguments';
import { TAKES_PROPERTIES, targetOf, type AnyColumns } from './comparisons';
import { STATE, WRAPPER_CLASS } from './wrapper';

/** One of an entity's fields, for choosing which to select. */
export interface FieldInfo {
  readonly property: string;
  readonly column: string;
  /** The property's Java type, as the shape names it. */
  readonly propertyType: string;
  /** False where the field has `select: false`. */
  readonly select: boolean;
}

/** A wrapper for selects and deletes. */
export abstract class AbstractQueryWrapper<T, C> extends AbstractWrapper<T, C> {
  /** The columns to select. A second call replaces the first. */
  select(...args: Conditional<Columns<C>>): this;
  /** Selects the id, and each field that `choose` accepts. */
  select(
    ...args: [choose: (field: FieldInfo) => boolean] | [entity: TypeReference, choose: (field: FieldInfo) => boolean]
  ): this;
  select(...args: unknown[]): this {
    const { clauses } = this[STATE];
    const choose = args.at(-1);
    if (typeof choose === 'function') {
      if (args.length > 1) this.setEntityClass(args[0] as TypeReference);
      clauses.select = (context) => {
        const entity = context.knownEntity();
        const chosen = entity.fields.filter(({ property, column, typeName, isSelected }) =>
          (choose as (field: FieldInfo) => boolean)({ property, column, propertyType: typeName, select: isSelected }),
        );
        return selectList(entity, chosen);
      };
      return this;
    }
    const targets = flattened(unlessFalse('select', args, 0, Infinity) ?? []).map((column) =>
      targetOf(this, column, 'select'),
    );
    if (targets.length > 0)
      clauses.select = (context) => targets.map((target) => context.column(target, 'selected')).join(',');
    return this;
  }
}

/**
 * Conditions on an entity's properties. The compiler checks each name and value.
 *
 * @example
 * await users.selectList(new LambdaQueryWrapper<User>().ge('age', 18).like('name', 'An').orderByDesc('id'));
 */
export class LambdaQueryWrapper<T = never> extends AbstractQueryWrapper<T, T> {
  override [TAKES_PROPERTIES](): boolean {
    return true;
  }
}

/**
 * Conditions on columns, by their names in SQL.
 *
 * @example
 * await users.selectMaps(new QueryWrapper<User>().select('city', 'count(*) as n').groupBy('city'));
 */
export class QueryWrapper<T = never> extends AbstractQueryWrapper<T, AnyColumns> {
  /** After the entity, it takes the columns to select. */
  constructor(entity?: Partial<T> | TypeReference | null, ...columns: Columns<AnyColumns>) {
    super(entity);
    if (columns.length > 0) this.select(true, ...columns);
  }

  /** Goes on with the same conditions, by property. */
  lambda(): LambdaQueryWrapper<T> {
    return Object.assign(new LambdaQueryWrapper<T>(), { [STATE]: this[STATE] });
  }
}

declareComplete([QueryWrapper, LambdaQueryWrapper], WRAPPER_CLASS);
