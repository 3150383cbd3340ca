import { orNull } from '../codegen';
import { bodyOf } from '../java-reader/body/subset';
import { Unsupported } from '../java-reader/body/tokens';
import type { JavaClass } from '../java-reader/classes';
import { callsOf } from '../java-reader/idioms';
import { nodesIn, type Block, type Node, type Statement } from '../java-reader/syntax';
import { OBJECT, type Type } from '../java-reader/types';
import { callNode } from './calls';
import { mark, runtime, runtimeType, sure, type Value } from './code';
import { BOOLEAN, STRING, typeOf } from './known-types';
import type { Placed } from './layouts';
import { noteAssignments, localName, MethodContext } from './method-context';
import type { Translator } from './translator';

/** The methods of a type handler, each as its code from the parameters on. */
export interface HandlerCode {
  readonly toDatabase: string;
  readonly fromDatabase: string;
  readonly readsNull: boolean;
  readonly writesNull: boolean;
  readonly usesJson: boolean;
}

const GETTERS: Readonly<Record<string, string>> = {
  getString: 'String',
  getBytes: 'byte[]',
  getBigDecimal: 'BigDecimal',
  getInt: 'int',
  getLong: 'long',
  getBoolean: 'boolean',
};

/** A copy of a tree, with some nodes changed. */
function rewritten<T>(tree: T, change: (node: Node | Statement) => Node | Statement | undefined): T {
  if (typeof tree !== 'object' || tree === null) return tree;
  if (Array.isArray(tree)) return tree.map((each: unknown) => rewritten(each, change)) as T;
  const changed = 'kind' in tree ? change(tree as unknown as Node) : undefined;
  return (changed ??
    Object.fromEntries(Object.entries(tree).map(([key, each]) => [key, rewritten(each, change)]))) as T;
}

const isCallOn = (node: Node | Statement, name: string): node is Node & { kind: 'call' } =>
  node.kind === 'call' && node.target?.kind === 'name' && node.target.name === name;

/** The statements after which a block does nothing more. */
function lastIn({ statements }: Block): Statement[] {
  const last = statements.at(-1);
  const early = nodesIn(statements).flatMap((node) =>
    node.kind === 'block' && node.statements.at(-1)?.kind === 'return' ? node.statements.slice(-2, -1) : [],
  );
  const inner =
    last?.kind === 'if'
      ? [last.then, last.otherwise]
      : last?.kind === 'try'
        ? [last.body, ...last.catches.map(({ body }) => body)]
        : [];
  return [...early, ...(last ? [last] : []), ...inner.flatMap((each) => (each ? lastIn(each) : []))];
}

/**
 * Translates a TypeHandler. What it gives to the statement becomes what `toDatabase` returns, and what it asks of the
 * result set becomes the argument of `fromDatabase`.
 */
