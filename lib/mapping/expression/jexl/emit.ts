import { binaryOperation } from '../binary';
import { literalValue } from '../literal-value';
import { pathOf, type Evaluator } from '../expression-context';
import type { StaticClasses } from '../statics/classes';
import { ordersItems } from '../statics/static-class';
import { skipsNull, type OgnlNode, type Step } from '../syntax/tree';
import { toProgram, type FunctionName, type JexlNode, type LazyOperator } from './engine';
import { JexlFrame } from './frame';
import { Lambda } from './functions';

const FRAME: JexlNode = { type: 'Identifier', value: 'frame' };
const ROOT: JexlNode = { type: 'Identifier', value: 'root' };
const CURRENT: JexlNode = { type: 'Identifier', value: 'current' };
const HELD: JexlNode = { type: 'Identifier', value: 'held' };

/** Evaluates any OGNL tree through jexl. It is used for the rare forms that `closureOf` declines, such as projections. */
export function evaluateWithJexl(node: OgnlNode, classes: StaticClasses): Evaluator {
  const program = toProgram(new Emitter(classes).emit(node, CURRENT));
  return (scope) => program(new JexlFrame(scope));
}

function constant(value: unknown): JexlNode {
  return { type: 'Literal', value };
}

function call(name: FunctionName, { position }: OgnlNode | Step, ...args: JexlNode[]): JexlNode {
  return { type: 'FunctionCall', pool: 'functions', name, args: [constant(position), ...args] };
}

function choose(test: JexlNode, consequent: JexlNode, alternate: JexlNode): JexlNode {
  return { type: 'ConditionalExpression', test, consequent, alternate };
}

/** These operators are associative, so a long run of them can be a shallow tree. */
function balanced(operator: LazyOperator, operands: readonly JexlNode[]): JexlNode {
  if (operands.length === 1) return operands[0]!;
  const half = operands.length >> 1;
  const [left, right] = [balanced(operator, operands.slice(0, half)), balanced(operator, operands.slice(half))];
  return { type: 'BinaryExpression', operator, left, right };
}

/** Writes jexl's syntax tree. `self` is what bare names read: in OGNL, arguments and indexes read the root. */
class Emitter {
  constructor(private readonly classes: StaticClasses) {}

