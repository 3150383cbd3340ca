import type { Command } from 'commander';
import type { MigrateOptions } from '../../migrate/migrate';

export function registerMigrate(program: Command): void {
  program
    .command('migrate')
    .description('write a TypeScript data layer from a Java project, which is left as it is')
    .argument('<java-project>', 'the root of a Maven or Gradle project')
    .requiredOption('--out <dir>', 'the folder to write')
    .option('--force', 'overwrite files that are already there')
    .option('--strip-types', 'write ES modules with no decorators, which Node runs as they are')
    .action(async (project: string, options: MigrateOptions) => {
      const { runMigrate } = await import('./run.js');
      await runMigrate(project, options);
    });
}