export function translateHandler(handler: JavaClass, translator: Translator): HandlerCode {
  const type = translator.layouts.typeOf(handler);
  const needs = new Set<string>();
  const find = (name: string, count: number, last?: Type): Placed | undefined =>
    translator.layouts
      .methodsOf(type, name)
      .find(
        ({ method, parameters }) =>
          method.body !== undefined && parameters.length === count && (!last || parameters.at(-1)!.name === last.name),
      );
  const translate = (
    placed: Placed,
    parameter: string,
    returns: Type,
    write: (scope: MethodContext) => string,
  ): string => {
    const scope = new MethodContext(translator, placed.owner, handler, placed.bindings);
    scope.result = { type: returns, side: 'in', isStrict: false, given: [] };
    scope.handled = valueType;
    const body = write(scope);
    if (scope.effects.needs.has('dbType') || scope.effects.isAsync)
      throw new Unsupported('the database, outside a mapper');
    const result = returns === OBJECT ? 'unknown' : orNull(scope.text(returns.bound ?? returns, 'in'));
    if (!scope.effects.needs.has('json')) return `(${parameter}): ${result} {\n${body}\n}`;
    needs.add('json');
    const context = `context: ${mark('type', 'TypeHandlerContext', 'batisjs')}`;
    return `(${parameter}, ${context}): ${result} {\nconst json = ${runtime('jsonOf')}(context);\n${body}\n}`;
  };
  const returnsOf = ({ method, owner, bindings }: Placed): Type =>
    translator.types.resolve(method.returns, owner, bindings);

  const whole = find('setParameter', 4);
  const handsOn = whole && callsOf(whole.method).some(({ name }) => name === 'setNonNullParameter');
  const write = whole && !handsOn ? whole : find('setNonNullParameter', 4);
  const read = find('getNullableResult', 2, STRING) ?? find('getResult', 2, STRING);
  const [toJson, parse] = [find('toJson', 1), find('parse', 1, STRING)];
  const isJsonBase = translator.types
    .line(type)
    .some((each) => /^com\.baomidou\..*\.AbstractJsonTypeHandler$/.test(each.type.name));
  if (!(write && read) && !(isJsonBase && toJson && parse)) throw new Unsupported(`a library's handler for its base`);

  const source = write ?? toJson!;
  const valueType = source.parameters[write ? 2 : 0]!;
  const name = localName(source.method.parameters[write ? 2 : 0]!.name);
  const value: Value = {
    code: name,
    type: valueType,
    absent: write === whole && write ? 'undefined' : undefined,
    isSure: write !== whole || !write,
    isWide: true,
  };
  const text = translator.scopeIn(handler).text(valueType.bound ?? valueType, 'in');
  const toDatabase = translate(
    source,
    `${name}: ${value.absent ? `${runtimeType('Maybe')}<${text}>` : text}`,
    OBJECT,
    (scope) =>
      write
        ? writeBody(write, value, scope)
        : `return ${scope.value(callNode(undefined, 'toJson', [scope.hold(value)])).code};`,
  );
  const fromDatabase = translate(read ?? parse!, 'cell: unknown', returnsOf(read ?? parse!), (scope) => {
    if (read) return readBody(read, scope);
    const given = scope.value(
      callNode(undefined, 'parse', [scope.hold({ code: 'content', type: STRING, absent: 'null' })]),
    );
    return `const content = ${runtime('column')}.getString(cell);\nreturn ${runtime('stringUtils')}.isBlank(content) ? null : ${given.code};`;
  });
  return {
    toDatabase,
    fromDatabase,
    readsNull: read !== undefined,
    writesNull: value.absent !== undefined,
    usesJson: needs.size > 0,
  };
}

function writeBody({ method }: Placed, value: Value, scope: MethodContext): string {
  const [statement, , parameter] = method.parameters.map(({ name }) => name);
  const block = bodyOf(method);
  const last = lastIn(block);
  scope.variables.set(parameter!, value);
  noteAssignments(block, scope);
  const body = rewritten(block, (node) => {
    if (node.kind === 'lambda') return node;
    if (node.kind === 'return') return { kind: 'block', statements: [] };
    if (node.kind !== 'expression' || !isCallOn(node.value, statement!)) return undefined;
    const { name, arguments: given } = node.value;
    if (
      !last.includes(node) ||
      !/^set(Null|String|Int|Long|Boolean|Bytes|Object|BigDecimal)$/.test(name) ||
      (name !== 'setNull' && given.length !== 2)
    )
      throw new Unsupported(`PreparedStatement.${name}`);
    return { kind: 'return', value: name === 'setNull' ? { kind: 'literal', token: 'null' } : given[1] };
  });
  return scope.walker.statements(body.statements, scope).replace(/^\{\s*\}$/gm, '');
}

function readBody({ method }: Placed, scope: MethodContext): string {
  const [results, column] = method.parameters.map(({ name }) => name);
  const block = bodyOf(method);
  noteAssignments(block, scope);
  scope.variables.set('cell', sure('cell', OBJECT));
  const body = rewritten(block, (node) => {
    if (node.kind === 'local' && node.name === 'cell') throw new Unsupported('a variable named cell');
    if (!isCallOn(node, results!)) return undefined;
    const [first, second] = node.arguments;
    if (node.name === 'wasNull') return scope.hold(sure('(cell == null)', BOOLEAN));
    if (!Object.hasOwn(GETTERS, node.name) || first?.kind !== 'name' || first.name !== column || second)
      throw new Unsupported(`ResultSet.${node.name}`);
    const type = typeOf(GETTERS[node.name]!);
    const isSure = /^[a-z]+$/.test(GETTERS[node.name]!);
    return scope.hold({
      code: `${runtime('column')}.${node.name}(cell)`,
      type,
      isSure,
      absent: isSure ? undefined : 'null',
    });
  });
  return scope.walker.statements(body.statements, scope);
}
