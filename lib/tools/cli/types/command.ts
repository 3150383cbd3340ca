import { Option, type Command } from 'commander';
import { withProjectFlags } from '../project-flags';
import type { TypesFlags } from './run';

export function registerTypes(program: Command): void {
  withProjectFlags(program.command('types'), "take types from this database's columns, running no statement")
    .description("write declarations that complete statement ids, and check each call's parameter and result")
    .option('--out <file>', 'the file to write', 'batisjs-statements.d.ts')
    .option('--watch', 'write it again whenever a mapper changes')
    .addOption(new Option('--check', 'write nothing, and exit with 1 if the file is out of date').conflicts('watch'))
    .action(async (paths: string[], flags: TypesFlags) => {
      const { runTypes } = await import('./run.js');
      await runTypes(paths, flags);
    });
}
