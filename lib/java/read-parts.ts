import type { Annotation, ElementValue, Expression, TypeParameter, TypeSyntax } from './syntax';
import { all, first, identifierOf, tokensOf, type Tree } from './tree';

const OBJECT: TypeSyntax = { name: 'Object', arguments: [], dimensions: 0 };

/** A wildcard is read as its bound. */
export function readType(tree: Tree | undefined): TypeSyntax {
  const tokens = tokensOf(tree, 'annotation').map(({ image }) => image);
  let at = 0;
  const take = (text: string): boolean => tokens[at] === text && ++at > 0;
  const next = (): TypeSyntax => {
    if (take('?')) return take('extends') || take('super') ? next() : OBJECT;
    const names: string[] = [];
    let typeArguments: TypeSyntax[];
    do {
      names.push(tokens[at++] ?? '');
      typeArguments = [];
      if (!take('<')) continue;
      do typeArguments.push(next());
      while (take(','));
      take('>');
    } while (take('.'));
    let dimensions = 0;
    while (take('[') && take(']')) dimensions++;
    return { name: names.join('.'), arguments: typeArguments, dimensions };
  };
  return next();
}

export function readTypeParameters(owner: Tree | undefined): TypeParameter[] {
  return all(owner, 'typeParameters', 'typeParameterList', 'typeParameter').map((parameter) => {
    const bound = first(parameter, 'typeBound', 'classOrInterfaceType');
    return { name: tokensOf(first(parameter, 'typeIdentifier'))[0]!.image, bound: bound && readType(bound) };
  });
}

export function readExpression(tree: Tree): Expression {
  return { kind: 'expression', tokens: tokensOf(tree).map(({ image }) => image) };
}

export function readAnnotation(tree: Tree): Annotation {
  const pairs = all(tree, 'elementValuePairList', 'elementValuePair');
  const elements = new Map(
    pairs.map((pair) => [identifierOf(pair)!.image, readElementValue(first(pair, 'elementValue')!)]),
  );
  const only = first(tree, 'elementValue');
  if (only) elements.set('value', readElementValue(only));
  const name = readExpression(first(tree, 'typeName')!).tokens.join('');
  return { kind: 'annotation', name, elements, line: tree.location.startLine };
}

function readElementValue(tree: Tree): ElementValue {
  const annotation = first(tree, 'annotation');
  if (annotation) return readAnnotation(annotation);
  const array = first(tree, 'elementValueArrayInitializer');
  if (!array) return readExpression(tree);
  return { kind: 'array', items: all(array, 'elementValueList', 'elementValue').map(readElementValue) };
}

/** The prose of the Javadoc that ends just before `offset`, without its tags and markup. */
export function javadocBefore(source: string, offset: number): string | undefined {
  let end = offset;
  while (/\s/.test(source[end - 1] ?? '')) end--;
  if (!source.endsWith('*/', end)) return undefined;
  const start = source.lastIndexOf('/*', end - 3);
  if (source[start + 2] !== '*') return undefined;
  const prose = source
    .slice(start + 3, end - 2)
    .replace(/^[ \t]*\*+ ?/gm, '')
    .replace(/^\s*@\w[^]*/m, '')
    .replace(/\{@(?:code|link|linkplain|literal)\s+#?([^}]*)\}/g, '`$1`')
    .replace(/<\/?(?:p|br|b|i|em|pre|code)\s*\/?>/gi, '');
  return prose.replace(/\n\s*\n/g, '\n\n').trim() || undefined;
}
