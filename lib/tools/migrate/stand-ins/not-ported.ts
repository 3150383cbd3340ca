import { Code, SourceFile, stringLiteral } from '../../codegen';

export const NOT_PORTED = 'not-ported.ts';

/** A function that takes the place of Java code, and fails when it is called. */
export function notPorted(what: string, file: SourceFile): Code {
  return new Code(`${file.value('notPorted', NOT_PORTED)}(${stringLiteral(what)})`);
}

export function writeNotPorted(): SourceFile {
  const file = new SourceFile(NOT_PORTED, ['notPorted']);
  file.add(`/** Holds the place of Java code. A call that needs it fails, since running without it could give wrong data. */
export function notPorted(what: string): () => never {
  return () => {
    throw new Error(\`\${what} is not ported from Java yet. MIGRATION.md says what to write.\`);
  };
}`);
  return file;
}
