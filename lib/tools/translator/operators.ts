import { stringLiteral } from '../codegen';
import { unary as foldUnary } from '../java-reader/arithmetic';
import { Unsupported } from '../java-reader/body/tokens';
import { isNull } from '../java-reader/idioms';
import { plainValue, typedLiteral, type Typed } from '../java-reader/literals';
import type { Node, NodeOf } from '../java-reader/syntax';
import { isPrimitive, named, type Type } from '../java-reader/types';
import { isPath, mark, runtime, sure, type Value } from './code';
import { condition, convert, shortName, stringValue, textOf, unbox } from './convert';
import { BOOLEAN, boxed, DOUBLE, FLOAT, INT, LONG, NULL, STRING, unboxed } from './known-types';
import type { MethodContext } from './method-context';
import { libraryClass } from './type-text';

const LITERAL_TYPES: Readonly<Record<string, Type>> = {
  boolean: BOOLEAN,
  int: INT,
  long: LONG,
  double: DOUBLE,
  String: STRING,
};

export function literal(token: string): Value {
  if (token === 'null') return { code: 'null', type: NULL, absent: 'null', needsType: true };
  return constantValue(typedLiteral(token)!);
}

function constantValue(typed: Typed): Value {
  const constant = plainValue(typed);
  const type = LITERAL_TYPES[typed.type] ?? named(typed.type);
  if (typeof constant === 'string') return { ...stringValue(constant), type };
  const wrap = (code: string): string => (code.startsWith('-') ? `(${code})` : code);
  if (typed.type === 'long' && !Number.isSafeInteger(constant))
    return { ...sure(wrap(`${typed.value}n`), type), isWide: true };
  return { ...sure(wrap(String(constant)), type), constant };
}

/** The code of what is not null wherever a condition comes out this way. */
export function factsOf(node: Node, outcome: boolean, scope: MethodContext): string[] {
  if (node.kind === 'unary' && node.operator === '!') return factsOf(node.operand, !outcome, scope);
  if (node.kind !== 'binary') return [];
  const { operator, left, right } = node;
  if (operator === (outcome ? '&&' : '||')) {
    const first = factsOf(left, outcome, scope);
    return [...first, ...factsOf(right, outcome, scope.knowing(first))];
  }
  if (operator !== (outcome ? '!=' : '==') || !(isNull(left) || isNull(right))) return [];
  const { code } = scope.value(isNull(left) ? right : left);
  const mayChange = scope.assigned.has(/^[^.!]*/.exec(code)![0]) || (code.includes('.') && scope.setsProperties);
  return isPath(code) && !mayChange ? [code.replaceAll('!', '')] : [];
}

export function unary({ operator, operand }: NodeOf<'unary'>, scope: MethodContext): Value {
  const given = unbox(scope.value(operand));
  if (operator === '!') return sure(`(!${given.code})`, BOOLEAN);
  const type = promoted([given], scope);
  const value = convert(given, type);
  if (operator === '+') return value;
  if (operator === '~') return sure(type === INT ? `(~${value.code})` : `${runtime('long')}.not(${value.code})`, type);
  if (type === DOUBLE || type === FLOAT) return sure(`(-${value.code})`, type);
  const written = operand.kind === 'literal' && typedLiteral(operand.token);
  if (written) return constantValue(foldUnary('-', written)!);
  return sure(type === INT ? `(-${value.code} | 0)` : `${runtime('long')}.negate(${value.code})`, type);
}

const isFloat = ({ type }: Value): boolean => type.name === 'float' && type.dimensions === 0;

/** A float that was only passed on may have more digits than Java's. */
const operandOf = (value: Value, type: Type): string =>
  convert(isFloat(value) ? convert(value, DOUBLE) : value, type).code;

/** The type that Java does arithmetic in. */
export function promoted(values: readonly Value[], scope: MethodContext): Type {
  const kinds = values.map((each) => scope.kind(each));
  const other = values.find((_, i) => !/^(char|int|long|double)$/.test(kinds[i]!) && !isFloat(values[i]!));
  if (other) throw new Unsupported(`arithmetic on ${shortName(other.type)}`);
  return kinds.includes('double') ? DOUBLE : values.some(isFloat) ? FLOAT : kinds.includes('long') ? LONG : INT;
}

