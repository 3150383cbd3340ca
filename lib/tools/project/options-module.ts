import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ConfigurationError, messageOf } from '../../base/errors';
import { isPlainObject, type Row } from '../../base/support/values';
import * as batisjs from '../../index';
import * as java from '../../java';
import * as plus from '../../plus';
import type { FactoryOptions } from '../../runtime/config/options';
import { isFile } from '../../runtime/config/sources/paths';

const INDEXES = ['ts', 'mts', 'cts', 'js', 'mjs', 'cjs'].map((extension) => `index.${extension}`);
const EXPORTS_OPTIONS = /\bexport\s+(?:const|let|var)\s+options\b|\bexport\s*\{[^}]*\boptions\b|\bexports\.options\b/;

export const isModule = (path: string): boolean => /\.[cm]?[jt]s$/.test(path) && isFile(path);

/** Any other index file may be the application itself, which must not be started. */
export function optionsModuleIn(folder: string): string | undefined {
  const paths = INDEXES.map((name) => join(folder, name));
  return paths.find((path) => isFile(path) && EXPORTS_OPTIONS.test(readFileSync(path, 'utf8')));
}

interface BabelPath {
  readonly node: { definite?: boolean };
  traverse(visitor: Record<string, (path: BabelPath) => void>): void;
}

/** Babel refuses a decorated `name!: Type`, which is how a mapper's methods are written. The `!` has no effect at run time. */
const allowDefiniteFields = {
  visitor: {
    Program(program: BabelPath): void {
      program.traverse({ ClassProperty: ({ node }) => void (node.definite = false) });
    },
  },
};

/** Runs the module afresh, and gives its exports, which must have `options`. */
export async function loadOptionsModule(file: string): Promise<Row & { options: FactoryOptions }> {
  const { createJiti } = await import('jiti');
  // Decorators speak only to the copy of batisjs that they came from, so the module gets this one.
  const jiti = createJiti(file, {
    moduleCache: false,
    transformOptions: { babel: { plugins: [allowDefiniteFields] } },
    tsconfigPaths: true,
    virtualModules: { batisjs, 'batisjs/java': java, 'batisjs/plus': plus },
  });
  const refuse = (message: string, cause?: unknown): never => {
    throw new ConfigurationError([{ rule: 'bad-module', message, location: { file, line: 1, column: 1 } }], cause);
  };
  const exports = await jiti.import<Row>(file).catch((error: unknown) => {
    if (error instanceof ConfigurationError) throw error;
    return refuse(`This module can't be loaded: ${messageOf(error)}`, error);
  });
  const { options } = exports;
  return isPlainObject(options)
    ? { ...exports, options }
    : refuse('This module must export the factory\'s options as "options".');
}
