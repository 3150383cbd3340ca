import { BindingError, type Problems, type SourceLocation } from '../../../base/errors';
import { splitTokens } from '../../../base/support/tokens';
import { allNodes, type SqlNode } from '../../dynamic-sql/nodes';
import { parseParameter, type ParameterDeclaration } from '../../dynamic-sql/parameter-mapping';
import { parsePath } from '../../dynamic-sql/property-path';
import { locationWithin } from '../../dynamic-sql/read-nodes';
import type { LinkEnvironment } from './link-environment';

/** Reports what is wrong with each `#{}`, and gives the first names of those that read the call's parameter. */
export function checkPlaceholders(
  nodes: readonly SqlNode[],
  { handlers }: LinkEnvironment,
  problems: Problems,
): Set<string> {
  const isStatic = nodes.every(({ kind }) => kind === 'text');
  const names = new Set<string>();
  const local = new Set<string | undefined>();
  for (const node of allNodes(nodes)) {
    if (node.kind === 'foreach') local.add(node.item).add(node.index);
    if (node.kind === 'bind') local.add(node.name);
    for (const text of node.kind === 'text' ? [node.text] : node.kind === 'substitution' ? node.texts : []) {
      if (!text.includes('#{')) continue;
      for (const token of splitTokens(text, '#{').tokens) {
        const place = (): SourceLocation =>
          locationWithin(text, Math.max(0, text.indexOf(`#{${token}`)), node.location);
        try {
          const { property, typeHandler }: ParameterDeclaration = parseParameter(token);
          if (typeHandler !== undefined) handlers.warnIfMissing(typeHandler, problems, place());
          names.add(/^[^.[]*/.exec(property)![0]);
        } catch (error) {
          if (!(error instanceof BindingError)) throw error;
          // Java reads a dynamic statement's placeholders only when a call reaches them.
          problems[isStatic ? 'error' : 'warn']('bad-placeholder', error.message, place());
        }
      }
    }
  }
  for (const name of local) if (name !== undefined) names.delete(name);
  return names;
}

export function firstNameOf(path: string): string {
  return parsePath(path)[0]?.name ?? '';
}
