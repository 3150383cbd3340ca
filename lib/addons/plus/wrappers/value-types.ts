import { types } from 'node:util';
import { BindingError } from '../../../base/errors';
import { isScalar } from '../../../base/support/values';
import { TimeZone } from '../../../jvm/time/time-zone';
import { isDecimalText } from '../../../jvm/types/decimal-text';
import type { EnumType, ScalarType } from '../../../jvm/types/java-type';
import type { Codec } from '../../../mapping/types/codecs';
import type { HandlerRegistry } from '../../../mapping/types/handler-registry';
import { inputAs } from '../../../mapping/types/input';
import { dateOfJson } from '../../../mapping/types/input-dates';
import type { PropertyType } from '../../../mapping/types/property-types';
import { isText, type Column } from '../entities/entity';
import type { NamedColumn } from './statement-tables';

// Java does not check a wrapper's value against its column's type, and working code relies on that: it compares an
// Integer with 17.5, a flag with 0, and an enum with its code. So a value is bound as it is where the database reads it
// rightly. Otherwise it gets the column's type, which converts or refuses it.

/** What a wrapper does with a value: it tests it for equality, compares it by order, or stores it. */
export type ValueUse = 'equal' | 'order' | 'store';

export interface ValueSite extends NamedColumn {
  readonly use: ValueUse;
  /** A lambda wrapper named the column by its property. */
  readonly isProperty: boolean;
  readonly isKey: boolean;
}

/** Keeps MySQL from reading text as a number because a number stands beside it. */
export const MAY_BE_TEXT: PropertyType = { presumed: 'java.lang.String' };

const codecs = new WeakMap<Column, Codec | undefined>();

function codecOf(column: Column, handlers: HandlerRegistry): Codec | undefined {
  const { type, typeHandler } = column;
  if (!codecs.has(column))
    codecs.set(column, typeHandler ? handlers.named(typeHandler, type) : handlers.forType(type, undefined));
  return codecs.get(column);
}

/** Java can bind a list or an object only through the field's type handler. Other values skip the handler. */
export function needsHandler(value: unknown, { type, typeHandler }: Column): boolean {
  if (typeHandler === undefined) return false;
  return !isScalar(value) || (type.kind === 'enum' && type.constants.includes(value as string));
}

/** The type with which a value that is not null is bound beside a column. Undefined for its natural one. */
export function typeBeside(value: unknown, site: ValueSite, handlers: HandlerRegistry): PropertyType | undefined {
  const { column, isProperty, isProven } = site;
  const { type, typeName } = column;
  if (!isScalar(value))
    return isProperty || column.typeHandler || (isProven && type.kind === 'scalar') ? typeName : undefined;
  const codec = codecOf(column, handlers);
  if (type.kind === 'enum') return besideEnum(value, type, codec?.codes, site);
  if (type.kind !== 'scalar' && isProven && site.use === 'store' && codec?.holdsJson)
    checkIsReadable(value, column, codec);
  if (type.kind !== 'scalar') return typeof value === 'string' || codec?.isCustom ? undefined : MAY_BE_TEXT;
  if (typeof value === 'boolean' && isText(type) && isProven)
    throw new BindingError(`"${column.property}" is a String, so a wrapper can't give it true or false.`);
  // Beside a handler, a value may be in the form that the handler stores.
  const isSure = isProven && !column.typeHandler && !codec?.isCustom;
  if (isSure) return goesAsItIs(value, type, site) ? undefined : typeName;
  if (isProperty && !column.typeHandler) return typeName;
  const isTyped = isProperty ? typeof value !== 'number' || type.scalar !== 'instant' : needsType(value, type);
  if (isTyped && inputAs(value, type, TimeZone.local) !== undefined) return typeName;
  return type.scalar === 'string' && site.use !== 'order' ? MAY_BE_TEXT : undefined;
}

/** Java code stores a list as its JSON text. One row with any other text would fail every select that meets it. */
function checkIsReadable(value: unknown, { property, typeName }: Column, codec: Codec): void {
  if (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'boolean') return;
  const context = { timeZone: TimeZone.local, bigIntegers: 'auto' } as const;
  try {
    codec.reader({ label: property, kind: 'text', jdbcType: 'VARCHAR' }, context)?.(String(value));
  } catch {
    throw new BindingError(`"${property}" is a ${typeName}, and set was given neither such a value nor its JSON.`);
  }
}

function besideEnum(
  value: unknown,
  { constants }: EnumType,
  codes: Codec['codes'],
  { column: { typeName }, isProperty, isProven, use }: ValueSite,
): PropertyType | undefined {
  const isCode = codes?.includes(value as string) === true;
  if (constants.includes(value as string) && (isProperty || !isCode)) return typeName;
  if (!codes || isCode) return undefined;
  if (codes.some((code) => typeof code !== 'string'))
    return isProven && typeof value === 'string' && !isDecimalText(value) ? typeName : undefined;
  if (!isProven) return MAY_BE_TEXT;
  // Text that no constant has matches no row, unless the table has such rows from before.
  return codes.includes(String(value)) || (typeof value === 'string' && use !== 'store')
    ? 'java.lang.String'
    : typeName;
}

/** Whether the database reads the value rightly as it is, where the column's type would change or refuse it. */
function goesAsItIs(value: unknown, type: ScalarType, { use, isProperty, isKey }: ValueSite): boolean {
  const { scalar } = type;
  const isWhole = scalar === 'integer' || scalar === 'long';
  if (typeof value === 'boolean') return scalar === 'integer' && !isKey;
  if (typeof value === 'string') return use === 'order' && isWhole && /^-?\d+\.\d+$/.test(value);
  if (types.isDate(value))
    return !isProperty && (scalar === 'date' || scalar === 'time' || type.name === 'java.sql.Date');
  if (typeof value !== 'bigint' && !Number.isFinite(value)) return false;
  if (scalar === 'boolean') return true;
  // A double of that size would equal its neighbours.
  if (scalar === 'decimal' && Math.abs(Number(value)) > Number.MAX_SAFE_INTEGER) return false;
  // MySQL orders text beside a number by the number that it spells.
  if (scalar === 'string') return use === 'order' && !isProperty;
  if (isWhole && inputAs(value, type, TimeZone.local) === undefined) return use !== 'store';
  return !isProperty && (isWhole || scalar === 'decimal' || scalar === 'float');
}

/** Whether JavaScript has the value in a form that several of Java's classes share. */
function needsType(value: unknown, { scalar, name }: ScalarType): boolean {
  if (typeof value !== 'string') return scalar === 'instant' && name !== 'java.sql.Date' && types.isDate(value);
  if (scalar === 'instant') return dateOfJson(value, TimeZone.local) !== undefined;
  return ['long', 'decimal', 'date', 'time'].includes(scalar);
}

/** A number in the part of a Long's range where it would equal its neighbours. */
export function mayBeRoundedId(value: unknown, column: Column | undefined): boolean {
  if (typeof value !== 'number' || !(Math.abs(value) > Number.MAX_SAFE_INTEGER && Math.abs(value) < 2 ** 63))
    return false;
  return !(column?.type.kind === 'scalar' && (column.type.scalar === 'float' || column.type.scalar === 'decimal'));
}
