import { BindingError } from '../../base/errors';
import { splitTokens } from '../../base/support/tokens';
import type { JavaType } from '../../jvm/types/java-type';
import { usualType } from '../types/jdbc-types';
import type { TypeRegistry } from '../types/type-registry';
import { childrenOf, type ForeachNode, type SqlNode } from './nodes';
import { parseParameter, type ParameterDeclaration } from './parameter-mapping';

/** What a statement's `#{}` say of the values at their paths, by `javaType` or by `jdbcType`. */
export type PathTypes = ReadonlyMap<string, JavaType>;

const rootOf = (path: string): string => /^[^.[]*/.exec(path)![0];
const isOwnedBy = ({ item, index }: ForeachNode, path: string): boolean => [item, index].includes(rootOf(path));

/** A path of which two placeholders say different things has no type. */
export function pathTypesIn(nodes: readonly SqlNode[], registry: TypeRegistry): Map<string, JavaType> {
  const said = new Map<string, ParameterDeclaration[]>();
  for (const declared of placeholdersIn(nodes)) {
    if (!said.get(declared.property)?.push(declared)) said.set(declared.property, [declared]);
  }
  const types = new Map<string, JavaType>();
  for (const [path, declarations] of said) {
    const stated = declarations.flatMap(({ javaType }) => (javaType ? registry.resolve(javaType) : []));
    // Under a handler, the jdbcType is that of what the handler makes.
    const usual = declarations.flatMap(({ jdbcType, typeHandler }) =>
      typeHandler ? [undefined] : jdbcType ? [usualType(jdbcType)] : [],
    );
    const [first, ...others] = stated.length > 0 ? stated : usual;
    if (first && others.every((type) => type?.name === first.name)) types.set(path, first);
  }
  return types;
}

/** Inside a loop, its item and index are names of their own. */
export function pathTypesWithin(loop: ForeachNode, outside: PathTypes, registry: TypeRegistry): PathTypes {
  return new Map([
    ...[...outside].filter(([path]) => !isOwnedBy(loop, path)),
    ...[...pathTypesIn(loop.body, registry)].filter(([path]) => isOwnedBy(loop, path)),
  ]);
}

function placeholdersIn(nodes: readonly SqlNode[]): ParameterDeclaration[] {
  return nodes.flatMap((node) => {
    if (node.kind === 'foreach') return placeholdersIn(node.body).filter(({ property }) => !isOwnedBy(node, property));
    if (node.kind !== 'text' && node.kind !== 'substitution') return placeholdersIn(childrenOf(node));
    const texts = (node.kind === 'text' ? [node.text] : node.texts).filter((text) => text.includes('#{'));
    return texts.flatMap((text) => splitTokens(text, '#{').tokens).flatMap(withAttributes);
  });
}

function withAttributes(token: string): ParameterDeclaration[] {
  try {
    return /[,:]/.test(token) ? [parseParameter(token)] : [];
  } catch (error) {
    // A bad placeholder is reported where the statement is linked.
    if (error instanceof BindingError) return [];
    throw error;
  }
}
