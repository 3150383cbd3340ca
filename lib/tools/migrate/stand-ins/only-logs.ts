import { parentsOf, type Classes, type JavaClass } from '../../java-reader/classes';
import { isCallOn, returnedBy, statementsOf } from '../../java-reader/search';
import { type Method, nodesIn, type Catch, type Node, type Statement } from '../../java-reader/syntax';
import { simpleNameOf } from '../../java-reader/variables';
import { Harmless } from './harmless';

/** How far a path through `intercept` has come. `holder` is the variable that has the result of `proceed()`. */
type State = { readonly holder?: string } | 'returned' | 'unknown';

/** Whether an interceptor logs, passes each call on as it is, and can be seen to do nothing else. */
export function onlyLogs(owner: JavaClass, classes: Classes): boolean {
  const { superclass, methods } = owner.syntax;
  if (superclass || parentsOf(owner).some(({ name }) => classes.entry(classes.resolveName(name, owner)))) return false;
  const harmless = new Harmless(classes, owner);
  const isFine = (member: Method): boolean => {
    const [context, first] = [{ owner, member }, member.parameters[0]?.name];
    const isOf = (node: Node | Statement, name: RegExp, ...names: string[]): boolean =>
      node.kind === 'call' && name.test(node.name) && isCallOn({ ...context, node }, classes, ...names);
    const statements = statementsOf(member);
    if (!statements) return false;
    const nodes = nodesIn(statements);
    if (member.name === 'intercept') {
      const rethrows = nodes.flatMap((node) =>
        node.kind === 'try' ? node.catches.flatMap((each) => rethrowOf(each) ?? []) : [],
      );
      const isExcused = (node: Node | Statement): boolean =>
        isProceed(node, first) || rethrows.some((each) => each === node);
      return follow(statements, {}, first) === 'returned' && harmless.code(statements, context, isExcused);
    }
    if (member.name === 'plugin') {
      const isTarget = (node: Node | undefined): boolean => node?.kind === 'name' && node.name === first;
      const isWrap = (node: Node | Statement | undefined): boolean =>
        node?.kind === 'call' &&
        isOf(node, /^wrap$/, 'org.apache.ibatis.plugin.Plugin') &&
        isTarget(node.arguments[0]) &&
        node.arguments[1]?.kind === 'this';
      const isDefault = (node: Node | Statement | undefined): boolean =>
        node?.kind === 'call' && node.target?.kind === 'super' && node.name === 'plugin' && isTarget(node.arguments[0]);
      const isWrapped = (node: Node | Statement | undefined): boolean => isWrap(node) || isDefault(node);
      const passesOn = (value: Node | undefined): boolean =>
        value?.kind === 'conditional'
          ? passesOn(value.then) && passesOn(value.otherwise)
          : isTarget(value) || isWrapped(value);
      const isKept = nodes.every((node) => (node.kind === 'return' ? passesOn(node.value) : !assigns(node, first)));
      return isKept && harmless.code(statements, context, isWrapped);
    }
    // These say whether an inner interceptor's statement is to run.
    const returned = returnedBy(member);
    if (member.name.startsWith('will')) return returned?.kind === 'literal' && returned.token === 'true';
    const readsSetting = (node: Node | Statement): boolean =>
      member.name === 'setProperties' &&
      isOf(node, /^parse/, 'java.lang.Long', 'java.lang.Integer', 'java.lang.Boolean');
    return harmless.code(statements, context, readsSetting);
  };
  return methods.every(isFine) && harmless.logs;
}

function isProceed(node: Node | Statement | undefined, invocation: string | undefined): boolean {
  return (
    node?.kind === 'call' && node.name === 'proceed' && node.target?.kind === 'name' && node.target.name === invocation
  );
}

function assigns(node: Node | Statement, name: string | undefined): boolean {
  return name !== undefined && (node.kind === 'assign' || node.kind === 'step') && simpleNameOf(node.target) === name;
}

/** The `throw` that ends a catch by passing on what was caught. */
function rethrowOf({ name, body }: Catch): Statement | undefined {
  const last = body.statements.at(-1);
  const isSame = last?.kind === 'throw' && last.value.kind === 'name' && last.value.name === name;
  return isSame && !nodesIn(body).some((node) => assigns(node, name)) ? last : undefined;
}

/** Gives 'returned' only if every path calls `proceed()` once, and returns its result or throws its error. */
function follow(statements: readonly Statement[], start: State, invocation: string | undefined): State {
  return statements.reduce((state: State, statement): State => {
    if (typeof state === 'string') return 'unknown';
    const { holder } = state;
    const matters = (tree: unknown): boolean =>
      nodesIn(tree).some(
        (node) =>
          node.kind === 'return' ||
          isProceed(node, invocation) ||
          assigns(node, holder) ||
          assigns(node, invocation) ||
          (node.kind === 'break' && node.label !== undefined),
      );
    const proceeds = (value: Node | undefined): boolean => holder === undefined && isProceed(value, invocation);
    if (!matters(statement)) return state;
    switch (statement.kind) {
      case 'block':
        return follow(statement.statements, state, invocation);
      case 'local':
        return proceeds(statement.value) ? { holder: statement.name } : 'unknown';
      case 'expression': {
        const { value } = statement;
        const isKept = value.kind === 'assign' && value.operator === '' && proceeds(value.value);
        return isKept && value.target.kind === 'name' ? { holder: value.target.name } : 'unknown';
      }
      case 'return': {
        const { value } = statement;
        return proceeds(value) || (value?.kind === 'name' && value.name === holder) ? 'returned' : 'unknown';
      }
      case 'if': {
        const ends = [statement.then, statement.otherwise].map((block) =>
          follow(block?.statements ?? [], state, invocation),
        );
        const [first = 'returned', second = first] = ends.filter((each) => each !== 'returned');
        return matters(statement.test) || JSON.stringify(first) !== JSON.stringify(second) ? 'unknown' : first;
      }
      case 'try': {
        const end = follow(statement.body.statements, state, invocation);
        const around = [statement.catches, statement.finally];
        const changesResult = typeof end === 'object' && nodesIn(around).some((node) => assigns(node, end.holder));
        return statement.catches.every(rethrowOf) && !matters(around) && !changesResult ? end : 'unknown';
      }
      default:
        return 'unknown';
    }
  }, start);
}
