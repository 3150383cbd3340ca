import { Option, type Command } from 'commander';
import { withProjectFlags } from '../project-flags';
import type { CallFlags } from './run';

function callCommand(program: Command, name: string, database: string): Command {
  const command = program
    .command(name)
    .argument('<id>', "a statement's full id, or its last part where that is unambiguous");
  return withProjectFlags(command, database).option('--params <json>', "the statement's parameter");
}

export function registerRender(program: Command): void {
  callCommand(program, 'render', 'render for this kind of database, which is not contacted')
    .description("print a statement's SQL and values")
    .option('--runnable', 'write the values into the SQL, ready for a database client')
    .option('--json', 'print { sql, values }')
    .action(async (id: string, paths: string[], flags: CallFlags) => {
      const { renderStatement } = await import('./run.js');
      await renderStatement(id, paths, flags);
    });
}

export function registerRun(program: Command): void {
  callCommand(program, 'run', "the database to use, in place of the configuration's")
    .description('run a statement and print its rows, then roll back')
    .option('--json', "print the rows as an array, or a write's { count, parameter, committed }")
    .option('--commit', 'commit instead of rolling back')
    .addOption(new Option('--explain', "print the database's plan instead of running it").conflicts('commit'))
    .action(async (id: string, paths: string[], flags: CallFlags) => {
      const { explainStatement, runStatement } = await import('./run.js');
      await (flags.explain ? explainStatement : runStatement)(id, paths, flags);
    });
}
