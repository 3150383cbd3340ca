import { join } from 'node:path';

export const MAIN = join(__dirname, '../../dist/cli/main.js');

/** Node's arguments for the built command. A run this short ends before V8's optimiser has paid for itself. */
export const COMMAND = ['--no-opt', '--min-semi-space-size=32', MAIN];
