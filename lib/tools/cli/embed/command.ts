import type { Command } from 'commander';

export function registerEmbed(program: Command): void {
  program
    .command('embed')
    .description('write mapper and config files into a module, for a bundle')
    .argument('<paths...>', 'files, and folders of XML, YAML and properties files')
    .option('--out <file>', 'the TypeScript or JavaScript module to write', 'embedded.ts')
    .option('--check', 'write nothing, and fail if the module is out of date')
    .action(async (paths: string[], flags: { out: string; check?: boolean }) => {
      const { runEmbed } = await import('./run.js');
      runEmbed(paths, flags);
    });
}
