import { annotationOf } from '../../java-reader/annotations';
import { Tokens } from '../../java-reader/body/tokens';
import type { ClassEntry, Classes } from '../../java-reader/classes';
import { calleesOf, statementsOf } from '../../java-reader/search';
import {
  lastName,
  type Constructor,
  dottedName,
  nodesIn,
  type Node,
  type NodeOf,
  type Statement,
} from '../../java-reader/syntax';
import { named, OBJECT, type Type } from '../../java-reader/types';
import { simpleNameOf, variableOf, type Context } from '../../java-reader/variables';
import { subclassesOf } from '../models/completeness';
import { decapitalize } from '../models/properties';
import { harmlessResult } from './harmless-calls';

type Callee = Context & { readonly member: Constructor };

/** Proves that code only reads, builds text and logs. It follows calls into the project. */
export class Harmless {
  /** Some code that was looked at logs. */
  logs = false;
  readonly #verdicts = new Map<Constructor, boolean>();

  /** The code may set the private fields of `keeper`. */
  constructor(
    private readonly classes: Classes,
    private readonly keeper?: ClassEntry,
  ) {}

  #method(callee: Callee): boolean {
    const { member } = callee;
    if (!this.#verdicts.has(member)) {
      // A method that calls itself is judged by the rest of its code.
      this.#verdicts.set(member, true);
      const statements = member.body === undefined ? undefined : statementsOf(member);
      this.#verdicts.set(member, statements !== undefined && this.code(statements, callee));
    }
    return this.#verdicts.get(member)!;
  }

  code(tree: unknown, context: Context, isExcused?: (node: Node | Statement) => boolean): boolean {
    return nodesIn(tree).every((node) => isExcused?.(node) || this.#node(node, context));
  }

  isLogCall({ target }: NodeOf<'call'>, context: Context): boolean {
    return target !== undefined && /^(Log|Logger|PrintStream)$/.test(lastName(this.#typeOf(target, context).name));
  }

  #node(node: Node | Statement, context: Context): boolean {
    switch (node.kind) {
      case 'call':
        this.logs ||= this.isLogCall(node, context);
        return this.#resultOf(node, context) !== undefined;
      case 'new':
        return (
          !node.declared && harmlessResult(this.classes.resolveName(node.type.name, context.owner), 'new') !== undefined
        );
      case 'assign':
      case 'step': {
        const variable = simpleNameOf(node.target) && variableOf(node.target, context, this.classes);
        if (!variable) return false;
        return !variable.field || (variable.context.owner === this.keeper && variable.field.modifiers.has('private'));
      }
      // Its resources are closed by a call that is not written.
      case 'try':
        return !node.resources;
      default:
        return !['throw', 'assert', 'reference', 'declaration'].includes(node.kind);
    }
  }

  /** Undefined for a call that is not known to be harmless. */
  #resultOf(node: NodeOf<'call'>, context: Context): Type | undefined {
    const { classes } = this;
    const { target, name } = node;
    const receiver = target ? this.#typeOf(target, context) : named(context.owner.binaryName);
    const own = classes.entry(receiver.name);
    if (!own) {
      const result = harmlessResult(receiver.name, name);
      if (result === 'E') return receiver.arguments.at(-1) ?? OBJECT;
      const syntax = result === undefined ? undefined : new Tokens(result).type();
      return syntax && named(syntax.name, ...syntax.arguments.map((each) => named(each.name)));
    }
    // A subclass may override it.
    const line = [own, ...subclassesOf(own, classes)].flatMap(({ binaryName }) => classes.lineage(named(binaryName)));
    const owners = line.flatMap((each) => each.class ?? []);
    const callees = [
      ...owners.flatMap((owner) =>
        owner.syntax.methods.filter((each) => each.name === name).map((member) => ({ owner, member })),
      ),
      ...(target ? [] : calleesOf({ ...context, node }, classes)),
    ].filter(
      ({ member }) => member.parameters.length === node.arguments.length || member.parameters.at(-1)?.isVariadic,
    );
    if (callees.length === 0) return this.#generated(node, own);
    if (!callees.every((each) => this.#method(each))) return undefined;
    const results = callees.flatMap(({ owner, member }) =>
      owner.syntax.methods
        .filter((each) => each === member)
        .map(({ returns }) => classes.resolve(returns, owner, new Map())),
    );
    return results.every((each) => each.name === results[0]!.name) ? results[0] : OBJECT;
  }

  /** A getter that Lombok writes, or a method of Object. */
  #generated({ name, arguments: values }: NodeOf<'call'>, owner: ClassEntry): Type | undefined {
    const property = decapitalize(/^(?:get|is)(.+)/.exec(name)?.[1] ?? '');
    const field = owner.syntax.fields.find((each) => each.name === property);
    const hasGetter = field && [field, owner.syntax].some((each) => annotationOf(each, 'Data', 'Value', 'Getter'));
    if (hasGetter && values.length === 0) return this.classes.resolve(field.type, owner, new Map());
    const result = harmlessResult('Object', name);
    return result === undefined ? undefined : named(result);
  }

  /** The declared class of a value, or the class that a name is. Where that is not known, it is Object. */
  #typeOf(node: Node, context: Context): Type {
    const { classes } = this;
    if (node.kind === 'call') return this.#resultOf(node, context) ?? OBJECT;
    if (node.kind === 'cast' || node.kind === 'new') return classes.resolve(node.type, context.owner, new Map());
    if (node.kind === 'index') return this.#typeOf(node.target, context);
    if (node.kind === 'this') return named(context.owner.binaryName);
    if (node.kind === 'class') return named('Class');
    if (node.kind === 'literal') return named('String');
    const variable = variableOf(node, context, classes);
    if (variable?.type) return classes.resolve(variable.type, variable.context.owner, new Map());
    if (variable) return variable.value ? this.#typeOf(variable.value, variable.context) : OBJECT;
    const written = dottedName(node);
    if (written === undefined) return OBJECT;
    if (/^System\.(out|err)$/.test(written)) return named('PrintStream');
    // A `log` that is neither declared nor imported is the one that Lombok writes.
    const isLombok = written === 'log' && !context.owner.file.outline.imports.some(({ name }) => name.endsWith('.log'));
    return named(
      isLombok ? 'Logger' : classes.resolveName(written.replace(/^(TimeUnit)\.[A-Z]+$/, '$1'), context.owner),
    );
  }
}
