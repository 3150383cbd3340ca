import { InvalidArgumentError, Option, type Command } from 'commander';
import { collectList, withProjectFlags } from '../project-flags';
import type { CheckFlags } from './run';

function wholeNumber(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('It takes a whole number, such as 0.');
  return Number(text);
}

export function registerCheck(program: Command): void {
  withProjectFlags(
    program.command('check'),
    'have this database prepare every branch of each statement, running nothing',
  )
    .description('find mistakes in mapper files before a call does')
    .option('--json', 'print an array of { file, line, column, severity, rule, message }')
    .addOption(new Option('--github', 'print annotations for GitHub Actions').conflicts('json'))
    .option('--all', 'print each finding by itself, instead of grouping repeats')
    .option('--max-warnings <count>', 'exit with 1 if there are warnings in more places than this', wholeNumber)
    .option('--off <rules>', 'switch these rules off, as in n-plus-one,unguarded-in', collectList)
    .action(async (paths: string[], flags: CheckFlags) => {
      const { runCheck } = await import('./run.js');
      await runCheck(paths, flags);
    });
}
