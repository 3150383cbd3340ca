import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

/** How to write TypeScript so that the tools of the project around it can run it. */
export interface Style {
  /** What an import of another written file ends in. */
  readonly ending: '' | '.js' | '.ts';
  readonly hasDecorators: boolean;
  /** The output folder needs a package.json of its own, which makes its files ES modules. */
  readonly needsManifest: boolean;
}

/** `.js` is the one ending that tsc takes in both CommonJS and ES modules. */
export const DEFAULT_STYLE: Style = { ending: '.js', hasDecorators: true, needsManifest: false };

export const MODULE_MANIFEST = '{ "type": "module" }\n';

/**
 * The style for the output folder `out`. `stripsTypes` asks for files that Node runs as they are. A folder that was
 * written before keeps the endings of its imports, so that new files fit those that stay.
 */
export function styleFor(out: string, stripsTypes = false): Style {
  const root = projectAround(out);
  const isModule = root !== undefined && /"type"\s*:\s*"module"/.test(textOf(join(root, 'package.json')));
  const earlier = /from '\.\/resource(\.[jt]s)'/.exec(textOf(join(out, 'index.ts')))?.[1];
  if (stripsTypes || earlier === '.ts') return { ending: '.ts', hasDecorators: false, needsManifest: !isModule };
  const tsconfig = root === undefined ? '' : textOf(join(root, 'tsconfig.json'));
  const sets = (option: string, value: string): boolean =>
    new RegExp(`^(?:(?!/[/*]).)*"${option}"\\s*:\\s*"?${value}`, 'im').test(tsconfig);
  // `tsc --init` writes this target, for which tsc leaves decorators as they are, and Node can't run them.
  const style = {
    ...DEFAULT_STYLE,
    hasDecorators: !sets('target', 'esnext') || sets('experimentalDecorators', 'true'),
  };
  if (root === undefined || isModule) return style;
  // With these two, which it writes too, tsc refuses `import` and `export` in a CommonJS file.
  if (sets('verbatimModuleSyntax', 'true') && sets('module', 'node')) return { ...style, needsManifest: true };
  // Jest can't find a `.ts` file by the ending `.js`.
  return earlier === '.js' ? style : { ...style, ending: '' };
}

/** The nearest folder with a package.json, other than one that was written for the output. */
export function projectAround(out: string): string | undefined {
  for (let folder = resolve(out); folder !== dirname(folder); folder = dirname(folder)) {
    const manifest = textOf(join(folder, 'package.json'));
    if (manifest !== '' && (manifest !== MODULE_MANIFEST || folder !== resolve(out))) return folder;
  }
  return undefined;
}

function textOf(path: string): string {
  return existsSync(path) ? readFileSync(path, 'utf8') : '';
}
