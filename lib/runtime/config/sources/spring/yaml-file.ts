import type { Alias, CST, Document, Node, YAMLError, YAMLMap } from 'yaml';
import { LIMITS } from '../../../../base/support/limits';
import { nameOfOddSpace, ODD_SPACE } from '../../../../base/support/odd-spaces';
import { yaml } from '../../../../base/support/packages';
import { decodeText, readBytes, SourceText } from '../../../../base/xml';
import type { Property } from '../properties-file';

const MALFORMED = 'malformed-yaml';
const BOOLEAN_WORD = /^(?:(on|On|ON|yes|Yes|YES)|off|Off|OFF|no|No|NO)$/;
const KEY_THEN_ODD_SPACE = new RegExp(String.raw`^[ -]*[\w.[\]][\w.[\]-]*:${ODD_SPACE.source}`, 'gm');

/** Each document's values under dotted keys, as Spring flattens them. A value is its text: `007` stays `007`. */
export function readYamlDocuments(path: string): Property[][] {
  return parseYaml(new SourceText(decodeText(readBytes(path, LIMITS.propertyFileBytes), path), path));
}

export function parseYaml(source: SourceText): Property[][] {
  const flattener = new Flattener(source);
  // The library's own check for repeated keys takes quadratic time.
  const composer = new (yaml().Composer)({ schema: 'failsafe', uniqueKeys: false });
  const documents: Property[][] = [];
  for (const document of composer.compose(tokensOf(source), true)) {
    refuseOddSpaces(document, source);
    const error = document.errors.find((candidate) => !isMavenPlaceholder(candidate, source.text));
    // After its colon, a message quotes the file, and so perhaps a password.
    if (error) source.fail(error.pos[0], `This is not valid YAML. ${error.message.split(': ')[0]}.`, MALFORMED);
    documents.push(flattener.flatten(document));
  }
  return documents;
}

/** After `key:`, only a plain space starts a value. With any other, the whole line is read as one text. */
function refuseOddSpaces(document: Document.Parsed, source: SourceText): void {
  const { text } = source;
  const [start, , end] = document.range;
  for (const match of text.slice(start, end).matchAll(KEY_THEN_ODD_SPACE)) {
    const at = start + match.index + match[0].length - 1;
    let isQuoted = false;
    yaml().visit(document, {
      Scalar: (_, { type, range }) => void (isQuoted ||= type !== 'PLAIN' && !!range && range[0] < at && at < range[1]),
    });
    if (!isQuoted) source.fail(at, `After this key comes ${nameOfOddSpace(text[at]!)}. Use a plain space.`, MALFORMED);
  }
}

function* tokensOf(source: SourceText): Generator<CST.Token> {
  const parser = new (yaml().Parser)();
  let count = 0;
  for (const lexeme of new (yaml().Lexer)().lex(source.text)) {
    yield* parser.next(lexeme);
    if (parser.stack.length > LIMITS.elementDepth) tooDeep(source, parser.offset);
    if (++count > LIMITS.yamlTokens) {
      source.fail(parser.offset, `The file has more than ${LIMITS.yamlTokens} words and marks. Split it.`, 'limit');
    }
  }
  yield* parser.end();
}

function tooDeep(source: SourceText, offset: number): never {
  return source.fail(offset, `Values are nested more than ${LIMITS.elementDepth} deep.`, 'limit');
}

function isMavenPlaceholder({ code, pos }: YAMLError, text: string): boolean {
  return code === 'BAD_SCALAR_START' && /^@[\w.-]+@/.test(text.slice(pos[0], pos[0] + 200));
}

class Flattener {
  readonly #source: SourceText;
  readonly #targets = new Map<Alias, Node | undefined>();
  #properties: Property[] = [];
  #size = 0;

  constructor(source: SourceText) {
    this.#source = source;
  }

  flatten(document: Document.Parsed): Property[] {
    const anchors = new Map<string, Node>();
    yaml().visit(document, {
      Node: (_, node) => {
        if (yaml().isAlias(node)) this.#targets.set(node, anchors.get(node.source));
        else if (node.anchor) anchors.set(node.anchor, node);
      },
    });
    const { contents } = document;
    this.#properties = [];
    if (yaml().isMap(contents)) this.#addEntries('', contents, 0);
    else if (contents && !(yaml().isScalar(contents) && contents.source === '')) {
      this.#source.fail(contents.range[0], 'Expected "key: value" here, with a space after the colon.', MALFORMED);
    }
    return this.#properties;
  }

  #add(name: string, written: unknown, offset: number, depth: number): void {
    const node = this.#enter(name, written, offset, depth);
    if (yaml().isMap(node)) return this.#addEntries(name, node, depth + 1);
    if (yaml().isSeq(node) && node.items.length > 0) {
      return node.items.forEach((item, i) => this.#add(`${name}[${i}]`, item, offsetOf(item) ?? offset, depth + 1));
    }
    const isText = yaml().isScalar(node) && !(node.type === 'PLAIN' && /^(~|null|Null|NULL)$/.test(node.source ?? ''));
    const value = (isText && node.source) || '';
    const word = isText && node.type === 'PLAIN' ? BOOLEAN_WORD.exec(value) : null;
    const location = this.#source.locate(offset);
    this.#properties.push({ name, value, location, ...(word && { asBoolean: String(word[1] !== undefined) }) });
  }

  #addEntries(prefix: string, map: YAMLMap, depth: number): void {
    const seen = new Set<string>();
    const isMerge = (key: unknown): boolean => yaml().isScalar(key) && key.source === '<<';
    const merges = map.items.filter(({ key }) => isMerge(key));
    // Later properties win, so merged ones go first, and the first of those last.
    for (const merged of merges.flatMap(({ value }) => (yaml().isSeq(value) ? value.items : [value])).reverse()) {
      this.#add(prefix, merged, offsetOf(merged) ?? 0, depth);
    }
    for (const { key, value } of map.items) {
      if (isMerge(key)) continue;
      const offset = offsetOf(key) ?? offsetOf(map) ?? 0;
      // Helm's `{{ name }}` is a map used as a key. No key that is read here looks like that.
      if (!yaml().isScalar(key)) continue;
      const name = key.source ?? '';
      if (seen.has(name)) this.#source.fail(offset, `The key "${name}" is given twice. Merge the two.`, MALFORMED);
      seen.add(name);
      this.#add(prefix === '' || name.startsWith('[') ? prefix + name : `${prefix}.${name}`, value, offset, depth);
    }
  }

  /** Follows an alias, within the limits. */
  #enter(name: string, node: unknown, offset: number, depth: number): unknown {
    if (depth > LIMITS.elementDepth) tooDeep(this.#source, offset);
    const target = yaml().isAlias(node) ? this.#targets.get(node) : node;
    if (yaml().isAlias(node) && !target) {
      this.#source.fail(offset, 'This alias has no anchor. Put a value that starts with "*" in quotes.', MALFORMED);
    }
    this.#size += name.length + 1 + (yaml().isScalar(target) ? (target.source?.length ?? 0) : 0);
    if (yaml().isMap(target)) this.#size += target.items.length;
    if (this.#size > LIMITS.entityExpansion) {
      this.#source.fail(offset, `Keys and aliases expand to more than ${LIMITS.entityExpansion} characters.`, 'limit');
    }
    return target;
  }
}

function offsetOf(node: unknown): number | undefined {
  return yaml().isNode(node) ? node.range?.[0] : undefined;
}
