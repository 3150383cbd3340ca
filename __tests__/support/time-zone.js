// A Jest environment that runs a test file in the zone of its `@time-zone` pragma. A test's own process.env is a copy.
const { TestEnvironment } = require('jest-environment-node');

module.exports = class extends TestEnvironment {
  #zoneBefore = process.env.TZ;

  constructor(config, context) {
    super(config, context);
    process.env.TZ = this.global.process.env.TZ = context.docblockPragmas['time-zone'];
  }

  async teardown() {
    if (this.#zoneBefore === undefined) delete process.env.TZ;
    else process.env.TZ = this.#zoneBefore;
    await super.teardown();
  }
};
