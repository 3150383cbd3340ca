export type ComparisonOperator = '==' | '!=' | '<' | '<=' | '>' | '>=';
export type ArithmeticOperator = '+' | '-' | '*' | '/' | '%' | '&' | '|' | '^' | '<<' | '>>' | '>>>';
/** Word forms such as `neq` and `shl` are read as their symbols. */
export type BinaryOperator = ComparisonOperator | ArithmeticOperator | 'in' | 'not in';
export type UnaryOperator = '!' | '-' | '~';

export type Literal =
  | { readonly type: 'null'; readonly value: null }
  | { readonly type: 'boolean'; readonly value: boolean }
  /** A `char` is one character in single quotes. A `decimal`, as in `1.5B`, keeps its digits. */
  | { readonly type: 'string' | 'char' | 'decimal'; readonly value: string }
  | { readonly type: 'integer'; readonly value: number | bigint; readonly width?: 'long' | 'big' }
  | { readonly type: 'double'; readonly value: number; readonly isFloat?: boolean };

interface Placed {
  /** The offset in the expression's text, from 0. An operation stands at its operator. */
  readonly position: number;
}

type Nodes = readonly OgnlNode[];

/** One step of a chain: `.a`, `[i]`, `[^]`, `.f(x)`, `.{a}`, `.{? a}`, `.(a)`, or `(x)` after a lambda. */
export type Step = Placed &
  (
    | { readonly kind: 'property'; readonly name: string }
    | { readonly kind: 'index'; readonly index: OgnlNode }
    | { readonly kind: 'subscript'; readonly which: '^' | '|' | '$' | '*' }
    | { readonly kind: 'call'; readonly name: string; readonly args: Nodes }
    | { readonly kind: 'project' | 'within'; readonly body: OgnlNode }
    | { readonly kind: 'select'; readonly which: '?' | '^' | '$'; readonly body: OgnlNode }
    | { readonly kind: 'apply'; readonly argument: OgnlNode }
  );

export type OgnlNode = Placed &
  (
    | ({ readonly kind: 'literal' } & Literal)
    /** A bare name. It reads the scope; inside `.{ }` and `.( )` it reads the current item. */
    | { readonly kind: 'name'; readonly name: string }
    | { readonly kind: 'variable'; readonly name: string }
    | { readonly kind: 'this' | 'root' }
    | { readonly kind: 'chain'; readonly head: OgnlNode; readonly steps: readonly Step[] }
    | { readonly kind: 'unary'; readonly operator: UnaryOperator; readonly operand: OgnlNode }
    | { readonly kind: 'binary'; readonly operator: BinaryOperator; readonly left: OgnlNode; readonly right: OgnlNode }
    | { readonly kind: 'and' | 'or' | 'sequence'; readonly operands: Nodes }
    | { readonly kind: 'conditional'; readonly test: OgnlNode; readonly ifTrue: OgnlNode; readonly ifFalse: OgnlNode }
    | { readonly kind: 'assign'; readonly target: OgnlNode; readonly value: OgnlNode }
    | { readonly kind: 'instanceof'; readonly operand: OgnlNode; readonly className: string }
    | { readonly kind: 'list'; readonly items: Nodes }
    | { readonly kind: 'map'; readonly entries: readonly (readonly [key: OgnlNode, value: OgnlNode])[] }
    /** `args` is null for a field. */
    | { readonly kind: 'static'; readonly className: string; readonly member: string; readonly args: Nodes | null }
    | { readonly kind: 'new'; readonly className: string; readonly args: Nodes }
    | { readonly kind: 'newArray'; readonly className: string; readonly length: OgnlNode }
    | { readonly kind: 'lambda'; readonly body: OgnlNode }
  );

export type NodeOf<K extends OgnlNode['kind']> = OgnlNode & { readonly kind: K };

/** The nodes directly inside a node, in the order of the text. */
export function childrenOf(node: OgnlNode): Nodes {
  switch (node.kind) {
    case 'literal':
    case 'name':
    case 'variable':
    case 'this':
    case 'root':
      return [];
    case 'chain':
      return [node.head, ...node.steps.flatMap(childrenOfStep)];
    case 'unary':
    case 'instanceof':
      return [node.operand];
    case 'binary':
      return [node.left, node.right];
    case 'and':
    case 'or':
    case 'sequence':
      return node.operands;
    case 'conditional':
      return [node.test, node.ifTrue, node.ifFalse];
    case 'assign':
      return [node.target, node.value];
    case 'list':
      return node.items;
    case 'map':
      return node.entries.flat();
    case 'static':
    case 'new':
      return node.args ?? [];
    case 'newArray':
      return [node.length];
    case 'lambda':
      return [node.body];
  }
}

function childrenOfStep(step: Step): Nodes {
  if ('body' in step) return [step.body];
  if (step.kind === 'index') return [step.index];
  if (step.kind === 'apply') return [step.argument];
  return step.kind === 'call' ? step.args : [];
}

/** Whether a null before this step makes the whole chain null. Before any other step it is an error. */
export function skipsNull(step: Step): boolean {
  return step.kind === 'property' || step.kind === 'index' || step.kind === 'subscript';
}
