import { BindingError } from '../../base/errors';
import { heldValue, isInheritedName } from '../../base/support/properties';
import { isObject, isPlainObject, type Row } from '../../base/support/values';
import { Fault } from '../../jvm/faults';
import { withLocalTimeZone } from '../../jvm/time/zone';
import { isCollectionType, listType, readerOf, type JavaType } from '../../jvm/types/java-type';
import { Box, unbox } from '../../jvm/values/box';
import { elementsOf, MapEntry } from '../../jvm/values/collections';
import { kindOf } from '../../jvm/values/kinds';
import { callGetter, declares, isDescribedBean, type Member } from '../types/member-finder';
import type { ExpressionContext } from './expression-context';
import { callMethod, propertyNamesOf } from './methods/call';
import { isMapProperty, readIndex, readSubscript, withoutPresenceMark } from './methods/properties';
import { listOf, operand, operandWithItems, plainValue, Typed, typed, valueOf } from './typed';

// The steps of a chain. Each takes a value that may be Typed, and gives its result the type that follows from that.

const GIVES_AN_ITEM = new Set(['get', 'getFirst', 'getLast', 'getOrDefault']);
const READS_ITEMS = new Set('sorted toString contains containsAll indexOf lastIndexOf'.split(' '));
const GIVES_ITS_LIKE = new Set('subList toArray stream toList distinct limit skip entrySet'.split(' '));

const typeOf = (value: unknown): JavaType | undefined => (value instanceof Typed ? value.type : undefined);

function itemTypeOf(type: JavaType | undefined): JavaType | undefined {
  return isCollectionType(type) || type?.kind === 'map' ? type.element : undefined;
}

function memberType(target: unknown, name: string, scope: ExpressionContext): JavaType | undefined {
  const holder = valueOf(target);
  return isObject(holder) && !(holder instanceof Box) ? scope.typeOfMember(holder, typeOf(target), name) : undefined;
}

/** A property that the target's shape works out. `undefined` for any other. */
function fromShape(target: unknown, name: string, scope: ExpressionContext): unknown {
  const type = target instanceof Typed || target instanceof Box ? target.type : undefined;
  const read = readerOf(type, name);
  if (!read) return undefined;
  const holder = plainValue(target);
  return typed(read(holder), scope.typeOfMember(holder as object, type, name));
}

/** The type of what a collection's or map's own method gives. */
function resultType(type: JavaType | undefined, method: string): JavaType | undefined {
  if (GIVES_ITS_LIKE.has(method)) return type;
  if (GIVES_AN_ITEM.has(method)) return itemTypeOf(type);
  if (type?.kind !== 'map') return undefined;
  return method === 'values' ? listType(type.element) : /^key(?:s|Set)$/.test(method) ? listType(type.key) : undefined;
}

/** An instance of a class, or a plain object whose declared type says that it is no Map. */
function isBean(target: unknown): boolean {
  const kind = kindOf(valueOf(target));
  return kind === 'bean' || (kind === 'record' && isDescribedBean(typeOf(target)));
}

function findMember(target: unknown, name: string, scope: ExpressionContext): Member | undefined {
  return scope.findMember(valueOf(target) as object, typeOf(target), name);
}

function readMember(target: unknown, member: Member | undefined, scope: ExpressionContext): unknown {
  if (!member) return null;
  const { name, isMethod } = member;
  const holder = valueOf(target) as object;
  if (isMethod) return typed(callGetter(holder, member), getterType(target, name, scope));
  const worked = fromShape(target, name, scope);
  if (worked !== undefined) return worked;
  const value = heldValue(holder, name) ?? null;
  return value === null ? null : typed(value, memberType(target, name, scope));
}

function getterType(target: unknown, method: string, scope: ExpressionContext): JavaType | undefined {
  return propertyNamesOf(method)
    .map((each) => memberType(target, each, scope))
    .find(Boolean);
}

/** Of all properties, only a Date's may need the zone. */
function readIn({ timeZone }: ExpressionContext, holder: unknown, read: (target: unknown) => unknown): unknown {
  return kindOf(holder) === 'date' ? withLocalTimeZone(timeZone, () => read(holder)) : read(holder);
}

