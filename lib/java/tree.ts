/** The parts of java-parser's syntax tree that are read here. */
export interface Token {
  readonly image: string;
  readonly startOffset: number;
  readonly startLine: number;
}

export interface Tree {
  readonly name: string;
  readonly children: Readonly<Record<string, readonly (Tree | Token)[] | undefined>>;
  readonly location: { readonly startOffset: number; readonly endOffset: number; readonly startLine: number };
}

const isTree = (element: Tree | Token): element is Tree => 'children' in element;

/** The nodes at the end of a path of rule names. A step may offer several: `a|b`. */
export function all(tree: Tree | undefined, ...path: string[]): Tree[] {
  return path.reduce(
    (trees, step) =>
      trees.flatMap((each) => step.split('|').flatMap((name) => each.children[name] ?? [])).filter(isTree),
    tree ? [tree] : [],
  );
}

export function first(tree: Tree | undefined, ...path: string[]): Tree | undefined {
  return all(tree, ...path)[0];
}

/** All the tokens under a node in order, but for those under the rule `except`. */
export function tokensOf(tree: Tree | undefined, except?: string): Token[] {
  const tokens: Token[] = [];
  const pending: (Tree | Token)[] = tree ? [tree] : [];
  for (let next = pending.pop(); next; next = pending.pop()) {
    if (!isTree(next)) tokens.push(next);
    else if (next.name !== except) pending.push(...Object.values(next.children).flatMap((children) => children ?? []));
  }
  return tokens.sort((a, b) => a.startOffset - b.startOffset);
}

/** The identifier that is a node's own child. */
export function identifierOf(tree: Tree | undefined): Token | undefined {
  return tree?.children.Identifier?.[0] as Token | undefined;
}