  emit(node: OgnlNode, self: JexlNode): JexlNode {
    const emit = (child: OgnlNode): JexlNode => this.emit(child, self);
    switch (node.kind) {
      case 'literal':
        return constant(literalValue(node));
      case 'name':
        return call('property', node, self, constant(node.name), FRAME);
      case 'variable':
        return call('variable', node, FRAME, constant(node.name));
      case 'this':
        return self;
      case 'root':
        return ROOT;
      case 'chain': {
        const [value, path] = [this.#chain(emit(node.head), node.steps), pathOf(node)];
        return path === undefined ? value : call('path', node, value, self, constant(path), FRAME);
      }
      case 'unary':
        return call(`unary ${node.operator}`, node, this.#operand(node.operand, self, node));
      case 'binary': {
        // A list's items lose their boxes, but `1 in {'1'}` must still see a char.
        const items = node.operator.endsWith('in') && node.right.kind === 'list' ? node.right.items : undefined;
        const right: JexlNode = items
          ? { type: 'ArrayLiteral', value: items.map((item) => this.#operand(item, self)) }
          : emit(node.right);
        return call('binary', node, constant(binaryOperation(node)), emit(node.left), right, FRAME);
      }
      case 'and':
      case 'or': {
        const tested = node.operands.slice(0, -1).map((each) => call('testable', node, emit(each), FRAME));
        return balanced(node.kind, [...tested, emit(node.operands.at(-1)!)]);
      }
      case 'sequence':
        return balanced(node.kind, node.operands.map(emit));
      case 'conditional':
        return choose(call('truth', node, emit(node.test), FRAME), emit(node.ifTrue), emit(node.ifFalse));
      case 'assign': {
        // The value is worked out first, and waits in a variable that no expression can spell.
        const name = constant(`=${node.position}`);
        const value = call('variable', node, FRAME, name);
        const keep = call('setVariable', node, FRAME, name, emit(node.value));
        return balanced('sequence', [keep, this.#store(node.target, value, self), value]);
      }
      case 'instanceof':
        return call('invoke', node, constant(this.classes.typeTest(node.className)), this.#operand(node.operand, self));
      case 'list':
        return call('list', node, ...node.items.map(emit));
      case 'map':
        return call(
          'map',
          node,
          ...node.entries.map((entry): JexlNode => ({ type: 'ArrayLiteral', value: entry.map(emit) })),
        );
      case 'static': {
        const method = this.classes.static(node);
        const open = ordersItems(method) ? 'operandWithItems' : 'operand';
        const args = (node.args ?? []).map((arg) => call(open, node, this.emit(arg, ROOT), FRAME));
        return call('invoke', node, constant(method), ...args);
      }
      case 'new': {
        const construct = this.classes.construct(node.className, node.args.length);
        return call('invoke', node, constant(construct), ...this.#arguments(node.args, node));
      }
      case 'newArray':
        return call('newArray', node, constant(node.className), this.#operand(node.length, ROOT));
      case 'lambda':
        return constant(new Lambda(toProgram(this.emit(node.body, CURRENT))));
    }
  }

  #arguments(args: readonly OgnlNode[], user: OgnlNode | Step): JexlNode[] {
    return args.map((arg) => this.#operand(arg, ROOT, user));
  }

  /** A value that is not of its declared type is reported at `user`. */
  #operand(node: OgnlNode, self: JexlNode, user: OgnlNode | Step = node): JexlNode {
    return call('operand', user, this.emit(node, self), FRAME);
  }

  #chain(target: JexlNode, [step, ...rest]: readonly Step[]): JexlNode {
    if (!step) return target;
    if (!skipsNull(step)) return this.#chain(this.#step(target, step), rest);
    return choose(call('hold', step, FRAME, target), this.#chain(this.#step(HELD, step), rest), constant(null));
  }

  #step(target: JexlNode, step: Step): JexlNode {
    const program = (body: OgnlNode): JexlNode => constant(toProgram(this.emit(body, CURRENT)));
    switch (step.kind) {
      case 'property':
        return call('property', step, target, constant(step.name), FRAME);
      case 'index':
        return call('index', step, target, this.#operand(step.index, ROOT, step), FRAME);
      case 'subscript':
        return call('subscript', step, target, constant(step.which));
      case 'call':
        return call('call', step, target, FRAME, constant(step.name), ...this.#arguments(step.args, step));
      case 'project':
      case 'within':
        return call(step.kind, step, target, FRAME, program(step.body));
      case 'select':
        return call('select', step, target, FRAME, constant(step.which), program(step.body));
      case 'apply':
        return call('apply', step, target, this.emit(step.argument, CURRENT), FRAME);
    }
  }

  #store(target: OgnlNode, value: JexlNode, self: JexlNode): JexlNode {
    const store = (inner: OgnlNode): JexlNode => this.#store(inner, value, self);
    switch (target.kind) {
      case 'name':
        return call('setMember', target, self, constant(target.name), value);
      case 'variable':
        return call('setVariable', target, FRAME, constant(target.name), value);
      case 'conditional':
        return choose(
          call('truth', target, this.emit(target.test, self), FRAME),
          store(target.ifTrue),
          store(target.ifFalse),
        );
      case 'and':
      case 'or':
      case 'sequence': {
        // `a != null and a = 1`, a common slip, assigns to the last operand if it is reached.
        const before = target.operands.slice(0, -1).map((operand) => this.emit(operand, self));
        return balanced(target.kind, [...before, store(target.operands.at(-1)!)]);
      }
      case 'chain': {
        const last = target.steps.at(-1)!;
        if (last.kind !== 'property' && last.kind !== 'index') break;
        const owner = this.#chain(this.emit(target.head, self), target.steps.slice(0, -1));
        const key = last.kind === 'index' ? this.#operand(last.index, ROOT) : constant(last.name);
        return call('setMember', last, owner, key, value);
      }
    }
    return call('unassignable', target);
  }
}
