import { BatisError, type SourceLocation } from '../../../base/errors';
import type { ForeachNode, SqlNode } from '../../../mapping/dynamic-sql/nodes';
import { parseParameter, type ParameterDeclaration } from '../../../mapping/dynamic-sql/parameter-mapping';
import { parsePath } from '../../../mapping/dynamic-sql/property-path';
import type { Expression } from '../../../mapping/expression';
import { ELEMENT, readingOf, readingsIn, treeOf } from './expressions';
import { partsOf } from './sql-words';

type Path = readonly string[];

/** One place where a statement reads its parameter. */
export interface Use {
  /** From the parameter; empty for `_parameter` itself. */
  readonly path: Path;
  readonly location: SourceLocation;
  /** Every call reads it. */
  readonly always: boolean;
  /** Set for a `#{}`. */
  readonly placeholder?: ParameterDeclaration;
  /** It is the whole of a `${}` that every call pastes. */
  readonly isAlwaysPasted?: boolean;
  /** Set for the collection of a loop. */
  readonly loop?: ForeachNode;
  /** The expression goes on into the value in a way that the path does not show. */
  readonly isPartial?: boolean;
}

/** An expression, with the way from its names to the parameter. */
export interface PlacedExpression {
  readonly expression: Expression;
  readonly location: SourceLocation;
  readonly fromParameter: (path: Path) => Path | undefined;
}

/** Names that `<foreach>` and `<bind>` give, and where each leads, if that is to the parameter. */
type Locals = Map<string, Path | undefined>;

export class ParameterUses {
  readonly uses: Use[] = [];
  readonly expressions: PlacedExpression[] = [];

  readonly #byNode = new Map<SqlNode, (Use | undefined)[]>();

  constructor(nodes: readonly SqlNode[]) {
    const locals = new Map<string, Path | undefined>().set('_parameter', []).set('_databaseId', undefined);
    this.#list(nodes, locals, true);
  }

  /** One for each `#{}` in the node's text. Undefined for one that does not read the parameter. */
  placeholdersIn(node: SqlNode): readonly (Use | undefined)[] {
    return this.#byNode.get(node) ?? [];
  }

  #list(nodes: readonly SqlNode[], locals: Locals, always: boolean): void {
    for (const node of nodes) {
      const { location } = node;
      if (node.kind === 'trim') this.#list(node.body, locals, always);
      else if (node.kind === 'foreach') this.#loop(node, locals, always);
      else if (node.kind === 'bind') {
        this.#expression(node.value, location, locals);
        locals.set(node.name, undefined);
      } else if (node.kind === 'choice') {
        for (const branch of node.branches) {
          this.#expression(branch.test, branch.location, locals);
          this.#list(branch.body, locals, false);
        }
        this.#list(node.otherwise ?? [], locals, false);
      } else {
        const holes = partsOf(node).flatMap(({ hole }) => hole ?? []);
        const bound = holes
          .filter(({ opener }) => opener === '#')
          .map((hole) => this.#placeholder(hole.content, hole.location, locals, always));
        this.uses.push(...bound.filter((use) => use !== undefined));
        this.#byNode.set(node, bound);
        for (const expression of node.kind === 'substitution' ? node.expressions : []) {
          const hole = holes.find(({ opener, content }) => opener === '$' && content === expression.text);
          const isAlwaysPasted = always && readingOf(treeOf(expression))?.isWhole === true;
          this.#expression(expression, hole?.location ?? location, locals, isAlwaysPasted);
        }
      }
    }
  }

  #loop(loop: ForeachNode, locals: Locals, always: boolean): void {
    const { collection, location } = loop;
    const reading = readingOf(treeOf(collection));
    const path = reading?.isWhole ? follow(reading.path, locals) : undefined;
    if (path) this.uses.push({ path, location, always: always && !loop.nullable, loop });
    else this.#expression(collection, location, locals);
    const inner = new Map(locals);
    if (loop.index !== undefined) inner.set(loop.index, undefined);
    if (loop.item !== undefined) inner.set(loop.item, path && [...path, ELEMENT]);
    this.#list(loop.body, inner, always);
    // A <bind> outlives its loop.
    for (const name of inner.keys()) {
      if (!locals.has(name) && name !== loop.item && name !== loop.index) locals.set(name, undefined);
    }
  }

  #placeholder(content: string, location: SourceLocation, locals: Locals, always: boolean): Use | undefined {
    // In `#{list[${i}]}` the index is pasted; any other pasted part leaves the name unknown.
    const text = content.replace(/\[\$\{[^}]*\}\]/g, '[0]');
    if (text.includes('${')) return undefined;
    try {
      const placeholder = parseParameter(text);
      const steps = parsePath(placeholder.property);
      const path = follow(
        steps.map(({ name, indexed }) => (indexed && /^\d+$/.test(name) ? ELEMENT : name)),
        locals,
      );
      return path && { path, location, always: always && placeholder.mode !== 'OUT', placeholder };
    } catch (error) {
      // The load has reported it.
      if (error instanceof BatisError) return undefined;
      throw error;
    }
  }

  #expression(expression: Expression, location: SourceLocation, locals: Locals, isAlwaysPasted = false): void {
    const known = new Map(locals);
    this.expressions.push({ expression, location, fromParameter: (path) => follow(path, known) });
    for (const reading of readingsIn(expression)) {
      const path = follow(reading.path, locals);
      if (path) this.uses.push({ path, location, always: false, isPartial: !reading.isWhole, isAlwaysPasted });
    }
  }
}

function follow(path: Path, locals: Locals): Path | undefined {
  const [first = '', ...rest] = path;
  if (!locals.has(first)) return path;
  const start = locals.get(first);
  return start && [...start, ...rest];
}
