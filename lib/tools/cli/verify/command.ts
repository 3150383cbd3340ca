import type { Command } from 'commander';
import { withProjectFlags } from '../project-flags';
import type { VerifyFlags } from './run';

export function registerVerify(program: Command): void {
  withProjectFlags(
    program.command('verify').argument('[recording]', 'the file of calls that the recorder wrote'),
    'run both versions of SQL that differs on purpose here, and roll them back',
  )
    .description("replay a Java application's recorded calls, and compare the answers")
    .option('--json', 'print the whole report as JSON')
    .option('--all', 'list all that was not judged or not reached, instead of the first few')
    .option('--recorder', 'print the Java file that records calls')
    .action(async (recording: string | undefined, paths: string[], flags: VerifyFlags) => {
      const { runVerify } = await import('./run.js');
      await runVerify(recording, paths, flags);
    });
}
