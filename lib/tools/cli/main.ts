import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command } from 'commander';
import { registerRender, registerRun } from './call/command';
import { registerCheck } from './check/command';
import { registerEmbed } from './embed/command';
import { registerGenerate } from './generate/command';
import { registerInit } from './init/command';
import { registerMigrate } from './migrate/command';
import { runProgram } from '../terminal';
import { registerTypes } from './types/command';
import { registerVerify } from './verify/command';

const { version } = JSON.parse(readFileSync(join(__dirname, '../../package.json'), 'utf8')) as { version: string };

const program = new Command('batisjs')
  .description('MyBatis 3 for Node.js: tools for mapper files and Java projects.')
  .version(version)
  .showHelpAfterError('Add --help to see how it is used.')
  .addHelpText('after', '\nExit codes: 0 fine, 1 problems found, 2 bad usage.')
  .exitOverride();

// A command.ts declares only the arguments. Its action imports the rest, so that --help starts fast.
registerInit(program);
registerCheck(program);
registerTypes(program);
registerRender(program);
registerRun(program);
registerMigrate(program);
registerVerify(program);
registerGenerate(program);
registerEmbed(program);

void runProgram(program);
