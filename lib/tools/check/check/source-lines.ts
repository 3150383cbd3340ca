import { BatisError, type SourceLocation } from '../../../base/errors';
import { readBytes } from '../../../base/xml';
import { decodeXml } from '../../../base/xml/encoding';
import type { Finding } from './finding';

const IGNORE = /(?:<!--|\/\/)\s*batisjs-ignore\s+([a-z][a-z, -]*?)\s*(?:-->|:|$)/;
/** A start tag, and then the comment with which MyBatis Generator marks what it will overwrite. */
const GENERATORS_MARK = /^<[^>]*>\s*<!--(?:(?!-->).)*@(?:mbg\.?|ibator|abator)generated/s;
const MARK_LINES = 12;
const SECRET = /passw|pwd|secret|:\/\/\S*@/i;

/** The lines of the files that findings are in. */
export class SourceLines {
  readonly #files = new Map<string, readonly string[]>();

  /** These hold no credentials, as other files may. */
  readonly mapperFiles = new Set<string>();

  /** Whether the element that starts here says that a generator wrote it. */
  hasGeneratorsMark({ file, line, column }: SourceLocation): boolean {
    const lines = this.#linesOf(file).slice(line - 1, line - 1 + MARK_LINES);
    return GENERATORS_MARK.test(lines.join('\n').slice(column - 1));
  }

  /** The line, if it is safe to show. */
  at({ file, line }: SourceLocation): string | undefined {
    const text = this.#linesOf(file)[line - 1];
    // A password may stand on the line after its name.
    const near = this.#linesOf(file).slice(Math.max(0, line - 2), line);
    return this.mapperFiles.has(file) || !SECRET.test(near.join()) ? text : undefined;
  }

  /** Whether a `batisjs-ignore` comment names the rule, on the finding's line or alone on the one before. */
  ignores({ rule, location }: Finding): boolean {
    if (!location) return false;
    const lines = this.#linesOf(location.file);
    const before = lines[location.line - 2] ?? '';
    return [lines[location.line - 1] ?? '', /^\s*(<!--|\/\/)/.test(before) ? before : ''].some((text) =>
      IGNORE.exec(text)?.[1]
        ?.split(/[\s,]+/)
        .includes(rule),
    );
  }

  #linesOf(file: string): readonly string[] {
    if (!this.#files.has(file)) this.#files.set(file, readLines(file));
    return this.#files.get(file)!;
  }
}

/** None for a file that can't be read, which is a finding of its own. */
function readLines(file: string): string[] {
  try {
    return decodeXml(readBytes(file), file).split(/\r\n?|\n/);
  } catch (error) {
    if (error instanceof BatisError) return [];
    throw error;
  }
}
