// Jest's transformer for TypeScript. It only strips the types, which the build and `npm run typecheck` check.
const { createHash } = require('node:crypto');
const { transformSync, version } = require('esbuild');

const OPTIONS = {
  loader: 'ts',
  format: 'cjs',
  target: 'es2022',
  sourcemap: 'external',
  supported: { 'dynamic-import': false },
  banner: "'use strict';",
};

module.exports = {
  process: (source, path) => transformSync(source, { ...OPTIONS, sourcefile: path }),
  getCacheKey: (source, path, { instrument }) =>
    createHash('sha1')
      .update(JSON.stringify([version, OPTIONS, path, instrument, source]))
      .digest('hex'),
};
