import { basename, dirname, relative, resolve, sep } from 'node:path';
import type { SourceLocation } from '../../../base/errors';
import { stringLiteral } from '../../codegen';

const BASE64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';

/**
 * A source map that leads from each statement in the declarations to where it is written. TypeScript looks for it beside
 * them, and takes "Go to Definition" there. `places` are by id.
 */
export function declarationMap(text: string, file: string, places: ReadonlyMap<string, SourceLocation>): string {
  const keys = new Map([...places].flatMap(([id, place]) => [[id, place] as const, [stringLiteral(id), place]]));
  const sources = [...new Set([...places.values()].map((place) => place.file))];
  let previous = [0, 0, 0];
  let isWithin = false;
  const mappings = text.split('\n').map((line) => {
    isWithin = isWithin ? line !== '}' : line.startsWith('export interface DeclaredStatements ');
    const place = isWithin && keys.get(/^ {2}('.*?'|".*?"|[^\s:]+):/.exec(line)?.[1] ?? '');
    if (!place) return '';
    // A decorator's column is that of the compiled code.
    const position = [sources.indexOf(place.file), place.line - 1, /\.xml$/i.test(place.file) ? place.column - 1 : 0];
    const steps = position.map((value, at) => value - previous[at]!);
    previous = position;
    // The second segment ends the name, whose whole span then leads to the same point.
    return [
      [2, ...steps],
      [line.length - 2, 0, 0, 0],
    ]
      .map((segment) => segment.map(variableLength).join(''))
      .join();
  });
  const paths = sources.map((source) => relative(dirname(resolve(file)), source).replaceAll(sep, '/'));
  const map = {
    version: 3,
    file: basename(file),
    sourceRoot: '',
    sources: paths,
    names: [],
    mappings: mappings.join(';'),
  };
  return `${JSON.stringify(map)}\n`;
}

/** Five bits to a digit, from the lowest, after the sign. */
function variableLength(value: number): string {
  let [rest, digits] = [value < 0 ? (-value << 1) | 1 : value << 1, ''];
  do {
    digits += BASE64[(rest & 31) | (rest > 31 ? 32 : 0)];
    rest >>>= 5;
  } while (rest > 0);
  return digits;
}