export function binary({ operator, left, right }: NodeOf<'binary'>, scope: MethodContext): Value {
  const a = scope.value(left);
  if (operator === '&&' || operator === '||') {
    const b = scope.knowing(factsOf(left, operator === '&&', scope)).value(right);
    return sure(`(${condition(a)} ${operator} ${condition(b)})`, BOOLEAN);
  }
  const b = scope.value(right);
  if (operator === '+' && [a, b].some(({ type }) => type.name === STRING.name && type.dimensions === 0))
    return concatenation([a, b], scope);
  if (operator === '==' || operator === '!=') return sure(identity(a, b, operator, scope), BOOLEAN);
  const isComparison = /^[<>]=?$/.test(operator);
  if (isComparison && scope.kind(a) === 'char' && scope.kind(b) === 'char')
    return sure(`(${unbox(a).code} ${operator} ${unbox(b).code})`, BOOLEAN);
  if (scope.kind(a) === 'boolean' && /^[&|^]$/.test(operator)) {
    const [x, y] = [condition(a), condition(b)];
    return sure(
      operator === '^' ? `(${x} !== ${y})` : `[${x}, ${y}].${operator === '&' ? 'every' : 'some'}(Boolean)`,
      BOOLEAN,
    );
  }
  // A shift has the type of its left side alone.
  const isShift = /^(<<|>>>?)$/.test(operator);
  const type = promoted(isShift ? [a] : [a, b], scope);
  const [x, y] = [operandOf(a, type), isShift ? castTo(b, type, scope).code : operandOf(b, type)];
  if (isComparison) return sure(`(${x} ${operator} ${y})`, BOOLEAN);
  return sure(arithmetic(operator, x, y, type), type);
}

const OPERATIONS: Readonly<Record<string, string>> = {
  '+': 'add',
  '-': 'subtract',
  '*': 'multiply',
  '/': 'divide',
  '%': 'remainder',
  '&': 'and',
  '|': 'or',
  '^': 'xor',
  '<<': 'shiftLeft',
  '>>': 'shiftRight',
  '>>>': 'shiftRightUnsigned',
};

function arithmetic(operator: string, x: string, y: string, type: Type): string {
  const name = OPERATIONS[operator];
  if (type === DOUBLE) return `(${x} ${operator} ${y})`;
  if (type === FLOAT) return `Math.fround(${x} ${operator} ${y})`;
  if (type === LONG) return `${runtime('long')}.${name}(${x}, ${y})`;
  if (operator === '*') return `Math.imul(${x}, ${y})`;
  if (operator === '/' || operator === '%') return `${runtime(name!)}(${x}, ${y})`;
  return /^(\+|-|>>>)$/.test(operator) ? `((${x} ${operator} ${y}) | 0)` : `(${x} ${operator} ${y})`;
}

/** The texts of values, one after another. */
export function concatenation(values: readonly Value[], scope: MethodContext): Value {
  const texts = values.map((each) => textOf(each, scope));
  const isLiteral = ({ code, constant }: Value): boolean => constant !== undefined && code.startsWith("'");
  const constant = texts.every((each) => each.constant !== undefined)
    ? texts.map((each) => each.constant).join('')
    : undefined;
  if (texts.every(isLiteral)) return stringValue(constant!);
  const escaped = (text: string): string =>
    stringLiteral(text)
      .slice(1, -1)
      .replace(/\\.|`|\$(?=\{|$)/g, (match) => (match === "\\'" ? "'" : match.length > 1 ? match : `\\${match}`));
  const template = texts
    .map((each) => each.template ?? (isLiteral(each) ? escaped(String(each.constant)) : `\${${each.code}}`))
    .join('');
  return { ...sure(`\`${template}\``, STRING), template, constant };
}

function identity(a: Value, b: Value, operator: string, scope: MethodContext): string {
  const [value, other] = a.type === NULL ? [b, a] : [a, b];
  if (other.type === NULL) return `(${value.stored ?? value.code} ${operator} null)`;
  const kind = scope.kind(a);
  if (isPrimitive(a.type) || isPrimitive(b.type)) {
    const type = /^(boolean|char)$/.test(kind) && kind === scope.kind(b) ? unboxed(a.type) : promoted([a, b], scope);
    // Only the loose form finds a bigint equal to a number.
    return `(${operandOf(a, type)} ${operator}${type === LONG ? '' : '='} ${operandOf(b, type)})`;
  }
  if (!/^(enum|constant|boolean|bean|list|set|map|wrapper)$/.test(kind))
    throw new Unsupported(`${operator} between two ${shortName(a.type)} objects, which compares their identity`);
  return `(${a.code} ${operator}${a.isSure || b.isSure ? '=' : ''} ${b.code})`;
}

export function cast({ type: syntax, operand }: NodeOf<'cast'>, scope: MethodContext): Value {
  const to = scope.type(syntax);
  return castTo(scope.value(operand, to), to, scope);
}

