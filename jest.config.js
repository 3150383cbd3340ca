const { availableParallelism } = require('node:os');

module.exports = {
  testMatch: ['<rootDir>/__tests__/**/*.test.ts'],
  transform: { '\\.ts$': '<rootDir>/__tests__/support/transform.js' },
  globalSetup: '<rootDir>/__tests__/support/global-setup.ts',
  globalTeardown: '<rootDir>/__tests__/support/report-left-out.ts',
  testTimeout: 60_000,
  // Some tests wait on timers, so one more worker than there are cores has work. More than 4 would use up a server's connections.
  maxWorkers: Math.min(availableParallelism() + 1, 4),
  // A worker keeps some memory of each file that it has run, so it is replaced before its heap is full.
  workerIdleMemoryLimit: '1GB',
  // A global is slow to look up in Jest's sandbox, and these are handed to each module instead.
  sandboxInjectedGlobals: ['Array', 'JSON', 'Map', 'Math', 'Number', 'Object', 'Reflect', 'Set', 'String', 'Symbol'],
};
