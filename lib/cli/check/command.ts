import type { Command } from 'commander';
import { collectList, withProjectFlags } from '../project-flags';
import type { CheckFlags } from './run';

export function registerCheck(program: Command): void {
  withProjectFlags(
    program.command('check'),
    'have this database prepare every branch of each statement, running nothing',
  )
    .description('find mistakes in mapper files before a call does')
    .option('--json', 'print an array of { file, line, column, severity, rule, message }')
    .option('--off <rules>', 'switch these rules off, as in n-plus-one,unguarded-in', collectList)
    .action(async (paths: string[], flags: CheckFlags) => {
      const { runCheck } = await import('./run.js');
      await runCheck(paths, flags);
    });
}