export function castTo(value: Value, to: Type, scope: MethodContext): Value {
  const { types } = scope;
  const [from, kind] = [scope.kind(value), types.kind(to)];
  if (isPrimitive(to)) return from === 'object' ? unbox(castTo(value, boxed(to), scope)) : narrow(unbox(value), to);
  if (value.holds && !types.isAssignable(value.holds, to))
    throw new Unsupported(`a cast of ${shortName(value.holds)} to ${shortName(to)}`);
  // A wrapper's methods give their own class here.
  if (kind === 'wrapper' && types.isAssignable(value.type, to)) return value;
  if (value.type === NULL || scope.text(value.type) === scope.text(to) || (kind === 'object' && !to.bound))
    return { ...value, type: to };
  const checked = (code: string): Value => ({ code, type: to, absent: 'null' });
  if (!to.bound && /^(int|long|double)$/.test(kind)) return checked(`${runtime('cast')}(${value.code}, 'number')`);
  if (kind === 'string' || kind === 'boolean') return checked(`${runtime('cast')}(${value.code}, '${kind}')`);
  if (kind === 'decimal') return checked(`${runtime('mapOptional')}(${value.code}, ${runtime('decimal')}.of)`);
  if (/^(day|time|char|other)$/.test(kind)) throw new Unsupported(`a cast to ${shortName(to)}`);
  const isDirect = scope.text(value.type) === 'unknown' || (!to.bound && /^(wrapper|bean)$/.test(kind));
  const source = kind === 'list' && from === 'object' ? `${runtime('castToList')}(${value.code})` : value.code;
  const code = `(${source} as ${isDirect ? '' : 'unknown as '}${scope.text(to)})`;
  return { code, type: to, isSure: value.isSure };
}

function narrow(value: Value, to: Type): Value {
  const change = `${value.type.name} ${to.name}`;
  if (change === 'long int') return sure(`${runtime('int')}.of(${value.code})`, to);
  if (/^(double|float) (int|long)$/.test(change))
    return sure(`${runtime(to.name)}.ofDouble(${convert(value, DOUBLE).code})`, to);
  if (change === 'long char') return narrow(narrow(value, INT), to);
  if (change === 'int char') return sure(`String.fromCharCode(${value.code})`, to);
  const isSmall =
    typeof value.constant === 'number' && Number.isInteger(value.constant) && Math.abs(value.constant) < 128;
  const unused = { byte: 24, short: 16 }[to.name];
  if (unused && value.type.name !== to.name && !isSmall)
    return sure(`((${narrow(value, INT).code} << ${unused}) >> ${unused})`, to);
  return convert(value, to);
}

export function instanceOf({ operand, type: syntax, name }: NodeOf<'instanceof'>, scope: MethodContext): Value {
  const [value, type] = [scope.value(operand), scope.type(syntax)];
  const kind = scope.types.kind(type);
  const own = scope.types.classOf(type);
  // A string here may be an enum, a decimal or a date in Java, and a number an Integer or a Long.
  if (kind !== 'wrapper' && kind !== 'boolean') throw new Unsupported(`instanceof ${shortName(type)}`);
  if (/\.(Abstract)?Wrapper$/.test(type.name)) throw new Unsupported(`instanceof ${shortName(type)}`);
  if (name !== undefined) throw new Unsupported('a pattern variable');
  if (kind === 'boolean') return sure(`(typeof ${value.code} === 'boolean')`, BOOLEAN);
  return sure(
    `(${value.code} instanceof ${own ? mark('class', own.binaryName) : libraryClass(type, 'value')})`,
    BOOLEAN,
  );
}

export function conditional(
  { test, then, otherwise }: NodeOf<'conditional'>,
  scope: MethodContext,
  expected?: Type,
): Value {
  const code = condition(scope.value(test));
  const a = scope.knowing(factsOf(test, true, scope)).value(then, expected);
  const b = scope.knowing(factsOf(test, false, scope)).value(otherwise, expected);
  return choice([a, b], ([x, y]) => `(${code} ? ${x} : ${y})`, scope);
}

/** One of several values. As in Java, numbers are unboxed unless all are of one class. */
export function choice(given: readonly Value[], write: (codes: string[]) => string, scope: MethodContext): Value {
  const isMixed = new Set(given.map(({ type }) => type.name)).size > 1;
  const kinds = given.map((each) => (isFloat(each) ? 'double' : scope.kind(each))).join(' ');
  if (isMixed && given.some(({ type }) => type.name === 'java.lang.Float') && /int|long|double/.test(kinds))
    throw new Unsupported('a choice between a Float and another number');
  if (/char/.test(kinds) && /int|long|double/.test(kinds))
    throw new Unsupported('a choice between a char and a number');
  const primitive = /^((int|long|double) ?)+$/.test(kinds)
    ? promoted(given, scope)
    : /^(boolean ?)+$/.test(kinds) && BOOLEAN;
  const values = isMixed && primitive ? given.map((each) => convert(each, primitive)) : given;
  const types = values.map(({ type }) => (isMixed && !primitive ? boxed(type) : type)).filter((type) => type !== NULL);
  const absences = values.map(({ absent }) => absent);
  return {
    code: write(values.map(({ code }) => code)),
    type: types.length > 0 ? types.reduce((a, b) => scope.types.common(a, b)) : NULL,
    absent: absences.includes('undefined') ? 'undefined' : absences.find(Boolean),
    isSure: values.every(({ isSure }) => isSure),
    isWide: values.some(({ isWide }) => isWide),
    needsType: values.some(({ needsType }) => needsType),
  };
}
