import { isObject } from '../support/values';
import { isCollectionType, listType, readerOf, type JavaType } from '../types/java-type';
import { Box, unbox } from './java/box';
import { elementsOf, MapEntry } from './java/collections';
import { callMethod, propertyNamesOf } from './methods/call';
import { readIndex, readSubscript, withoutPresenceMark } from './methods/properties';
import type { Scope } from './scope';
import { listOf, operand, operandWithItems, plainValue, Typed, typed, valueOf } from './typed';

// The steps of a chain. Each takes a value that may be Typed, and gives its result the type that follows from that.

const GIVES_AN_ITEM = new Set(['get', 'getFirst', 'getLast', 'getOrDefault']);
const READS_ITEMS = new Set('sorted toString contains containsAll indexOf lastIndexOf'.split(' '));
const GIVES_ITS_LIKE = new Set('subList toArray stream toList distinct limit skip entrySet'.split(' '));

const typeOf = (value: unknown): JavaType | undefined => (value instanceof Typed ? value.type : undefined);

function itemTypeOf(type: JavaType | undefined): JavaType | undefined {
  return isCollectionType(type) || type?.kind === 'map' ? type.element : undefined;
}

function memberType(target: unknown, name: string, scope: Scope): JavaType | undefined {
  const holder = valueOf(target);
  return isObject(holder) && !(holder instanceof Box) ? scope.typeOfMember(holder, typeOf(target), name) : undefined;
}

/** A property that the target's shape works out. `undefined` for any other. */
function fromShape(target: unknown, name: string, scope: Scope): unknown {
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

/** `target.name`, where `read` is the reader for that name. */
export function property(target: unknown, name: string, read: (target: unknown) => unknown, scope: Scope): unknown {
  const worked = fromShape(target, withoutPresenceMark(name), scope);
  if (worked !== undefined) return worked;
  const holder = operand(target, scope.timeZone);
  const value = read(holder);
  if (value === null || typeof value === 'boolean' || holder instanceof Box) return value;
  const type = typeOf(target);
  if (isCollectionType(type)) return typed(value, name === 'first' || name === 'last' ? type.element : undefined);
  const isMapMethod = type?.kind === 'map' && /^(?:size|keys|keySet|values)$/.test(name);
  return typed(value, isMapMethod ? resultType(type, name) : memberType(target, withoutPresenceMark(name), scope));
}

export function index(target: unknown, key: unknown, scope: Scope): unknown {
  const worked = fromShape(target, String(unbox(key)), scope);
  if (worked !== undefined) return worked;
  const value = readIndex(operand(target, scope.timeZone), key);
  return typed(value, memberType(target, String(unbox(key)), scope));
}

export function subscript(target: unknown, which: string): unknown {
  return typed(readSubscript(valueOf(target), which), which === '*' ? typeOf(target) : itemTypeOf(typeOf(target)));
}

export function call(target: unknown, name: string, args: readonly unknown[], scope: Scope): unknown {
  const type = typeOf(target);
  // An enum's `name()` is never its field of that name.
  const names = args.length === 0 ? propertyNamesOf(name) : [];
  for (const each of name === 'name' || name === 'ordinal' ? [] : names) {
    const worked = fromShape(target, each, scope);
    if (worked !== undefined) return worked;
  }
  const receiver = (READS_ITEMS.has(name) ? operandWithItems : operand)(target, scope.timeZone);
  const value = callMethod(receiver, name, args);
  if (value === null || typeof value === 'boolean' || receiver instanceof Box || !isObject(receiver)) return value;
  if (name === 'sorted' && isCollectionType(type)) return listOf(value as unknown[]);
  if (name === 'get' && args.length === 1) return typed(value, memberType(target, String(unbox(args[0])), scope));
  if (isCollectionType(type) || type?.kind === 'map') return typed(value, resultType(type, name));
  return typed(value, names.map((each) => memberType(target, each, scope)).find(Boolean));
}

/** What a projection or a selection goes through. */
export function items(target: unknown, scope: Scope): unknown[] {
  const type = itemTypeOf(typeOf(target));
  return elementsOf(operand(target, scope.timeZone)).map((item) =>
    item instanceof MapEntry ? item : typed(item ?? null, type),
  );
}
