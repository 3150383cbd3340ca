import { stringLiteral } from '../codegen';
import { annotationOf, annotationsIn } from '../java-reader/annotations';
import { Unsupported } from '../java-reader/body/tokens';
import type { JavaClass } from '../java-reader/classes';
import { lastName } from '../java-reader/syntax';
import { isPrimitive, spell, type Type } from '../java-reader/types';
import { demanded, mark, PLUS, runtime, runtimeType, sure, type Value } from './code';
import { BOOLEAN, isUnknown, STRING, unboxed } from './known-types';
import type { Need, MethodContext, Trait } from './method-context';
import type { Side } from './type-text';

/** A type's name for a message. */
export const shortName = (type: Type): string => spell({ ...type, name: lastName(type.name), arguments: [] }, false);

export const stringValue = (text: string): Value => ({ ...sure(stringLiteral(text), STRING), constant: text });

/** Java's unboxing, which fails for null. */
export function unbox(value: Value): Value {
  if (isPrimitive(value.type)) return value;
  const type = unboxed(value.type.bound ?? value.type);
  if (!isPrimitive(type)) throw new Unsupported(`${shortName(value.type)} as a number or a condition`);
  return { ...value, code: demanded(value), type, absent: undefined, isSure: true, stored: undefined };
}

export function condition(value: Value): string {
  return convert(value, BOOLEAN).code;
}

/** Java's conversion of a value for a variable or parameter of this type. */
export function convert(value: Value, to: Type): Value {
  if (!isPrimitive(to)) return value;
  const plain = unbox(value);
  const [from, wanted] = [plain.type.name, to.name];
  if (from === 'char' && /^(int|long|double)$/.test(wanted))
    return typeof plain.constant === 'string'
      ? sure(String(plain.constant.charCodeAt(0)), to)
      : sure(`${plain.code}.charCodeAt(0)`, to);
  if (/^(byte|short|int|double) float$|^float double$/.test(`${from} ${wanted}`))
    return sure(plain.code.startsWith('Math.fround(') ? plain.code : `Math.fround(${plain.code})`, to);
  if (from === 'long' && wanted === 'float') return sure(`${runtime('long')}.toFloat(${plain.code})`, to);
  if (from !== wanted && [from, wanted].some((name) => name === 'char' || name === 'float'))
    throw new Unsupported(`the conversion of ${from} to ${wanted}`);
  const isInexact = from === 'long' && wanted === 'double' && plain.constant === undefined;
  return isInexact ? sure(`Number(${plain.code})`, to) : { ...plain, type: to };
}

/** How the TypeScript type of a variable, parameter or result is written. */
export interface Slot {
  readonly side: Side;
  /** The worst that it takes. */
  readonly takes?: Value['absent'];
}

/** The code of a value that goes into a slot, as both Java and the compiler need it. */
export function fit(given: Value, to: Type, slot: Slot, scope: MethodContext): string {
  const value = convert(given, to);
  const wanted = scope.text(to, slot.side);
  if (wanted === 'unknown') noteErased(value, scope);
  if (wanted === 'unknown')
    return slot.takes === 'null' && value.absent === 'undefined' ? `(${value.code} ?? null)` : value.code;
  const takes = slot.takes ?? (scope.types.kind(to) === 'optional' ? 'null' : undefined);
  let { code, absent } = value;
  if (slot.side === 'out' && scope.types.kind(to) === 'collection' && /^(set|collection)$/.test(scope.kind(value))) {
    if (value.isWide || scope.kind(value) === 'set') [code, absent] = [`${runtime('asList')}(${code})`, 'null'];
  }
  if (absent && !takes) code = `${code}!`;
  else if (absent === 'undefined' && takes === 'null') code = `(${code} ?? null)`;
  const isNarrowed = value.isWide && slot.side === 'out' && scope.text(value.type, 'in') !== scope.text(value.type);
  const isRaw = !value.needsType && !isUnknown(to) && hasLessKnown(value.type, to, scope);
  if (value.type.name === 'null' || !(isNarrowed || isRaw)) return code;
  return `(${code} as ${wanted}${absent && takes ? ' | null' : ''})`;
}

