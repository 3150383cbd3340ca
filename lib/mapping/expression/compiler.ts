import { Memo } from '../../base/support/memo';
import { toText } from '../../jvm/values/text';
import { closureOf } from './closures';
import type { Evaluator, ExpressionContext } from './expression-context';
import { explain } from './fault';
import { evaluateWithJexl } from './jexl/emit';
import { passesTest } from './operators';
import { markPresenceTests } from './presence';
import { StaticClasses, staticReference, type ClassContext, type Statics } from './statics/classes';
import { parseOgnl } from './syntax/parser';
import { childrenOf, type OgnlNode } from './syntax/tree';
import { operand, operandWithItems, settle } from './typed';

export interface Expression {
  readonly text: string;
  /** A plain JavaScript value, inside a `Typed` where its Java type is known. Never `undefined`. */
  readonly evaluate: (scope: ExpressionContext) => unknown;
  /** Whether an `<if>` with this test holds. */
  readonly test: (scope: ExpressionContext) => boolean;
  /** What `${}` pastes: nothing for null, else Java's `String.valueOf`. */
  readonly evaluateText: (scope: ExpressionContext) => string;
  /** The `@a.B@c` references that nothing stands in for. Evaluating one throws. */
  readonly missingStatics: readonly string[];
}

export class ExpressionCompiler {
  readonly #classes: StaticClasses;
  readonly #compiled = new Memo<Expression>();

  constructor(statics: Statics, context?: ClassContext) {
    this.#classes = new StaticClasses(statics, context);
  }

  /** Throws an ExpressionError for bad syntax, and a LimitError past the limits. */
  compile(text: string): Expression {
    return this.#compiled.get(text) ?? this.#compiled.set(text, this.#build(text), 1000 + 40 * text.length);
  }

  #build(text: string): Expression {
    const tree = markPresenceTests(parseOgnl(text));
    try {
      const evaluator = closureOf(tree, this.#classes) ?? evaluateWithJexl(tree, this.#classes);
      return toExpression(text, evaluator, [...new Set(this.#missingStatics(tree))]);
    } catch (error) {
      throw explain(error, 'read', text);
    }
  }

  #missingStatics(node: OgnlNode): string[] {
    const inside = childrenOf(node).flatMap((child) => this.#missingStatics(child));
    return node.kind === 'static' && !this.#classes.findStatic(node) ? [staticReference(node), ...inside] : inside;
  }
}

function toExpression(text: string, evaluator: Evaluator, missingStatics: readonly string[]): Expression {
  return {
    text,
    missingStatics,
    evaluate(scope) {
      try {
        return settle(evaluator(scope));
      } catch (error) {
        throw explain(error, 'evaluate', text);
      }
    },
    test(scope) {
      try {
        const value = evaluator(scope);
        return typeof value === 'boolean' ? value : passesTest(operand(value, scope.timeZone));
      } catch (error) {
        throw explain(error, 'evaluate', text);
      }
    },
    evaluateText(scope) {
      try {
        return toText(operandWithItems(evaluator(scope), scope.timeZone) ?? '');
      } catch (error) {
        throw explain(error, 'evaluate', text);
      }
    },
  };
}
