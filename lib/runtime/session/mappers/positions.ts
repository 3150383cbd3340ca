import { allNodes, type SqlNode } from '../../../mapping/dynamic-sql/nodes';
import { SqlTemplate } from '../../../mapping/dynamic-sql/template';
import type { Statement } from '../../../mapping/mapper/statement';

const counts = new WeakMap<Statement, number>();

/** How many arguments the statement needs, to judge by the `param2` and `arg1` that it names. */
export function positionsReadBy(statement: Statement): number {
  // A provider's SQL is not known yet, and may name any.
  if (!(statement.source instanceof SqlTemplate)) return Infinity;
  let count = counts.get(statement);
  if (count === undefined) {
    const sources = [statement.source, statement.keys?.select?.source];
    const nodes = sources.flatMap((source) => (source instanceof SqlTemplate ? allNodes(source.nodes) : []));
    const names = nodes
      .flatMap(expressionsIn)
      .join(' ')
      .matchAll(/(?<![\w.])(param|arg)(\d+)\b/g);
    count = Math.max(0, ...Array.from(names, ([, word, n]) => Number(n) + (word === 'arg' ? 1 : 0)));
    counts.set(statement, count);
  }
  return count;
}

function expressionsIn(node: SqlNode): readonly string[] {
  const placeholders = (text: string): string[] => text.match(/#\{[^}]*/g) ?? [];
  switch (node.kind) {
    case 'text':
      return placeholders(node.text);
    case 'substitution':
      return [...node.texts.flatMap(placeholders), ...node.expressions.map(({ text }) => text)];
    case 'choice':
      return node.branches.map(({ test }) => test.text);
    case 'foreach':
      return [node.collection.text];
    case 'bind':
      return [node.value.text];
    case 'trim':
      return [];
  }
}
