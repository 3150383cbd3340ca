import { shortestFloat } from '../../jvm/types/decimal-text';
import { binary, choice, convert, unary } from './arithmetic';
import type { Classes } from './classes';
import { libraryConstant } from './library-constants';
import { plainValue, typedLiteral, type Typed } from './literals';
import { lastName, dottedName, type Node } from './syntax';
import { holdersOf, variableOf, type Context } from './variables';

export type Constant = string | number | boolean;

const UNBOXED: Readonly<Record<string, string>> = { Integer: 'int', Character: 'char', String: 'String' };

/**
 * Works out a constant expression as Java does, with the final fields and the unchanged variables that it names.
 * Anything else gives `undefined`, and so does a long that a JavaScript number can't hold.
 */
export function evaluate(node: Node | undefined, context: Context, classes: Classes): Constant | undefined {
  const typed = node && typedValue(node, context, classes, []);
  if (!typed || (typed.type === 'long' && !Number.isSafeInteger(Number(typed.value)))) return undefined;
  return typed.type === 'float' ? shortestFloat(typed.value) : plainValue(typed);
}

function typedValue(node: Node, context: Context, classes: Classes, visiting: readonly Node[]): Typed | undefined {
  const of = (inner: Node): Typed | undefined => typedValue(inner, context, classes, visiting);
  switch (node.kind) {
    case 'literal': {
      const literal = typedLiteral(node.token);
      return literal && convert(literal, literal.type);
    }
    case 'unary': {
      const operand = of(node.operand);
      return operand && unary(node.operator, operand);
    }
    case 'binary': {
      const left = of(node.left);
      const right = left && of(node.right);
      return right && binary(node.operator, left, right);
    }
    case 'conditional': {
      const [test, then, otherwise] = [node.test, node.then, node.otherwise].map(of);
      return test && then && otherwise && (test.value ? choice(then, otherwise) : choice(otherwise, then));
    }
    case 'cast':
      return convertTo(of(node.operand), node.type.name);
    case 'name':
    case 'field': {
      const variable = variableOf(node, context, classes);
      if (!variable) return ofLibrary(node, context, classes);
      const { value, type } = variable;
      if (!value || visiting.includes(value)) return undefined;
      const typed = typedValue(value, variable.context, classes, [...visiting, value]);
      return type ? convertTo(typed, type.name) : typed;
    }
    default:
      return undefined;
  }
}

function convertTo(typed: Typed | undefined, written: string): Typed | undefined {
  const name = lastName(written);
  if (/^(Object|CharSequence|Serializable|Number)$/.test(name)) return typed;
  return typed && convert(typed, Object.hasOwn(UNBOXED, name) ? UNBOXED[name]! : name.toLowerCase());
}

function ofLibrary(node: Node, { owner }: Context, classes: Classes): Typed | undefined {
  const name = dottedName(node);
  const holders = name === undefined ? [] : holdersOf(name, owner, classes);
  return holders.map((holder) => libraryConstant(holder, lastName(name!))).find(Boolean);
}
