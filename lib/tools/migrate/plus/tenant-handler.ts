import { literal } from '../../codegen';
import type { Classes } from '../../java-reader/classes';
import { evaluate, type Constant } from '../../java-reader/constants';
import {
  calleesOf,
  callsIn,
  classesBehind,
  descendsFrom,
  isCallOn,
  returnedBy,
  statementsOf,
} from '../../java-reader/search';
import { lastName, type ClassSyntax, type Method, type Node } from '../../java-reader/syntax';
import { named } from '../../java-reader/types';
import { variableOf, type Context } from '../../java-reader/variables';
import type { Bean } from '../config/beans';

const HANDLER = /^Tenant(Line)?Handler$/;
const LISTS = [
  'java.util.Arrays',
  'java.util.List',
  'java.util.Set',
  'com.google.common.collect.ImmutableList',
  'com.google.common.collect.ImmutableSet',
];
const SQL_VALUES = ['LongValue', 'StringValue'].map((name) => `net.sf.jsqlparser.expression.${name}`);

/** Reads what is constant in the class that tells MyBatis-Plus the tenant. */
export class TenantHandler {
  /** `context` has a member if the class is anonymous. */
  constructor(
    private readonly syntax: ClassSyntax,
    private readonly context: Context,
    private readonly classes: Classes,
  ) {}

  /** Two handlers are alike if this is: their trees, wherever they stand. */
  get fingerprint(): string {
    const { fields, methods } = this.syntax;
    return JSON.stringify([fields, methods], function (this: Method, key, value: unknown) {
      if (key === 'tree') return statementsOf(this) ?? String(this.body);
      return /^(line|span|comment|annotations)$/.test(key) ? undefined : value;
    });
  }

  method(...names: string[]): Method | undefined {
    return this.syntax.methods.find(({ name }) => names.includes(name));
  }

  column(): Constant | undefined {
    const method = this.method('getTenantIdColumn');
    if (method) return evaluate(returnedBy(method), this.#within(method), this.classes);
    // Lombok may write the getter of such a field.
    return this.syntax.fields.some(({ name }) => name === 'tenantIdColumn') ? undefined : 'tenant_id';
  }

  id(): Constant | undefined {
    const method = this.method('getTenantId');
    const made = method && returnedBy(method);
    if (made?.kind !== 'new' || !this.classes.means(made.type.name, this.context.owner, ...SQL_VALUES))
      return undefined;
    const id = evaluate(made.arguments[0], this.#within(method!), this.classes);
    return typeof id === 'string' || Number.isInteger(id) ? id : undefined;
  }

  /** TypeScript for a test of the table's name against one constant, or against a constant list. */
  tableTest(method: Method): string | undefined {
    const [returned, context] = [returnedBy(method), this.#within(method)];
    if (evaluate(returned, context, this.classes) === false) return '() => false';
    const [not, test] = returned?.kind === 'unary' ? ['!', returned.operand] : ['', returned];
    if (test?.kind !== 'call' || !test.target) return undefined;
    const [argument] = test.arguments;
    if (argument?.kind !== 'name' || argument.name !== method.parameters[0]?.name) return undefined;
    if (test.name === 'contains') {
      const names = this.#texts(test.target, context);
      return names && `(table) => ${not}${literal(names)}.includes(table)`;
    }
    const name = evaluate(test.target, context, this.classes);
    if (typeof name !== 'string' || !/^equals(IgnoreCase)?$/.test(test.name)) return undefined;
    const [table, wanted] = test.name === 'equals' ? ['table', name] : ['table.toLowerCase()', name.toLowerCase()];
    return `(table) => ${table} ${not ? '!==' : '==='} ${literal(wanted)}`;
  }

  #texts(written: Node, from: Context): string[] | undefined {
    const [node, context] = origin(written, from, this.classes);
    if (
      node.kind !== 'call' ||
      !/^(asList|of)$/.test(node.name) ||
      !isCallOn({ ...context, node }, this.classes, ...LISTS)
    )
      return undefined;
    const names = node.arguments.map((each) => evaluate(each, context, this.classes));
    return names.every((name) => typeof name === 'string') ? names : undefined;
  }

  #within(method: Method): Context {
    return { owner: this.context.owner, member: this.context.member ?? method };
  }
}

/** The expression that gives a value, behind unchanged variables and methods that only return it. */
function origin(node: Node, context: Context, classes: Classes, seen: readonly Node[] = []): [Node, Context] {
  const variable = variableOf(node, context, classes);
  const [callee, other] =
    node.kind === 'call' && node.arguments.length === 0 ? calleesOf({ ...context, node }, classes) : [];
  const next = variable ? variable.value : callee && !other && returnedBy(callee.member);
  return next && !seen.includes(next)
    ? origin(next, variable?.context ?? callee!, classes, [...seen, next])
    : [node, context];
}

/** The class of the handler that an interceptor is given. For one that is injected, it is the project's only one. */
export function handlerOf({ site }: Bean, classes: Classes): TenantHandler | undefined {
  const setters = site ? callsIn(/^setTenant(Line)?Handler$/, site, classes) : [];
  const [given, second] =
    site?.node.arguments[0] && setters.length === 0
      ? site.node.arguments
      : setters.flatMap(({ node }) => node.arguments);
  if (second) return undefined;
  const [node, context] = given && site ? origin(given, site, classes) : [];
  if (node?.kind === 'lambda' || node?.kind === 'reference') return undefined;
  if (node?.kind === 'new' && node.declared) {
    const isPlain =
      HANDLER.test(lastName(node.type.name)) && !classes.entry(classes.resolveName(node.type.name, context!.owner));
    return isPlain ? new TenantHandler(node.declared, context!, classes) : undefined;
  }
  const names = node ? [...new Set(classesBehind(node, context!, classes))] : [];
  const isInjected = names.every((name) => !classes.entry(name) && HANDLER.test(lastName(name)));
  const [owner, other] = classes
    .entries()
    .filter((each) => each.kind === 'class' && descendsFrom(each, HANDLER, classes))
    .filter(({ binaryName }) => isInjected || (names.length === 1 && names[0] === binaryName));
  // What it inherits may have methods that its source does not show.
  if (
    !owner ||
    other ||
    owner.syntax.superclass ||
    classes
      .lineage(named(owner.binaryName))
      .slice(1)
      .some((each) => each.class)
  )
    return undefined;
  return classes.get(owner.binaryName) && new TenantHandler(owner.syntax, { owner }, classes);
}
