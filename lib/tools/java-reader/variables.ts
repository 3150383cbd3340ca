import type { ClassEntry, Classes } from './classes';
import {
  lastName,
  type ClassSyntax,
  type Constructor,
  type EnumConstant,
  type TypeSyntax,
  type Variable,
  dottedName,
  nodesIn,
  type Node,
  type Statement,
} from './syntax';

/** A part of a class that may hold code. */
export type Member = Constructor | Variable | EnumConstant;

/** Where some code stands, which gives its names their meaning. An anonymous class counts as a part of `member`. */
export interface Context {
  readonly owner: ClassEntry;
  readonly member?: Member | undefined;
}

/** What a name in some code stands for. */
export interface Binding {
  /** Unknown for `var` and for a lambda's parameter. */
  readonly type: TypeSyntax | undefined;
  /** What it starts with, if it can be seen never to get another value. */
  readonly value: Node | undefined;
  /** Each value that it starts with or, unless it is a field, is given. */
  readonly values: readonly Node[];
  readonly context: Context;
  readonly field?: Variable;
}

export function membersOf({ enumConstants, fields, blocks, constructors, methods }: ClassSyntax): Member[] {
  return [...enumConstants, ...fields, ...blocks, ...constructors, ...methods];
}

/** The trees that a member holds, and the class of an enum's constant. */
export function treesOf(member: Member): readonly (Node | Statement)[] {
  if ('tree' in member) return [member.tree()];
  if ('type' in member) return member.initializer ? [member.initializer.value] : [];
  const { arguments: values, declared } = member;
  return [...values.map(({ value }) => value), ...(declared ? [{ kind: 'declaration', declared } as const] : [])];
}

/** The members of the class that a node declares, and of the classes in that. */
export function membersIn(node: Node | Statement): Member[] {
  const deep = (syntax: ClassSyntax): Member[] => [...membersOf(syntax), ...syntax.nested.flatMap(deep)];
  return 'declared' in node && node.declared ? deep(node.declared) : [];
}

interface Locals {
  readonly declared: { name: string; type?: TypeSyntax | undefined; value?: Node | undefined }[];
  readonly assigned: { name: string; value?: Node }[];
}

const LOCALS = new WeakMap<Member, Locals>();

function localsOf(member: Member): Locals {
  const { declared, assigned }: Locals = { declared: [], assigned: [] };
  const visit = (each: Member): void => {
    if ('tree' in each) declared.push(...each.parameters);
    else if ('type' in each && each !== member) declared.push({ ...each, value: each.initializer?.value });
    for (const node of nodesIn(treesOf(each))) {
      if (node.kind === 'local') declared.push(node);
      else if (node.kind === 'instanceof' && node.name) declared.push({ name: node.name, type: node.type });
      else if (node.kind === 'lambda') declared.push(...node.parameters.map((name) => ({ name })));
      else if (node.kind === 'try')
        for (const { name, types } of node.catches)
          declared.push({ name, type: { name: types[0]!, arguments: [], dimensions: 0 } });
      else if (node.kind === 'assign' || node.kind === 'step')
        assigned.push({ name: simpleNameOf(node.target) ?? '', ...(node.kind === 'assign' && { value: node.value }) });
      membersIn(node).forEach(visit);
    }
  };
  if (LOCALS.has(member)) return LOCALS.get(member)!;
  visit(member);
  return LOCALS.set(member, { declared, assigned }).get(member)!;
}

/** The name of `name` or of `this.name`. */
export function simpleNameOf(node: Node | undefined): string | undefined {
  return node?.kind === 'name' || (node?.kind === 'field' && node.target.kind === 'this') ? node.name : undefined;
}

/**
 * The variable or the field of the project that `a`, `this.a` or `Type.a` means. Blocks are not told apart, so of a name
 * that has several declarations in reach, only what they agree on is known.
 */
export function variableOf(node: Node, context: Context, classes: Classes): Binding | undefined {
  const name = simpleNameOf(node) ?? dottedName(node);
  if (name === undefined) return undefined;
  const field = fieldOf(name, context.owner, classes);
  const locals = context.member && (node.kind === 'name' || !field) ? localsOf(context.member) : undefined;
  const declared = locals?.declared.filter((each) => each.name === name) ?? [];
  if (!declared[0]) return field;
  const assigned = locals!.assigned.filter((each) => each.name === name);
  const types = new Set([...declared, ...(field ? [field] : [])].map(({ type }) => JSON.stringify(type)));
  return {
    type: types.size === 1 ? declared[0].type : undefined,
    value: declared.length === 1 && assigned.length === 0 && !field ? declared[0].value : undefined,
    values: [...declared, ...assigned].flatMap(({ value }) => value ?? []),
    context,
  };
}

function fieldOf(name: string, scope: ClassEntry, classes: Classes): Binding | undefined {
  for (const holder of holdersOf(name, scope, classes)) {
    const owner = classes.entry(holder);
    const field = owner?.syntax.fields.find((each) => each.name === lastName(name));
    if (!owner || !field) continue;
    if (!classes.get(holder)) return undefined;
    const values = field.initializer ? [field.initializer.value] : [];
    const value = field.modifiers.has('final') ? values[0] : undefined;
    return { type: field.type, value, values, context: { owner, member: field }, field };
  }
  return undefined;
}

/** The classes in which Java looks for the member `a` or `Type.a`, in its order. */
export function holdersOf(name: string, scope: ClassEntry, classes: Classes): string[] {
  const qualifier = (dotted: string): string => dotted.slice(0, dotted.lastIndexOf('.'));
  const imported = [`.${name}`, '.*'].flatMap((end) =>
    scope.file.outline.imports
      .filter((each) => each.isStatic && each.name.endsWith(end))
      .map((each) => qualifier(each.name)),
  );
  const holders = name.includes('.')
    ? [classes.resolveName(qualifier(name), scope)]
    : [...classes.enclosing(scope).map(({ binaryName }) => binaryName), ...imported];
  return holders.flatMap((holder) => {
    const entry = classes.entry(holder);
    return [holder, ...(entry ? classes.ancestorNames(entry) : [])];
  });
}
