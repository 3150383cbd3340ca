import { BindingError, UnsafeSubstitutionError } from '../../../base/errors';
import type { Row } from '../../../base/support/values';
import type { TypeReference } from '../../../jvm/types/java-type';
import { BYTES_PER_VALUE, checkParameterCount } from '../../../mapping/dynamic-sql/parameter-limit';
import { renderingExtension, renderingNodes } from '../../../mapping/dynamic-sql/statement-extension';
import { declarePropertyTypes, propertyTypesOf, type PropertyType } from '../../../mapping/types/property-types';
import { columnOf, type Entity } from '../entities/entity';
import { asPlusStatement } from '../plus-statement';
import { StatementTables } from './statement-tables';
import { MAY_BE_TEXT, mayBeRoundedId, needsHandler, typeBeside, type ValueSite, type ValueUse } from './value-types';

/** What a wrapper was given for a column: an entity's property, a checked name or term, or the application's own SQL. */
export interface Target {
  readonly kind: 'property' | 'name' | 'term' | 'sql';
  readonly text: string;
}

/** A piece of a wrapper's SQL. A function is called at rendering, when the statement's entity is known. */
export type Part = string | ((context: SqlContext) => string);

/** The values that a wrapper and those nested in it bind. */
export interface Values {
  /** The name of the wrapper's argument. */
  alias: string;
  count: number;
  /** What XML knows as `ew.paramNameValuePairs`. */
  readonly byName: Row;
  /** Long lists that are not in `byName` yet, since the database may not take so many values. */
  unnamed: readonly { readonly first: number; readonly items: readonly unknown[] }[];
  /** What each `eq` compares, for the optimistic locker to find a version in. */
  readonly equalities: (readonly [Target, unknown])[];
}

export const valueName = (number: number): string => `MPGENVAL${number}`;

/** Gives `byName`, with every value in it. */
export function namedValues(values: Values): Row {
  if (values.unnamed.length === 0) return values.byName;
  for (const { first, items } of values.unnamed)
    for (const [at, item] of items.entries()) values.byName[valueName(first + at)] = item ?? null;
  values.unnamed = [];
  return values.byName;
}

/** Turns one wrapper's parts into SQL for the statement that is being rendered. */
export class SqlContext {
  readonly #statement = asPlusStatement(renderingExtension());
  readonly entity: Entity | undefined;
  readonly writes = this.#statement?.writes === true;
  readonly isRendering = this.#statement !== undefined;
  #listed = 0;

  constructor(
    private readonly values: Values,
    entityType: TypeReference | undefined,
    example: object | null,
  ) {
    const statement = this.#statement;
    if (entityType !== undefined) this.entity = statement?.entities.named(entityType);
    else this.entity = (example && statement?.entities.ofObject(example, undefined)) ?? statement?.entity;
  }

  text(part: Part): string {
    return typeof part === 'string' ? part : part(this);
  }

  join(parts: readonly Part[], separator: string): string {
    let sql = '';
    for (let at = 0; at < parts.length; at++) sql += (at > 0 ? separator : '') + this.text(parts[at]!);
    return sql;
  }

  knownEntity(): Entity {
    if (this.entity) return this.entity;
    throw new BindingError(
      this.#statement
        ? "This statement's mapper is no BaseMapper, so tell the wrapper its entity, as in new LambdaQueryWrapper<User>('shop.User')."
        : "A wrapper's properties become columns only while a statement runs. To see the SQL, use factory.render.",
    );
  }

  column({ kind, text }: Target, form: 'column' | 'selected' = 'column'): string {
    if (kind === 'property') return columnOf(this.knownEntity(), text)[form];
    const hasDoubleQuotedStrings = this.#statement?.environment.syntax.doubleQuotedStrings;
    if (kind !== 'sql' && form === 'column' && hasDoubleQuotedStrings && text.includes('"'))
      throw new UnsafeSubstitutionError('This database reads a name in double quotes as a string. Use backticks.');
    return text;
  }

  /** The `#{}` of a value. Where it is compared with a column or stored in one, it may get that property's type. */
  placeholder(name: string, target?: Target, use: ValueUse = 'equal', mapping?: string): string {
    return this.#placeholder(name, target, target && this.#siteOf(target, use), mapping);
  }

  /** The `#{}` of the values of an `in`, which have the numbers from `first` on. */
  list(method: string, first: number, count: number, target: Target): string {
    const environment = this.#statement?.environment;
    if (count === 0 && environment?.syntax.emptyLists === false)
      throw new BindingError(
        `${method} was given no values, and this database has no empty list. Test for that first, as in ${method}(ids.length > 0, …).`,
      );
    checkParameterCount((this.#listed += count), environment?.maxParameters ?? Infinity, BYTES_PER_VALUE.named);
    namedValues(this.values);
    const site = this.#siteOf(target, 'equal');
    return Array.from({ length: count }, (_, at) => this.#placeholder(valueName(first + at), target, site)).join(',');
  }

  #placeholder(name: string, target: Target | undefined, site: ValueSite | undefined, mapping?: string): string {
    const { alias, byName } = this.values;
    const value = byName[name];
    const type = this.#typeOf(value, target, site, mapping);
    if (type !== undefined || propertyTypesOf(byName)?.has(name)) declareType(byName, name, type);
    const isHandled = !mapping && type === site?.column.typeName && site && needsHandler(value, site.column);
    const attributes = isHandled ? `typeHandler=${site.column.typeHandler}` : mapping;
    return `#{${alias}.paramNameValuePairs.${name}${attributes ? `,${attributes}` : ''}}`;
  }

  #typeOf(value: unknown, target?: Target, site?: ValueSite, mapping?: string): PropertyType | undefined {
    if (value === null) return site?.isProperty && !site.column.typeHandler ? site.column.typeName : undefined;
    // The handler is told the property's type, and decides for itself what it takes.
    if (mapping?.includes('typeHandler'))
      return site && (site.isProperty || (site.isProven && site.column.typeHandler)) ? site.column.typeName : undefined;
    // As a Long, it is refused.
    if (mayBeRoundedId(value, site?.column)) return 'java.lang.Long';
    if (site) return typeBeside(value, site, this.#statement!.environment.handlers);
    if (target?.kind !== 'term') return undefined;
    // SQLite finds 1 and '1' unequal.
    return /^\s*\d+\s*$/.test(target.text) ? (typeof value === 'string' ? 'java.lang.Long' : undefined) : MAY_BE_TEXT;
  }

  #siteOf({ kind, text }: Target, use: ValueUse): ValueSite | undefined {
    const statement = this.#statement;
    const found =
      kind === 'property'
        ? { column: columnOf(this.knownEntity(), text), isProven: true }
        : kind === 'name' && statement && StatementTables.of(statement, renderingNodes()).column(text, this.entity);
    if (!found) return undefined;
    const { column, isProven } = found;
    return { column, isProven, use, isProperty: kind === 'property', isKey: 'idType' in column };
  }
}

export function declareType(holder: object, property: string, type: PropertyType | undefined): void {
  const known = (propertyTypesOf(holder) ?? propertyTypesOf(declarePropertyTypes(holder, new Map()))) as Map<
    string,
    PropertyType
  >;
  if (type === undefined) known.delete(property);
  else known.set(property, type);
}