/** `target.name`, where `read` is the reader for that name. */
export function property(
  target: unknown,
  name: string,
  read: (target: unknown) => unknown,
  scope: ExpressionContext,
): unknown {
  const written = withoutPresenceMark(name);
  let worked = fromShape(target, written, scope);
  // OGNL also takes a getter's whole name, as in `status.getCode`.
  if (worked === undefined && typeOf(target)?.kind === 'enum')
    worked = fromShape(target, propertyNamesOf(written)[0]!, scope);
  if (worked !== undefined) return worked;
  const holder = operand(target, scope.timeZone);
  // A bean's `size` is its own property, even where a plain object leaves it out.
  const own = target instanceof Typed && isMapProperty(name) && isBean(target) && findMember(target, name, scope);
  if (own) return readMember(target, own, scope);
  const value = readIn(scope, holder, read);
  if (value === null || value === undefined) refuseFalseWrapper(holder, written);
  if (value === undefined) return readMember(target, findMember(target, written, scope), scope);
  if (value === null || typeof value === 'boolean' || holder instanceof Box) return value;
  const type = typeOf(target);
  if (isCollectionType(type)) return typed(value, name === 'first' || name === 'last' ? type.element : undefined);
  const isMapMethod = type?.kind === 'map' && /^(?:size|keys|keySet|values)$/.test(name);
  return typed(value, isMapMethod ? resultType(type, name) : memberType(target, written, scope));
}

/** `${ew.customSqlSegment}` of a filter object would paste nothing, and the statement would reach every row. */
function refuseFalseWrapper(holder: unknown, name: string): void {
  if (!name.endsWith('qlSegment') || !/^(?:(?:custom|getCustom|get)S|s)qlSegment$/.test(name)) return;
  const keys = isPlainObject(holder) ? Object.keys(holder) : [];
  // A plain object may stand in for a wrapper by having some of its properties.
  if (keys.length > 0 && !keys.some((key) => /sql[SCF]|^entity$|OfWhere$/i.test(key)))
    throw new Fault(`"${name}" is read of an object that is no wrapper. Pass a wrapper, or null for no condition.`);
}

export function index(target: unknown, key: unknown, scope: ExpressionContext): unknown {
  const worked = fromShape(target, String(unbox(key)), scope);
  if (worked !== undefined) return worked;
  const value = readIndex(operand(target, scope.timeZone), key);
  if (value === null && typeof unbox(key) === 'string' && isBean(target)) return absentAt(target, key, scope);
  return typed(value, memberType(target, String(unbox(key)), scope));
}

/** An index may come from a request, so no message shows it and it calls only the getter of a declared property. */
function absentAt(target: unknown, key: unknown, scope: ExpressionContext): unknown {
  let member: Member | undefined;
  try {
    member = findMember(target, unbox(key) as string, scope);
  } catch (error) {
    throw error instanceof BindingError ? new Fault('the object has no property of the name in the brackets.') : error;
  }
  if (member?.isMethod && !declares(typeOf(target), unbox(key) as string))
    throw new Fault("a name in brackets can't call a getter method. Write it after a dot.");
  return readMember(target, member, scope);
}

export function subscript(target: unknown, which: string): unknown {
  return typed(readSubscript(valueOf(target), which), which === '*' ? typeOf(target) : itemTypeOf(typeOf(target)));
}

export function call(target: unknown, name: string, args: readonly unknown[], scope: ExpressionContext): unknown {
  const type = typeOf(target);
  // An enum's `name()` is never its field of that name.
  const names = args.length === 0 ? propertyNamesOf(name) : [];
  for (const each of name === 'name' || name === 'ordinal' ? [] : names) {
    const worked = fromShape(target, each, scope);
    if (worked !== undefined) return worked;
  }
  if (args.length === 0 && isBean(target) && !isInheritedName(name)) {
    const member = typeof (valueOf(target) as Row)[name] !== 'function' && findMember(target, name, scope);
    if (member) return readMember(target, member, scope);
  }
  const receiver = (READS_ITEMS.has(name) ? operandWithItems : operand)(target, scope.timeZone);
  const value = withLocalTimeZone(scope.timeZone, () => callMethod(receiver, name, args));
  if (value === null || typeof value === 'boolean' || receiver instanceof Box || !isObject(receiver)) return value;
  if (name === 'sorted' && isCollectionType(type)) return listOf(value as unknown[]);
  if (name === 'get' && args.length === 1) return typed(value, memberType(target, String(unbox(args[0])), scope));
  if (isCollectionType(type) || type?.kind === 'map') return typed(value, resultType(type, name));
  return typed(value, args.length === 0 ? getterType(target, name, scope) : undefined);
}

/** What a projection or a selection goes through. */
export function items(target: unknown, scope: ExpressionContext): unknown[] {
  const type = itemTypeOf(typeOf(target));
  return elementsOf(operand(target, scope.timeZone)).map((item) =>
    item instanceof MapEntry ? item : typed(item ?? null, type),
  );
}
