import { Unsupported } from '../../java-reader/body/tokens';
import type { NodeOf } from '../../java-reader/syntax';
import { named, spell, type Type } from '../../java-reader/types';
import { sure, type Value } from '../code';
import { supply } from '../convert';
import { isUnknown, STRING, typeOf } from '../known-types';
import type { MethodContext } from '../method-context';

// JSON is translated only for a type handler, which reads and writes it by the Java type of the property.

export const JSON_CLASSES =
  /^(com\.fasterxml\.jackson\.databind\.(ObjectMapper|json\.JsonMapper)|com\.google\.gson\.Gson|com\.alibaba\.fastjson2?\.JSON(Object|Array)?|cn\.hutool\.json\.JSONUtil)$/;

/** The types by which a library is told what to read. */
export const JSON_TYPE = /^com\.fasterxml\.jackson\.databind\.(JavaType|type\.\w+Type)$|^java\.lang\.reflect\.Type$/;

const READS = /^(readValue|fromJson|parseObject|parseArray|toBean|toList)$/;
const WRITES = /^(writeValueAs(String|Bytes)|toJson|toJSON(String|Bytes)|toJsonStr)$/;

/** A handler that stores something else than its own value, such as the ids of its beans, is not a JSON handler. */
export function checkHandled(given: readonly Type[], scope: MethodContext): void {
  const { handled, types } = scope;
  if (!handled) return;
  const textOf = (type: Type): string => `${scope.text(types.element(type) ?? type)} ${!types.element(type)}`;
  const isOpen = (type: Type): boolean => /\bunknown\b/.test(textOf(type)) || isUnknown(type) || !!type.bound;
  const other = given.find(
    (type) =>
      /^(bean|map|list|set|collection|array)$/.test(types.kind(type)) &&
      ![type, handled].some(isOpen) &&
      textOf(type) !== textOf(handled),
  );
  if (other) throw new Unsupported(`JSON of ${spell(other)} in a handler of ${spell(handled)}`);
}

/** A call of Jackson, Gson, fastjson or Hutool that reads or writes JSON. Nothing, for any other call. */
export function jsonCall(
  owner: Type,
  { name, arguments: given }: NodeOf<'call'>,
  scope: MethodContext,
  expected: Type | undefined,
): Value | undefined {
  if (!JSON_CLASSES.test(owner.name) || !(READS.test(name) || WRITES.test(name))) return undefined;
  const isJackson = owner.name.startsWith('com.fasterxml');
  if (given.length > (READS.test(name) ? 2 : 1)) throw new Unsupported(`${name} with features of its own`);
  const value = scope.value(given[0]!);
  const json = supply('json', scope);
  if (WRITES.test(name)) {
    checkHandled([value.type], scope);
    const code = `${json}.stringify(${value.code}${isJackson ? '' : ', { nulls: false }'})`;
    return name.endsWith('Bytes') ? sure(`Buffer.from(${code})`, typeOf('byte[]')) : sure(code, STRING);
  }
  const isBytes = value.type.name === 'byte';
  if (scope.kind(value) !== 'string' && !isBytes) throw new Unsupported(`${name} of something that is not text`);
  const written = given[1]?.kind === 'class' ? scope.type(given[1].type) : undefined;
  const type =
    expected && !isUnknown(expected)
      ? expected
      : written && /Array|List/.test(name)
        ? named('java.util.List', written)
        : written;
  if (!type) throw new Unsupported(`${name}, whose result has no known type`);
  checkHandled([type], scope);
  return {
    code: `${json}.parse<${scope.text(type)}>(${value.code}${isBytes ? '?.toString()' : ''})`,
    type,
    absent: 'null',
  };
}
