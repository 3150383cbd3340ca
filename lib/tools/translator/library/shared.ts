import type { ExportedClass, Overload, Slot } from '../../../jvm/library';
import { Unsupported } from '../../java-reader/body/tokens';
import { lastName } from '../../java-reader/syntax';
import { OBJECT, type Type } from '../../java-reader/types';
import { runtime, type Value } from '../code';
import { areEqual, emptiness, shortName } from '../convert';
import { boxed, KNOWN_TYPES, typeOf } from '../known-types';
import type { MethodContext } from '../method-context';
import { formatted } from './format';
import { naturalOrder } from './order';
import { fill, type LibraryEntry, type LibraryCall } from './table';

// How translated code calls the methods of lib/jvm/library, which expressions call too.

const spell = ({ type }: Slot): string =>
  type
    .replace(/^(?:Text|Formatted|Item|Key|Sized|Separator)$/, 'Object')
    .replace(/\b(?:Text|Item)\b/, 'U')
    .replace(/\bC\b/, 'T');

const isKnown = (type: Type): boolean =>
  (/^[a-z]+$|^\?/.test(type.name) ? type.name !== 'float' : KNOWN_TYPES.has(type.name)) &&
  type.arguments.every(isKnown);

/** Undefined for a method with a type that only expressions have, such as BigInteger. */
export function entryOf(overload: Overload, { exportName }: ExportedClass): LibraryEntry | undefined {
  const { isStatic, isVariadic, parameters, returns, inline, name } = overload;
  const types = parameters.map((slot, at) =>
    typeOf(spell(slot) + (isVariadic && at === parameters.length - 1 ? '[]' : '')),
  );
  const result = typeOf(spell(returns));
  if (![...types, result].every(isKnown)) return undefined;
  const isSized = parameters[0]?.type === 'Sized';
  return {
    isStatic: isStatic && name !== 'new',
    parameters: types,
    isVariadic,
    returns: result,
    mayBeNull: returns.isNullable,
    check: (call, scope) => checkArguments(overload, call, scope),
    writer: isSized
      ? ({ values }, scope) => emptiness(values[0]!, name.includes('Not'), scope)
      : (inline ?? ((call, scope) => write(overload, `${runtime(exportName)}.${overload.key}`, call, scope))),
  };
}

function write(overload: Overload, callee: string, call: LibraryCall, scope: MethodContext): string {
  const { isStatic, isVariadic, parameters, returns } = overload;
  const codes = parameters.map(({ type }, at) => {
    const isRest = isVariadic && at === parameters.length - 1;
    const one = {
      ...call,
      values: [type === 'CharSequence' && !(isRest && call.rest) ? asText(call.values[at]!) : call.values[at]!],
      parameters: [call.parameters[at]!],
      rest: isRest ? call.rest : undefined,
    };
    if (type === 'Formatted') return isRest ? formatted(one, scope) : formatted({ ...one, rest: one.values }, scope);
    const isStored = !isStatic && /^(?:[TV]|Collection<T>|Map<K, V>)$/.test(type);
    const form = type === 'Text' && !isRest ? '|text' : type.includes('Text') ? '|texts' : isStored ? '|item' : '';
    return fill(`${isRest ? '...' : ''}$1${form}`, one, scope).slice(1, -1);
  });
  const ordered = [...parameters, returns].some(({ type }) => /\bC\b/.test(type));
  const order = ordered && naturalOrder(scope.types.element((isStatic ? call.values[0]! : call.self).type)!, scope);
  const code = `${callee}(${[!isStatic && call.self.code, ...codes, order].filter(Boolean).join(', ')})`;
  // Nothing else tells the compiler what a new map holds, or that strings are an enum's.
  const item = scope.types.element(call.returns);
  return isStatic && (returns.type.startsWith('Map<') || (item && scope.types.kind(item) === 'enum'))
    ? `(${code} as ${scope.text(call.returns)})`
    : code;
}

/** A CharSequence has no type of its own in TypeScript. The method takes its text as it runs. */
function asText(value: Value): Value {
  if (lastName(value.type.name) !== 'CharSequence') return value;
  return { ...value, code: `(${value.code} as string${'[]'.repeat(value.type.dimensions)})` };
}

/** Refuses what the run time, which sees only values, would answer otherwise than Java. */
function checkArguments({ isStatic, parameters, owner }: Overload, call: LibraryCall, scope: MethodContext): void {
  const { types } = scope;
  const holder = isStatic ? call.values[0]! : call.self;
  const itemOf = ({ type }: Value): Value => ({
    code: '',
    type: types.element(type) ?? types.as(type, 'Map')?.arguments[1] ?? OBJECT,
  });
  for (const [at, { type }] of parameters.entries()) {
    const value = call.values[at]!;
    if (type === 'Sized' && scope.kind(value) === 'optional' && owner === 'ObjectUtil')
      throw new Unsupported('whether an Optional is empty to Hutool');
    if (type === 'Key' || (type === 'K' && !isStatic)) checkKey(holder.type, value, scope);
    else if (type === 'K' && scope.kind(value) !== scope.kind(holder)) throw new Unsupported('keys of several types');
    else if (type === 'Item' && parameters[0]!.type === 'Item' && isStatic) areEqual(holder, value, scope);
    else if (type.includes('Item')) areEqual(itemOf(holder), type === 'Item' ? value : itemOf(value), scope);
  }
}

/** Keys are text here, so the Integer 1 would find the Long 1 or the text "1", which in Java it never does. */
export function checkKey(map: Type, key: Value, scope: MethodContext): void {
  const type = scope.types.as(map, 'Map')!.arguments[0] ?? OBJECT;
  const fits =
    scope.types.kind(type) === 'object'
      ? /^(object|string)$/.test(scope.kind(key))
      : scope.kind(key) === 'object' || boxed(key.type).name === type.name;
  if (!fits)
    throw new Unsupported(`${shortName(key.type)} as the key of a map whose keys are of type ${shortName(type)}`);
}
