// Each entry point becomes one part in dist/parts/, since Node takes longer to find and open hundreds of files than to run
// them. A module of lib/ is in the first part that needs it, and later parts take it from there, so that its state exists
// once. What lib/ imports from devDependencies, which only the command may do, is copied into dist/vendor/.
import { chmodSync, mkdirSync, writeFileSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { posix, relative, resolve, sep } from 'node:path';
import { build } from 'esbuild';

const COMMAND = 'lib/tools/cli/main.ts';
const COMMON = {
  bundle: true,
  platform: 'node',
  target: 'node20.19',
  format: 'cjs',
  metafile: true,
  logLevel: 'warning',
};

const packageOf = (specifier) => /^(?:@[^/]+\/)?[^/]+/.exec(specifier)[0];
const vendorName = (specifier) => specifier.replaceAll('/', '-');

/** Writes the code of dist/, and gives the files of other packages that went into it. */
export async function bundle(manifest) {
  const libraries = Object.entries(manifest.exports).filter(([, entry]) => entry.types);
  const parts = [
    ...libraries.map(([path, entry]) => partFor(path === '.' ? 'core' : path.slice(2), entry.default)),
    partFor('command', manifest.bin.batisjs, COMMAND),
  ];
  const installed = { ...manifest.dependencies, ...manifest.peerDependencies };
  const { owners, vendored } = await shareOut(parts, (specifier) => packageOf(specifier) in installed);
  await Promise.all(parts.map((part) => writePart(part, owners, vendored)));
  parts.slice(0, -1).forEach(writeEntry);
  // The editor's plugin shares no code with the library. TypeScript reads no `exports`, and finds it through editor/.
  await build({ ...COMMON, entryPoints: ['lib/editor.ts'], outfile: 'dist/editor.js' });
  write(parts.at(-1).file, `#!/usr/bin/env node\nrequire('../parts/command.js')['${COMMAND}']();\n`);
  chmodSync(parts.at(-1).file, 0o755);
  const entryPoints = Object.fromEntries([...vendored].map((specifier) => [vendorName(specifier), specifier]));
  const options = {
    ...COMMON,
    entryPoints,
    outdir: 'dist/vendor',
    minify: true,
    keepNames: true,
    legalComments: 'eof',
  };
  return Object.keys((await build(options)).metafile.inputs);
}

function partFor(name, path, source = `lib/${posix.basename(path, '.js')}.ts`) {
  return { name, file: posix.normalize(path), source, shared: new Set([source]) };
}

/** Gives each module to a part, and notes in `shared` those that another part imports. */
async function shareOut(parts, isInstalled) {
  const entryPoints = parts.map(({ source }) => source);
  const { inputs } = (await build({ ...COMMON, entryPoints, packages: 'external', write: false, outdir: 'dist' }))
    .metafile;
  const owners = new Map();
  const vendored = new Set();
  const take = (path, part) => {
    const owner = owners.get(path);
    if (owner) return void (owner !== part && owner.shared.add(path));
    owners.set(path, part);
    for (const { path: imported, external } of inputs[path].imports) {
      if (!external) take(imported, part);
      // An import of types alone is listed too, with its path as written.
      else if (!imported.startsWith('.') && !isBuiltin(imported) && !isInstalled(imported)) {
        if (part !== parts.at(-1)) throw new Error(`${path} imports ${imported}, which is not a dependency.`);
        vendored.add(imported);
      }
    }
  };
  for (const part of parts) take(part.source, part);
  return { owners, vendored };
}

/** A part exports a function for each of its shared modules. All of the core runs at once, and other modules when asked for. */
function writePart(part, owners, vendored) {
  const linker = {
    name: 'parts',
    setup(plugin) {
      plugin.onResolve({ filter: /^part:/ }, ({ path }) => ({ path: `./${path.slice(5)}.js`, external: true }));
      plugin.onResolve({ filter: /^[^.]/ }, ({ path }) => ({
        path: vendored.has(path) ? `../vendor/${vendorName(path)}.js` : path,
        external: true,
      }));
      plugin.onLoad({ filter: /\.ts$/ }, ({ path }) => {
        const owner = owners.get(pathInProject(path));
        const contents = `module.exports = require('part:${owner.name}')['${pathInProject(path)}']();`;
        return owner === part ? undefined : { contents, loader: 'js' };
      });
    },
  };
  const lines = [...part.shared].map((path, i) =>
    part.name === 'core'
      ? `import * as module${i} from './${path}'; module.exports['${path}'] = () => module${i};`
      : `module.exports['${path}'] = () => require('./${path}');`,
  );
  return build({
    ...COMMON,
    stdin: { contents: lines.join('\n'), resolveDir: resolve(), sourcefile: 'shared-modules.cjs' },
    outfile: `dist/parts/${part.name}.js`,
    plugins: [linker],
    banner: { js: "'use strict';" },
    supported: { 'dynamic-import': false },
  });
}

/** Names each export, which is how Node learns what an ES module may import. */
function writeEntry({ name, file, source }) {
  const part = posix.relative(posix.dirname(file), `dist/parts/${name}.js`).replace(/^(?!\.)/, './');
  const entry = createRequire(resolve(file))(part)[source]();
  const keys = Object.keys(entry);
  // Within one file, esbuild turns a class such as Page into _Page or Page2.
  const renamed = keys.filter((key) => entry[key]?.name !== key && entry[key]?.name?.replace(/^_|\d+$/g, '') === key);
  const lines = [
    "'use strict';",
    "Object.defineProperty(exports, '__esModule', { value: true });",
    `const entry = require('${part}')['${source}']();`,
    ...keys.map((key) => `exports.${key} = entry.${key};`),
    ...renamed.map((key) => `Object.defineProperty(entry.${key}, 'name', { value: '${key}' });`),
  ];
  write(file, `${lines.join('\n')}\n`);
}

function pathInProject(path) {
  return relative('.', path).replaceAll(sep, '/');
}

function write(file, text) {
  mkdirSync(posix.dirname(file), { recursive: true });
  writeFileSync(file, text);
}
