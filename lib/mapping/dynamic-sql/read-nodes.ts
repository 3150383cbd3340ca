import { BatisError, ExpressionError, type Problems, type SourceLocation } from '../../base/errors';
import { splitTokens } from '../../base/support/tokens';
import { childElements, type XmlElement, type XmlNode, type XmlText } from '../../base/xml/nodes';
import type { Expression } from '../expression';
import { allNodes, type Branch, type SqlNode, type TrimNode } from './nodes';
import type { SqlEnvironment } from './sql-environment';

const WHERE_OVERRIDES = ['AND', 'OR'].flatMap((word) => [' ', '\n', '\r', '\t'].map((space) => word + space));

/** Turns a statement's body, with its includes already expanded, into the dynamic SQL tree. */
export function readNodes(body: readonly XmlNode[], environment: SqlEnvironment, problems: Problems): SqlNode[] {
  return new NodeReader(environment, problems).list(body);
}

class NodeReader {
  constructor(
    private readonly environment: SqlEnvironment,
    private readonly problems: Problems,
  ) {}

  list(body: readonly XmlNode[]): SqlNode[] {
    return body.flatMap((node) => (node.type === 'text' ? this.#text(node) : (this.#element(node) ?? [])));
  }

  #text({ text, location }: XmlText): SqlNode {
    const { texts, tokens } = splitTokens(text, '${');
    if (tokens.length === 0) return { kind: 'text', text, location };
    let from = 0;
    const places = tokens.map(() => {
      const at = text.indexOf('${', from);
      from = at + 2;
      return locationWithin(text, at, location);
    });
    const expressions = tokens.map((token, i) => this.#expression(token, places[i]!));
    return { kind: 'substitution', texts, expressions, places, location };
  }

  /** Undefined for an element that does not belong here, which validation has reported. */
  #element(element: XmlElement): SqlNode | undefined {
    const { attributes, location } = element;
    switch (element.name) {
      case 'if':
        return { kind: 'choice', branches: [this.#branch(element)], otherwise: undefined, location };
      case 'choose': {
        const [otherwise, second] = childElements(element, 'otherwise');
        if (second) this.problems.error('duplicate-otherwise', 'A <choose> takes one <otherwise>.', second.location);
        const branches = childElements(element, 'when').map((when) => this.#branch(when));
        return { kind: 'choice', branches, otherwise: otherwise && this.list(otherwise.children), location };
      }
      case 'where':
        return this.#trim(element, 'where', 'WHERE', WHERE_OVERRIDES, []);
      case 'set':
        return this.#trim(element, 'set', 'SET', [','], [',']);
      case 'trim': {
        const overrides = (list = ''): string[] => list.toUpperCase().split('|').filter(Boolean);
        const { prefix, prefixOverrides, suffixOverrides } = attributes;
        return this.#trim(element, 'trim', prefix, overrides(prefixOverrides), overrides(suffixOverrides));
      }
      case 'foreach': {
        const { item, index, open, close, separator } = attributes;
        const collection = this.#expression(attributes.collection, location);
        const nullable = attributes.nullable
          ? attributes.nullable === 'true'
          : this.environment.settings.nullableOnForEach;
        const body = this.list(element.children);
        return { kind: 'foreach', collection, nullable, item, index, open, close, separator, body, location };
      }
      case 'bind':
        return {
          kind: 'bind',
          name: attributes.name ?? '',
          value: this.#expression(attributes.value, location),
          location,
        };
      default:
        return undefined;
    }
  }

  #branch({ attributes, children, location }: XmlElement): Branch {
    return { test: this.#expression(attributes.test, location), body: this.list(children), location };
  }

  #trim(
    { attributes: { suffix }, children, location }: XmlElement,
    element: TrimNode['element'],
    prefix: string | undefined,
    prefixOverrides: string[],
    suffixOverrides: string[],
  ): TrimNode {
    return {
      kind: 'trim',
      element,
      prefix,
      suffix,
      prefixOverrides,
      suffixOverrides,
      body: this.list(children),
      location,
    };
  }

  /** As in Java, a bad expression fails only the calls that reach it. */
  #expression(text = 'null', location: SourceLocation): Expression {
    try {
      const expression = this.environment.expressions.compile(text);
      for (const name of expression.missingStatics) {
        this.problems.warn(
          'missing-static',
          `${name} has no stand-in. Add its class to the "statics" option.`,
          location,
          name.split('@')[1],
        );
      }
      return expression;
    } catch (error) {
      if (!(error instanceof BatisError)) throw error;
      this.problems.warn('bad-expression', error.message, location);
      const fail = (): never => {
        throw new ExpressionError(error.message, { location });
      };
      return { text, evaluate: fail, test: fail, evaluateText: fail, missingStatics: [] };
    }
  }
}

/** Where the first `#{}` of this path is written. Undefined for one that was pasted. */
export function placeOfPlaceholder(nodes: readonly SqlNode[], path: string): SourceLocation | undefined {
  for (const node of allNodes(nodes)) {
    if (node.kind !== 'text' && node.kind !== 'substitution') continue;
    const text = node.kind === 'text' ? node.text : node.texts.join('${}');
    const found = [...text.matchAll(/#\{\s*([^\s,:}]+)/g)].find(([, written]) => written === path);
    if (found) return locationWithin(text, found.index, node.location);
  }
  return undefined;
}

/** The place of a character within a run of text that starts at `start`. */
export function locationWithin(text: string, offset: number, start: SourceLocation): SourceLocation {
  let { line } = start;
  let lineStart = 1 - start.column;
  for (let at = text.indexOf('\n'); at >= 0 && at < offset; at = text.indexOf('\n', at + 1)) {
    line++;
    lineStart = at + 1;
  }
  return { file: start.file, line, column: offset - lineStart + 1 };
}
