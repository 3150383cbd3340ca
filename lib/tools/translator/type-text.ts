import { arrayOf, orNull, typeScriptType } from '../codegen';
import { lastName } from '../java-reader/syntax';
import { OBJECT, spell, type Type } from '../java-reader/types';
import { mark, PLUS, runtimeType } from './code';
import { functionShape } from './known-types';
import type { Types } from './types';

/**
 * What goes `in` to translated code is typed widely: a long may be a bigint, and a collection a Set. What comes `out`
 * has the types of the models.
 */
export type Side = 'in' | 'out';

const NAMED: Readonly<Record<string, [name: string, from: string]>> = {
  ...Object.fromEntries(
    [
      'StringBuilder',
      'StringJoiner',
      'Pattern',
      'Matcher',
      'SimpleDateFormat',
      'Calendar',
      'Duration',
      'YearMonth',
      'Period',
      'DecimalFormat',
    ].map((name) => [name, [name, 'batisjs/java']]),
  ),
  Iterator: ['CollectionIterator', 'batisjs/java'],
  StringBuffer: ['StringBuilder', 'batisjs/java'],
  SQL: ['SQL', 'batisjs'],
  RowBounds: ['RowBounds', 'batisjs'],
  IPage: ['Page', PLUS],
  AbstractWrapper: ['Wrapper', PLUS],
  BaseMapper: ['EntityMapper', PLUS],
};

/** The class that stands for one of a library's, as a value or as a type. */
export function libraryClass(type: Type, use: 'value' | 'type'): string {
  const name = lastName(type.name);
  return name === 'Exception' ? 'Error' : mark(use, ...(NAMED[name] ?? [name, PLUS]));
}

/** The TypeScript for a Java type, without null. */
export function typeText(type: Type, side: Side, types: Types): string {
  const text = (each: Type = OBJECT, inner = side): string => typeText(each, inner, types);
  const [first, second] = type.arguments;
  const generic = (name: string, given = type.arguments): string =>
    given.length > 0 ? `${name}<${given.map((each) => text(each, 'out')).join(', ')}>` : name;
  if (spell(type) === 'byte[]') return 'Buffer';
  if (type.dimensions > 0) return arrayOf(text(types.element(type)));
  if (type.name === 'void') return 'void';
  if (type.bound) return type.name.startsWith('?') ? 'unknown' : type.name;
  const kind = types.kind(type);
  const own = types.classOf(type);
  if (own) {
    const given = own.syntax.typeParameters.map((_, i) => type.arguments[i] ?? OBJECT);
    if (kind === 'other') return 'unknown';
    return generic(mark(kind === 'wrapper' || kind === 'mapper' ? 'instance' : 'model', own.binaryName), given);
  }
  switch (kind) {
    case 'long':
      return side === 'in' ? '(number | bigint)' : 'number';
    case 'collection':
      return side === 'in' ? `${runtimeType('Collection')}<${text(first)}>` : arrayOf(text(first));
    case 'list':
    case 'stream':
      return arrayOf(text(types.element(type)));
    case 'set':
      return `Set<${text(first)}>`;
    case 'map':
      return `Record<string, ${text(second)}>`;
    case 'entry':
      return `[${text(first)}, ${text(second)}]`;
    case 'optional':
      return orNull(text(types.as(type, 'Optional')!.arguments[0]));
    case 'property':
      return `${mark('type', 'ColumnOf', PLUS)}<${text(first)}>`;
    case 'class':
      return `${runtimeType('ClassOf')}<${text(first, 'out')}>`;
    case 'function': {
      const { parameters, returns } = functionShape(type);
      const list = parameters.map((each, i) => `${parameters.length > 1 ? 'ab'[i] : 'value'}: ${text(each, 'in')}`);
      return `((${list.join(', ')}) => ${returns.name === 'void' ? 'unknown' : text(returns, 'in')})`;
    }
    case 'wrapper':
    case 'mapper':
      return generic(libraryClass(type, 'type'), [first ?? OBJECT]);
    case 'instance':
      if (type.name === 'java.util.Iterator') return `${libraryClass(type, 'type')}<${text(first, 'in')}>`;
      return generic(libraryClass(type, 'type'));
    case 'string':
    case 'constant':
      return 'string';
    default:
      return typeScriptType(type.name);
  }
}
