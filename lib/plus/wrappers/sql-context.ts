import { types } from 'node:util';
import { BindingError, UnsafeSubstitutionError } from '../../errors';
import { renderingExtension } from '../../sql/statement-extension';
import { isScalar, type Row } from '../../support/values';
import type { EnumType, TypeReference } from '../../types/java-type';
import { declarePropertyTypes, propertyTypesOf, type PropertyType } from '../../types/property-types';
import { columnOf, isText, type Column, type Entity } from '../entities/entity';
import { withoutQuotes } from '../entities/names';
import { asPlusStatement } from '../plus-statement';

/** What a wrapper was given for a column: an entity's property, a checked name, or the application's own SQL. */
export interface Target {
  readonly kind: 'property' | 'name' | 'sql';
  readonly text: string;
}

/** A piece of a wrapper's SQL. A function waits for the statement, which knows the entity. */
export type Part = string | ((context: SqlContext) => string);

/** The values that a wrapper and those nested in it bind. */
export interface Values {
  /** The name of the wrapper's argument. */
  alias: string;
  count: number;
  /** What XML knows as `ew.paramNameValuePairs`. */
  readonly byName: Row;
  /** What each `eq` compares, for the optimistic locker to find a version in. */
  readonly equalities: (readonly [Target, unknown])[];
}

/** Turns one wrapper's parts into SQL for the statement that is being rendered. */
export class SqlContext {
  readonly #statement = asPlusStatement(renderingExtension());
  readonly entity: Entity | undefined;
  readonly writes = this.#statement?.writes === true;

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
    if (kind === 'name' && form === 'column' && this.#statement?.hasDoubleQuotedStrings && text.includes('"'))
      throw new UnsafeSubstitutionError('This database reads a name in double quotes as a string. Use backticks.');
    return text;
  }

  /** The `#{}` of a value. Where it is compared with a column or stored in one, it gets that property's type. */
  placeholder(name: string, target?: Target, mapping?: string): string {
    const { alias, byName } = this.values;
    const value = byName[name];
    const column = target && this.#columnFor(target);
    // Java has no way to bind a list or an object but through the field's handler. Other values pass that by.
    const handler = !mapping && !isScalar(value) ? column?.typeHandler : undefined;
    const isTyped =
      column &&
      (handler !== undefined || (target.kind === 'property' ? fits(value, column) : needsType(value, column)));
    if (column && !mapping && target.kind === 'property') checkIsNoFlagForText(value, column);
    // As a Long, it is refused.
    const type = isTyped ? column.typeName : !mapping && mayBeRoundedId(value, column) ? 'java.lang.Long' : undefined;
    if (type !== undefined || propertyTypesOf(byName)?.has(name)) declareType(byName, name, type);
    const attributes = handler ? `typeHandler=${handler}` : mapping;
    return `#{${alias}.paramNameValuePairs.${name}${attributes ? `,${attributes}` : ''}}`;
  }

  #columnFor({ kind, text }: Target): Column | undefined {
    if (kind === 'property') return columnOf(this.knownEntity(), text);
    return kind === 'name' ? this.entity?.byColumnName.get(withoutQuotes(text).toLowerCase()) : undefined;
  }
}

export function declareType(holder: object, property: string, type: TypeReference | undefined): void {
  const known = (propertyTypesOf(holder) ?? propertyTypesOf(declarePropertyTypes(holder, new Map()))) as Map<
    string,
    PropertyType
  >;
  if (type === undefined) known.delete(property);
  else known.set(property, type);
}

/** Java code often gives a property the stored form instead, such as an enum's code or a list's JSON. */
function fits(value: unknown, { type }: Column): boolean {
  if (type.kind === 'enum') return type.constants.includes(value as string) || isNoCode(value, type);
  return type.kind === 'scalar' || !isScalar(value);
}

/** A word where the codes are numbers, such as a misspelt constant. MySQL would read it as 0. */
function isNoCode(value: unknown, { values }: EnumType): boolean {
  return (
    typeof value === 'string' && Number.isNaN(Number(value)) && !!values?.every((code) => typeof code === 'number')
  );
}

/** A number in the part of a Long's range where it would equal its neighbours. */
function mayBeRoundedId(value: unknown, column: Column | undefined): boolean {
  if (typeof value !== 'number' || !(Math.abs(value) > Number.MAX_SAFE_INTEGER && Math.abs(value) < 2 ** 63))
    return false;
  return !(column?.type.kind === 'scalar' && column.type.scalar === 'float');
}

/** MySQL would compare the two as numbers, and find that nearly every text equals false. */
function checkIsNoFlagForText(value: unknown, { property, type }: Column): void {
  if (typeof value === 'boolean' && isText(type))
    throw new BindingError(`"${property}" is a String, so a wrapper can't give it true or false.`);
}

/** A value beside a column's name goes as what it is, unless JavaScript has one form for several of Java's classes. */
function needsType(value: unknown, { type }: Column): boolean {
  if (type.kind === 'enum')
    return type.constants.includes(value as string) && type.values?.includes(value as string) === false;
  if (type.kind !== 'scalar') return false;
  if (typeof value === 'string') return ['long', 'decimal', 'date', 'time'].includes(type.scalar);
  return type.scalar === 'instant' && type.name !== 'java.sql.Date' && types.isDate(value);
}
