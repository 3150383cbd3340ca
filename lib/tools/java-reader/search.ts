import { BadSyntax } from './body/tokens';
import { placeOf, type ClassEntry, type Classes } from './classes';
import { evaluate } from './constants';
import type { Place } from './faults';
import type { JavaFile } from './java-file';
import { literalValue } from './literals';
import {
  lastName,
  type ClassSyntax,
  type Constructor,
  dottedName,
  nodesIn,
  type Node,
  type NodeOf,
  type Statement,
} from './syntax';
import { holdersOf, membersIn, membersOf, treesOf, variableOf, type Context, type Member } from './variables';

/** A node, and where it stands. */
export interface Site<Kind extends string = string> extends Context {
  readonly node: NodeOf<Kind>;
}

/** The classes of the files whose text has a hint. It saves reading bodies, and proves nothing. */
export function classesWith(hint: RegExp, classes: Classes): ClassEntry[] {
  const files = new Set(classes.files.filter(({ outline }) => !outline.fault && hint.test(String(outline.code))));
  return classes.entries().filter(({ file }) => files.has(file));
}

/** Whether a file's text may make an object of a wanted class. It too only saves reading bodies. */
export function mayMake({ outline }: JavaFile, isWanted: (simpleName: string) => boolean): boolean {
  return [...String(outline.code).matchAll(/\bnew\s[^({[<]*?([\w$]+)\s*[(<]/g)].some(([, name]) => isWanted(name!));
}

const LIVE = new WeakMap<Member, (Node | Statement)[]>();

/** The nodes of one kind in a member, or else in a whole class, in the order of the source. Dead code has none. */
export function sitesIn<Kind extends string>(kind: Kind, { owner, member }: Context, classes: Classes): Site<Kind>[] {
  const members = member ? [member] : membersOf(owner.syntax).filter((each) => !isUnused(each, owner));
  return members.flatMap((each) => {
    const context = { owner, member: each };
    if (!LIVE.has(each)) LIVE.set(each, liveNodes(context, classes));
    const nodes = LIVE.get(each)!.filter((node): node is NodeOf<Kind> => node.kind === kind);
    return nodes.map((node) => ({ ...context, node }));
  });
}

/** A private method that no annotation hands to a framework, and that nothing in its file names. */
function isUnused(member: Member, { file }: ClassEntry): boolean {
  if (!('returns' in member && 'tree' in member) || !member.modifiers.has('private')) return false;
  if (member.annotations.length > 0) return false;
  if (!NAMED.has(file)) NAMED.set(file, methodsNamedIn(file));
  return NAMED.get(file)?.has(member.name) === false;
}

const NAMED = new WeakMap<JavaFile, ReadonlySet<unknown> | undefined>();

/** What a file calls or refers to, and its strings, which reflection may take for names. Unknown if it is not Java. */
function methodsNamedIn({ outline }: JavaFile): ReadonlySet<unknown> | undefined {
  const inClass = (syntax: ClassSyntax): Member[] => [...membersOf(syntax), ...syntax.nested.flatMap(inClass)];
  const inMember = (member: Member): unknown[] =>
    nodesIn(treesOf(member)).flatMap((node) => {
      if (node.kind === 'literal') return literalValue(node.token);
      return node.kind === 'call' || node.kind === 'reference' ? node.name : membersIn(node).flatMap(inMember);
    });
  try {
    return new Set(outline.classes.flatMap(inClass).flatMap(inMember));
  } catch (error) {
    if (error instanceof BadSyntax) return undefined;
    throw error;
  }
}

function liveNodes(context: Context & { member: Member }, classes: Classes): (Node | Statement)[] {
  const found: (Node | Statement)[] = [];
  const visit = (tree: unknown): void => {
    if (typeof tree !== 'object' || tree === null) return;
    if (!('kind' in tree)) return Object.values(tree).forEach(visit);
    const node = tree as Node | Statement;
    if (node.kind === 'if' || node.kind === 'conditional') {
      const test = evaluate(node.test, context, classes);
      if (test !== undefined) return visit(test ? node.then : node.otherwise);
    }
    // The calls of a chain run from its left.
    if (node.kind === 'call') visit(node.target);
    found.push(node);
    for (const [key, child] of Object.entries(node)) {
      if (key !== 'declared' && (key !== 'target' || node.kind !== 'call')) visit(child);
    }
    visit(membersIn(node).map(treesOf));
  };
  try {
    visit(treesOf(context.member));
    return found;
  } catch (error) {
    if (!(error instanceof BadSyntax)) throw error;
    const what = `Can't parse the code of ${context.member.name || 'this block'}: ${error.fault.reason}.`;
    const advice = 'What it sets up for MyBatis was not carried over. Mend it and migrate again.';
    classes.report.add('unreadable', placeOf(context.owner, error.fault), what, advice);
    return [];
  }
}

export function callsIn(name: RegExp, context: Context, classes: Classes): Site<'call'>[] {
  return sitesIn('call', context, classes).filter(({ node }) => name.test(node.name));
}

/** Whether it calls a static method of one of these classes of libraries, by its name or through an import. */
export function isCallOn(site: Site<'call'>, classes: Classes, ...names: string[]): boolean {
  const { node, owner } = site;
  if (node.target) {
    const written = dottedName(node.target);
    return written !== undefined && !variableOf(node.target, site, classes) && classes.means(written, owner, ...names);
  }
  const holder = holdersOf(node.name, owner, classes).find(
    (each) => names.includes(each) || classes.entry(each)?.syntax.methods.some(({ name }) => name === node.name),
  );
  return holder !== undefined && names.includes(holder);
}

/** The methods of the project that a call by a bare name, on `this` or on a class may run. */
export function calleesOf(site: Site<'call'>, classes: Classes): (Context & { member: Constructor })[] {
  const { target, name } = site.node;
  const written = !target || target.kind === 'this' ? name : `${dottedName(target)}.${name}`;
  return holdersOf(written, site.owner, classes)
    .flatMap((holder) => classes.entry(holder) ?? [])
    .flatMap((owner) => owner.syntax.methods.filter((each) => each.name === name).map((member) => ({ owner, member })));
}

/**
 * The classes, by their resolved names, of the objects that an expression makes, names or holds. It is followed through
 * variables and through what the project's methods return.
 */
export function classesBehind(node: Node, context: Context, classes: Classes, seen = new Set<Node>()): string[] {
  if (seen.has(node)) return [];
  seen.add(node);
  const behind = (nodes: readonly (Node | undefined)[], where = context): string[] =>
    nodes.flatMap((each) => (each ? classesBehind(each, where, classes, seen) : []));
  if (node.kind === 'new' || node.kind === 'class') return [classes.resolveName(node.type.name, context.owner)];
  if (node.kind === 'array') return behind(node.items);
  if (node.kind === 'cast') return behind([node.operand]);
  if (node.kind === 'conditional') return behind([node.then, node.otherwise]);
  if (node.kind === 'call') {
    const callees = calleesOf({ ...context, node }, classes);
    // Such as `Arrays.asList(a, b)` and `list.toArray()`.
    if (callees.length === 0) return behind([node.target, ...node.arguments]);
    return callees.flatMap((each) =>
      behind(
        sitesIn('return', each, classes).map((site) => site.node.value),
        each,
      ),
    );
  }
  const variable = variableOf(node, context, classes);
  if (!variable) return [];
  const { type, values, context: where } = variable;
  const added = callsIn(/^add(All)?$/, where.member === variable.field ? context : where, classes)
    .filter((site) => site.node.target && dottedName(site.node.target) === dottedName(node))
    .flatMap((site) => behind(site.node.arguments, site));
  const found = [...behind(values, where), ...added];
  const declared = type ? [type, ...type.arguments] : [];
  return found.length > 0 ? found : declared.map(({ name }) => classes.resolveName(name, where.owner));
}

/** The value of a body that is one `return`. */
export function returnedBy(method: Constructor): Node | undefined {
  const [only, second] = statementsOf(method) ?? [];
  return only?.kind === 'return' && !second ? only.value : undefined;
}

/** Undefined for a body that is not Java. */
export function statementsOf(method: Constructor): readonly Statement[] | undefined {
  try {
    return method.tree().statements;
  } catch (error) {
    if (error instanceof BadSyntax) return undefined;
    throw error;
  }
}

/** Whether a class extends or implements a class of a library that has such a simple name. */
export function descendsFrom(entry: ClassEntry, name: RegExp, classes: Classes): boolean {
  return [...classes.ancestorNames(entry)].some((each) => !classes.entry(each) && name.test(lastName(each)));
}

/** The strings that a class's code holds: its literals, and the constants that it names or joins. */
export function stringsIn(owner: ClassEntry, classes: Classes): string[] {
  const sites = ['literal', 'name', 'field', 'binary'].flatMap((kind) => sitesIn(kind, { owner }, classes));
  return sites.map((site) => evaluate(site.node as Node, site, classes)).filter((value) => typeof value === 'string');
}

export const placeOfSite = ({ owner, node }: Site<'call' | 'new'>): Place => placeOf(owner, node.span);

/** The source of a call from its name on, on one line. */
export function sourceOfCall({ owner, node: { span } }: Site<'call'>): string {
  return owner.file.outline.code.slice(span?.start, span?.end).onOneLine();
}
