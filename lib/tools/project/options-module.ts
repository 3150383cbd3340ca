import { readFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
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

interface BabelNode {
  definite?: boolean;
  value?: BabelNode | null;
  readonly name?: string;
  readonly callee?: BabelNode;
  readonly arguments?: readonly BabelNode[];
}

interface BabelPath {
  readonly node: BabelNode;
  traverse(visitor: Record<string, (path: BabelPath) => void>): void;
}

interface Babel {
  readonly template: { readonly expression: { ast(code: string): BabelNode } };
}

/** A mapper's methods are decorated fields, as in `name!: Type`, which jiti's Babel can neither compile nor run. */
const allowDecoratedFields = ({ template }: Babel): object => ({
  visitor: {
    Program: {
      // The `!` has no effect at run time.
      enter: (program: BabelPath) => program.traverse({ ClassProperty: ({ node }) => void (node.definite = false) }),
      // Babel leaves a call that throws in the place of the field's value, for a plugin that jiti lacks to replace.
      exit: (program: BabelPath) =>
        program.traverse({
          ClassProperty({ node }) {
            if (!node.value?.callee?.name?.includes('initializerWarningHelper')) return;
            node.value = template.expression.ast(`${node.value.arguments![0]!.name}?.initializer?.call(this)`);
          },
        }),
    },
  },
});

/** Runs the module afresh, and gives its exports, which must have `options`. */
export async function loadOptionsModule(file: string): Promise<Row & { options: FactoryOptions }> {
  const { createJiti } = await import('jiti');
  // Decorators speak only to the copy of batisjs that they came from, so the module gets this one.
  const jiti = createJiti(file, {
    moduleCache: false,
    // jiti's usual cache is shared with other tools, and does not tell which plugins a file was compiled with.
    fsCache: join(tmpdir(), `batisjs-jiti-${process.getuid?.() ?? 0}`),
    transformOptions: { babel: { plugins: [allowDecoratedFields] } },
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
