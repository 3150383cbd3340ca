import { BadSyntax, Tokens } from './body/tokens';
import { Excerpt } from './excerpt';
import { Parser } from './parser';
import type { ClassSyntax, SyntaxFault } from './syntax';

export interface Import {
  readonly name: string;
  readonly isStatic: boolean;
}

/** What a file declares. */
export interface Outline {
  readonly packageName: string;
  readonly imports: readonly Import[];
  /** Where there is a fault, they end at it. */
  readonly classes: readonly ClassSyntax[];
  /** The source without comments. */
  readonly code: Excerpt;
  readonly fault: SyntaxFault | undefined;
}

/** `source` has `\n` for every line break. */
export function outline(source: string): Outline {
  const tokens = new Tokens(withoutUnicodeEscapes(source));
  const parser = new Parser(tokens);
  const found = { packageName: '', imports: [] as Import[], classes: [], code: new Excerpt(tokens.code) };
  try {
    found.packageName = parser.packageName();
    found.imports = parser.imports();
    parser.classes(found.classes);
    return { ...found, fault: undefined };
  } catch (error) {
    if (!(error instanceof BadSyntax)) throw error;
    return { ...found, fault: error.fault };
  }
}

/**
 * Java replaces these escapes before all else, so one may end a comment or a string. Those that only a literal can hold
 * are left to it. A line feed becomes a carriage return, which keeps the numbers of the lines.
 */
function withoutUnicodeEscapes(source: string): string {
  return source.replace(/\\\\|\\u+([\da-fA-F]{4})/g, (text, digits?: string) => {
    const character = digits ? String.fromCharCode(parseInt(digits, 16)) : '';
    return /[\n\r]/.test(character) ? '\r' : /[ -~\p{L}]/u.test(character) ? character : text;
  });
}
