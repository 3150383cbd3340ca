import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { messageOf } from '../errors';
import { evidentEncoding } from '../xml/encoding';
import { outline, type Outline } from './outline';
import { ClassReader } from './read-classes';
import type { ClassSyntax, SyntaxFault } from './syntax';
import type { Tree } from './tree';

export type Parser = (source: string) => Tree;

/** java-parser is an ES module, and takes a second or more to load. */
export async function loadParser(): Promise<Parser> {
  const { parse } = await import('java-parser');
  return (source) => parse(source);
}

/** One `.java` file. It is outlined at once, and parsed only when one of its classes is needed. */
export class JavaFile {
  readonly outline: Outline;
  /** The encoding that was guessed, for a file that is not Unicode and whose build names none. */
  readonly guessedEncoding: string | undefined;
  readonly #source: string;

  /** `path` is from the project's root. `encoding` is the one that the build declares. */
  constructor(
    readonly path: string,
    bytes: Buffer,
    encoding: string | undefined,
  ) {
    const known = evidentEncoding(bytes) ?? (isUtf8(bytes) ? 'UTF-8' : encoding);
    this.guessedEncoding = known ? undefined : iconv.decode(bytes, 'gbk').includes('\ufffd') ? 'windows-1252' : 'GBK';
    this.#source = iconv.decode(bytes, (known ?? this.guessedEncoding) as iconv.Encoding).replace(/\r\n?/g, '\n');
    this.outline = outline(this.#source);
  }

  parse(parser: Parser): ClassSyntax[] | SyntaxFault {
    if (this.outline.fault) return this.outline.fault;
    let tree: Tree;
    try {
      tree = parser(this.outline.skeleton);
    } catch (error) {
      const [, line = '1', column = '1'] = /line: (\d+), column: (\d+)/.exec(messageOf(error)) ?? [];
      return { line: Number(line), reason: `its syntax goes wrong at column ${column} or soon after` };
    }
    return new ClassReader(this.#source, this.outline.code).file(tree);
  }
}
