// Makes the pool's `pipeline` option the default, for cases that give their own data source. Preload it with --require.
const assert = require('node:assert');
const Module = require('node:module');

const { _compile } = Module.prototype;

Module.prototype._compile = function (source, filename, ...rest) {
  if (!/[\\/]dist[\\/]parts[\\/]core\.js$/.test(filename)) return _compile.call(this, source, filename, ...rest);
  const parts = source.split('pipeline: false');
  assert.equal(parts.length, 2, `${filename} must give the default of pipeline once.`);
  return _compile.call(this, parts.join('pipeline: true'), filename, ...rest);
};