/** A value that becomes an Object keeps its class in Java. Here it may then pass for one of another class. */
export function noteErased(value: Value, scope: MethodContext): void {
  const [kind, { traits }] = [scope.kind(value), scope.effects];
  if (kind === 'double' || (kind === 'enum' && hasOwnText(value.type, scope))) traits.add('erasesText');
  if (/^(char|enum|decimal|day|long|double)$/.test(kind)) traits.add('erasesEquality');
  if (value.fields?.size === 0) traits.add('erasesBean');
}

const MISTAKES: readonly (readonly [Trait, Trait, string])[] = [
  ['erasesText', 'printsObject', 'the text of an Object that may be a double or an enum'],
  ['erasesEquality', 'comparesObject', 'equals of an Object whose class matters'],
  ['erasesBean', 'sizesObject', 'whether an Object that may be a bean is empty'],
];

/** Refuses a method that, with those that it calls, both hides a value's class and does something that depends on it. */
export function checkErasure({ effects: { traits } }: MethodContext): void {
  const found = MISTAKES.find(([hides, asks]) => traits.has(hides) && traits.has(asks));
  if (found) throw new Unsupported(found[2]);
}

/** A bean is never empty, though an object with no keys would seem so. */
export function emptiness(value: Value, isNegated: boolean, scope: MethodContext): string {
  const kind = scope.kind(value);
  if (kind === 'other') throw new Unsupported(`whether ${shortName(value.type)} is empty`);
  if (kind === 'object') scope.effects.traits.add('sizesObject');
  if (value.fields) return String(isNegated);
  if (!/^(string|array|list|set|collection|map|object|instance)$/.test(kind))
    return `(${value.code} ${isNegated ? '!=' : '=='} null)`;
  return `${runtime(isNegated ? 'isNotEmpty' : 'isEmpty')}(${value.code})`;
}

export const constantsOf = ({ syntax, binaryName }: JavaClass): string =>
  `([${syntax.constants.map(stringLiteral).join(', ')}] as ${mark('model', binaryName)}[])`;

/** A raw `List` goes into a `List<String>` in Java, and an `unknown[]` doesn't here. */
function hasLessKnown(from: Type, to: Type, scope: MethodContext): boolean {
  const given = scope.types.as(from, to.name);
  const isOpen = (type: Type | undefined): boolean => !type || scope.text(type) === 'unknown';
  return given !== undefined && to.arguments.some((each, i) => !isOpen(each) && isOpen(given.arguments[i]));
}

/** Whether the run time, which sees only the value, can write it as Java does. */
export function checkPrintable(type: Type, scope: MethodContext): void {
  const item = type.dimensions > 0 ? undefined : scope.types.element(type);
  if (item) return checkPrintable(item, scope);
  const kind = scope.types.kind(type);
  if (kind === 'object') scope.effects.traits.add('printsObject');
  const isPlain =
    kind === 'enum'
      ? !hasOwnText(type, scope)
      : /^(int|long|boolean|char|string|decimal|day|object)$/.test(kind) ||
        /\.(DayOfWeek|Month|YearMonth)$/.test(type.name);
  if (!isPlain) throw new Unsupported(`the text of ${shortName(type)}`);
}

function hasOwnText(type: Type, scope: MethodContext): boolean {
  const { syntax } = scope.types.classOf(type)!;
  const methods = [syntax, ...syntax.enumConstants.flatMap(({ declared }) => declared ?? [])].flatMap(
    (each) => each.methods,
  );
  return (
    annotationOf(syntax, 'ToString') !== undefined ||
    methods.some(({ name, parameters }) => name === 'toString' && parameters.length === 0)
  );
}

