// An ESLint rule against import cycles. That of eslint-plugin-import-x passes over imports of types.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import typescript from 'typescript';

function resolveFrom(file, specifier) {
  const path = join(dirname(file), specifier);
  return specifier.startsWith('.') ? [`${path}.ts`, join(path, 'index.ts')].find(existsSync) : undefined;
}

const imports = new Map();

function importsOf(file) {
  if (!imports.has(file)) {
    const { importedFiles } = typescript.preProcessFile(readFileSync(file, 'utf8'));
    imports.set(
      file,
      importedFiles.flatMap(({ fileName }) => resolveFrom(file, fileName) ?? []),
    );
  }
  return imports.get(file);
}

/** The shortest chain of imports from one file to another. */
function chainOf(from, to) {
  const chains = new Map([[from, [from]]]);
  for (const [file, chain] of chains) {
    if (file === to) return chain;
    for (const next of importsOf(file)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return undefined;
}

export const noImportCycle = {
  meta: { type: 'problem', schema: [] },
  create({ filename, cwd, report }) {
    // In an editor, this file may have changed since it was read.
    imports.delete(filename);
    function check({ source }) {
      const imported = source && resolveFrom(filename, source.value);
      const chain = imported && chainOf(imported, filename);
      if (chain)
        report({ node: source, message: `An import cycle: ${chain.map((file) => relative(cwd, file)).join(' → ')}.` });
    }
    return { ImportDeclaration: check, ExportNamedDeclaration: check, ExportAllDeclaration: check };
  },
};
