import { CommanderError, type Command } from 'commander';
import { BatisError } from '../../base/errors';
import { colorsFor } from './colors';
import { printable } from './words';

/** A command that finds problems sets `process.exitCode` to `EXIT.problems`, or throws a BatisError. */
export const EXIT = { fine: 0, problems: 1, usage: 2 } as const;

/** The command was given arguments that it can't work with. */
export class UsageError extends BatisError {
  readonly code = 'BATIS_USAGE';
}

/** Runs the command line, and turns what it throws into a message and an exit code. */
export async function runProgram(program: Command, argv = process.argv): Promise<void> {
  // A reader such as `head` may leave early.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
  });
  try {
    await program.parseAsync(argv);
  } catch (error) {
    if (error instanceof CommanderError) {
      process.exitCode = error.exitCode === 0 ? EXIT.fine : EXIT.usage;
      return;
    }
    process.stderr.write(`${colorsFor(process.stderr).red('error:')} ${printable(describe(error))}\n`);
    process.exitCode = error instanceof UsageError ? EXIT.usage : EXIT.problems;
  }
}

/** Only a fault in batisjs itself needs its stack. */
function describe(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return error instanceof BatisError || 'syscall' in error ? error.message : (error.stack ?? error.message);
}
