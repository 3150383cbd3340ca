import type { ClassKind, SyntaxFault } from './syntax';

export interface DeclaredClass {
  /** Its name, after those of the classes around it. */
  readonly path: readonly string[];
  readonly kind: ClassKind;
  /** What stands between its name and its body. */
  readonly header: string;
  readonly line: number;
}

export interface Import {
  readonly name: string;
  readonly isStatic: boolean;
}

/** What one quick pass over a file shows. Both texts keep every offset of the source. */
export interface Outline {
  readonly packageName: string;
  readonly imports: readonly Import[];
  readonly classes: readonly DeclaredClass[];
  /** The source without comments. */
  readonly code: string;
  /** The code with its methods' bodies empty. The parser is slow, and most of a file is bodies. */
  readonly skeleton: string;
  readonly fault: SyntaxFault | undefined;
}

const LITERAL = /"""(?:\\[^]|[^\\])*?"""|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])+'/.source;
const COMMENT_OR_LITERAL = new RegExp(`//.*|/\\*[^]*?\\*/|${LITERAL}`, 'g');
const NAME = '[\\p{L}\\p{N}_$]+';
const LANDMARK = new RegExp(`${LITERAL}|/\\*|[{}()"';]|(?<![\\w$.])(class|interface|enum|record)\\s+(${NAME})`, 'gu');
const BEFORE_BODY = /(?:\)(?:\s*throws\s[\w\s.,$]+)?|\bstatic|->)\s*$/;

const blank = (text: string): string => text.replace(/[^\n]/g, ' ');

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = text.indexOf('\n'); at >= 0 && at < offset; at = text.indexOf('\n', at + 1)) line++;
  return line;
}

/** `source` has `\n` for every line break. */
export function outline(source: string): Outline {
  const code = source.replace(COMMENT_OR_LITERAL, (text) => (text.startsWith('/') ? blank(text) : text));
  const classes: DeclaredClass[] = [];
  const open: { bracket: string; offset: number; className?: string; isBody?: boolean }[] = [];
  let skeleton = '';
  let heading: RegExpExecArray | undefined;
  let bodyDepth = 0;
  let fault: SyntaxFault | undefined;

  for (const match of code.matchAll(LANDMARK)) {
    const [text, offset] = [match[0], match.index];
    if (text === '"' || text === "'" || text === '/*') {
      fault = { line: lineAt(code, offset), reason: `this ${text} is never closed` };
    } else if (match[1] !== undefined && bodyDepth === 0 && open.at(-1)?.bracket !== '(') {
      heading = match;
    } else if (text === ';') {
      heading = undefined;
    } else if (text === '{' && heading && open.at(-1)?.bracket !== '(') {
      const path = [...open.flatMap(({ className }) => className ?? []), heading[2]!];
      const header = code.slice(heading.index + heading[0].length, offset);
      classes.push({ path, kind: heading[1] as ClassKind, header, line: lineAt(code, heading.index) });
      open.push({ bracket: text, offset, className: heading[2] });
      heading = undefined;
    } else if (text === '{' || text === '(') {
      const isBody = text === '{' && bodyDepth === 0 && BEFORE_BODY.test(code.slice(Math.max(0, offset - 300), offset));
      if (isBody || bodyDepth > 0) bodyDepth++;
      open.push({ bracket: text, offset, isBody });
    } else if (text === '}' || text === ')') {
      const opener = open.pop();
      if (opener?.bracket !== (text === '}' ? '{' : '(')) {
        fault = { line: lineAt(code, offset), reason: `this ${text} has nothing to close` };
      } else if (bodyDepth > 0 && --bodyDepth === 0) {
        skeleton += code.slice(skeleton.length, opener.offset + 1) + blank(code.slice(opener.offset + 1, offset));
      }
    }
    if (fault) break;
  }
  const unclosed = open.at(-1);
  if (unclosed) fault ??= { line: lineAt(code, unclosed.offset), reason: `this ${unclosed.bracket} is never closed` };

  const head = code.slice(0, code.search(/\b(?:class|interface|enum|record)\s|$/));
  const imports = [...head.matchAll(/\bimport\s+(static\s+)?([^;]+);/g)].map((match) => ({
    name: match[2]!.replace(/\s/g, ''),
    isStatic: match[1] !== undefined,
  }));
  const packageName = /\bpackage\s+([^;]+);/.exec(head)?.[1]?.replace(/\s/g, '') ?? '';
  return { packageName, imports, classes, code, skeleton: skeleton + code.slice(skeleton.length), fault };
}