/** `String.valueOf`. A number's text is checked, since it is often pasted into SQL. */
export function textOf(value: Value, scope: MethodContext): Value {
  const kind = scope.kind(value);
  const by = (name: string): Value => sure(`${runtime(name)}(${value.code})`, STRING);
  if (value.type.name === 'null') return stringValue('null');
  const isLiteral = value.constant !== undefined && !value.code.includes('\u2066');
  if (isLiteral && kind !== 'double' && kind !== 'other') return stringValue(String(value.constant));
  if ((kind === 'string' || kind === 'char') && value.isSure) return { ...value, type: STRING };
  if (kind === 'int' || kind === 'long') return { ...by('digits'), constant: value.constant?.toString() };
  if (kind === 'double' || kind === 'decimal') return by(`${kind}Text`);
  if (value.type.name === 'java.time.LocalDateTime' && kind === 'instant') return by('dateTimeText');
  if (/\.(String(Builder|Buffer|Joiner)|SQL)$/.test(value.type.name))
    return sure(`String(${value.code}${value.absent ? ' ?? null' : ''})`, STRING);
  if (kind === 'enum' && hasOwnText(value.type, scope)) {
    const inner = scope.inner();
    const target = inner.hold(sure('constant', value.type));
    const { code } = inner.value({ kind: 'call', target, name: 'toString', typeArguments: [], arguments: [] });
    return sure(`${runtime('text')}(${runtime('mapOptional')}(${value.code}, (constant) => ${code}))`, STRING);
  }
  checkPrintable(value.type, scope);
  return by('text');
}

const SAME_IF_IDENTICAL = /^(int|boolean|char|string|decimal|day|enum|constant)$/;

const itemOf = ({ type }: Value, scope: MethodContext): Value => ({ code: '', type: scope.types.element(type)! });

/** `Objects.equals`. */
export function areEqual(a: Value, b: Value, scope: MethodContext): string {
  const [first, second] = [scope.kind(a), scope.kind(b)];
  for (const each of [a, b]) {
    if (!SAME_IF_IDENTICAL.test(scope.kind(each)) && !/^(long|double|instant|object|list)$/.test(scope.kind(each)))
      throw new Unsupported(`equals of ${shortName(each.type)}`);
  }
  if (first === 'list' && second === 'list') areEqual(itemOf(a, scope), itemOf(b, scope), scope);
  else if (first === 'object' || second === 'object') {
    if (a.constant !== '' && b.constant !== '' && a.type.name !== 'null' && b.type.name !== 'null')
      scope.effects.traits.add('comparesObject');
  } else if (unboxed(a.type).name !== unboxed(b.type).name)
    throw new Unsupported(`equals of ${shortName(a.type)} and ${shortName(b.type)}, which is always false in Java`);
  // To a Double, -0.0 is not 0.0, and NaN is itself.
  if (first === 'double' && second === 'double') return `${runtime('equalDoubles')}(${a.code}, ${b.code})`;
  const isIdentity = SAME_IF_IDENTICAL.test(first) && first === second && (a.isSure || b.isSure);
  if (!isIdentity) return `${runtime('equal')}(${a.code}, ${b.code})`;
  return a.constant === undefined ? `(${a.code} === ${b.code})` : `(${b.code} === ${a.code})`;
}

export const NEED_TYPES: Readonly<Record<Need, string>> = {
  dbType: 'string',
  json: runtimeType('Json'),
};

/** The code of something that Java finds in a global. A mapper knows its database, and other code is told. */
export function supply(need: Need, scope: MethodContext): string {
  if (need === 'dbType' && scope.self && scope.kind(scope.self) === 'mapper') return `${runtime('dbTypeOf')}(this)`;
  scope.effects.needs.add(need);
  return need;
}

/** A `Class` object, which is the class's shape here. */
export function classValue(type: Type, scope: MethodContext): Value {
  const own = scope.types.classOf(type);
  if (type.bound) throw new Unsupported('the class of a type variable');
  const annotations = own
    ? scope.types.line(type).flatMap((each) => (each.class ? annotationsIn(each.class.syntax) : []))
    : [];
  if (own && annotations.some(({ name }) => /^((Reverse)?AutoMappings?|PropIgnore)$/.test(lastName(name))))
    throw new Unsupported(`the class ${own.path.join('.')}, whose annotations say how it is copied`);
  const shape = own && scope.types.kind(type) === 'bean' ? mark('shape', own.binaryName) : '{}';
  const code = `(${shape} as ${runtimeType('ClassOf')}<${scope.text(type)}>)`;
  return sure(code, { name: 'java.lang.Class', arguments: [type], dimensions: 0 });
}

export const plus = (name: string): string => mark('value', name, PLUS);

export const awaited = (code: string, scope: MethodContext): string => {
  scope.effects.isAsync = true;
  return `(await ${code})`;
};
