import type { Command } from 'commander';

export function registerInit(program: Command): void {
  program
    .command('init')
    .description('write a starter config, mapper and script')
    .argument('[dir]', 'the folder to write in', '.')
    .option('--force', 'overwrite files that are already there')
    .action(async (dir: string, flags: { force?: boolean }) => {
      const { runInit } = await import('./run.js');
      runInit(dir, flags);
    });
}
