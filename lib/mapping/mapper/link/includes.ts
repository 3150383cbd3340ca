import { ConfigurationError, type Problems, type SourceLocation } from '../../../base/errors';
import { LIMITS } from '../../../base/support/limits';
import type { Variables } from '../../../base/support/variables';
import { fillElement, type XmlElement, type XmlNode } from '../../../base/xml';
import { missing } from '../catalog';
import { propertiesOf } from '../xml/attributes';
import { qualify, type Declarations, type Declared } from './declarations';

export interface IncludeContext {
  readonly namespace: string;
  readonly location: SourceLocation;
  readonly fragments: Declarations<XmlElement>;
  readonly variables: Variables;
}

/** Replaces each `<include>` in a statement's body with its fragment. */
export function expandIncludes(
  body: readonly XmlNode[],
  context: IncludeContext,
  problems: Problems,
): readonly XmlNode[] {
  return problems.attempt(() => new Expansion(context, problems).list(body, context.variables, 0, [])) ?? [];
}

class Expansion {
  readonly #open: Declared<XmlElement>[] = [];
  #nodes = 0;
  #characters = 0;

  constructor(
    private readonly context: IncludeContext,
    private readonly problems: Problems,
  ) {}

  list(nodes: readonly XmlNode[], variables: Variables, depth: number, expanded: XmlNode[]): XmlNode[] {
    if (depth > LIMITS.elementDepth) this.#refuse(`nests elements more than ${LIMITS.elementDepth} deep`);
    for (const node of nodes) {
      this.#count(node);
      if (node.type === 'text') expanded.push(node);
      else if (node.name === 'include') this.#include(node, variables, depth, expanded);
      else expanded.push({ ...node, children: this.list(node.children, variables, depth + 1, []) });
    }
    return expanded;
  }

  #include(include: XmlElement, inherited: Variables, depth: number, expanded: XmlNode[]): void {
    const fragment = this.#find(include);
    if (!fragment) return;
    const properties = propertiesOf(include);
    if (new Map(properties).size < properties.length) {
      this.problems.error('duplicate-property', 'This <include> sets a property twice.', include.location);
    }
    const variables = properties.length === 0 ? inherited : new Map([...inherited, ...properties]);
    if (this.#open.length >= LIMITS.includeDepth) this.#refuseDepth(fragment, include);
    this.#open.push(fragment);
    const filled = variables.size === 0 ? fragment.definition : fillElement(fragment.definition, variables);
    this.list(filled.children, variables, depth, expanded);
    this.#open.pop();
  }

  #find({ attributes: { refid }, location }: XmlElement): Declared<XmlElement> | undefined {
    if (refid === undefined) return undefined;
    const { fragments, namespace } = this.context;
    const id = qualify(refid, namespace);
    // Java looks only in the statement's namespace, even from within another namespace's fragment.
    const found = fragments.get(id) ?? fragments.get(qualify(refid, this.#open.at(-1)?.namespace ?? namespace));
    if (!found) this.problems.error('unresolved-include', missing('<sql> fragment', id, fragments.keys()), location);
    return found;
  }

  /** A fragment may come twice on a path that ends, when properties choose the refid. So only depth proves a cycle. */
  #refuseDepth(fragment: Declared<XmlElement>, { location }: XmlElement): never {
    const start = this.#open.lastIndexOf(fragment);
    if (start < 0) this.#refuse(`nests includes more than ${LIMITS.includeDepth} deep`);
    const cycle = [...this.#open.slice(start), fragment].map(({ id }) => id).join(' → ');
    throw new ConfigurationError([
      { rule: 'include-cycle', message: `These fragments include each other: ${cycle}.`, location },
    ]);
  }

  #count(node: XmlNode): void {
    if (node.type === 'text') this.#characters += node.text.length;
    else for (const name in node.attributes) this.#characters += node.attributes[name]!.length;
    if (node.type === 'element' && node.name === 'include') for (const child of node.children) this.#count(child);
    if (++this.#nodes > LIMITS.statementNodes) this.#refuse(`has more than ${LIMITS.statementNodes} parts`);
    if (this.#characters > LIMITS.statementText) this.#refuse(`has more than ${LIMITS.statementText} characters`);
  }

  #refuse(cause: string): never {
    const message = `With its includes expanded, this statement ${cause}, which is past the limit.`;
    throw new ConfigurationError([{ rule: 'limit', message, location: this.context.location }]);
  }
}
