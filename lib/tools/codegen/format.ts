import * as babel from 'prettier/plugins/babel';
import * as estree from 'prettier/plugins/estree';
import { format } from 'prettier/standalone';

/** Formats with fixed options, so that the output is the same on every machine. */
export function formatTypeScript(source: string): Promise<string> {
  return format(source, { parser: 'babel-ts', plugins: [babel, estree], singleQuote: true, printWidth: 120 });
}
