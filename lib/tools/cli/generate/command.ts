import type { Command } from 'commander';
import type { GenerateOptions } from '../../generate/options';

export function registerGenerate(program: Command): void {
  program
    .command('generate')
    .description("write mapper XML, row types and Example criteria for a database's tables")
    .argument('[config]', "MyBatis Generator's generatorConfig.xml")
    .option('--database <url>', "the database to read, in place of the file's")
    .option('--tables <names...>', 'only these tables; % stands for any text')
    .option('--out <dir>', 'the folder to write', 'generated')
    .option('--package <name>', 'with no file: the Java package of the names in the XML (default: "app")')
    .option('--context <id>', 'only this <context> of the file')
    .option(
      '--property <name=value>',
      'the value of a ${name} in the file; may be repeated',
      (pair: string, before: string[] = []) => [...before, pair],
    )
    .option('--plus', 'write MyBatis-Plus entities and BaseMapper classes, and no XML')
    .option('--strip-types', 'write ES modules with no decorators, which Node runs as they are')
    .option('--force', 'overwrite what was edited by hand')
    .action(async (config: string | undefined, options: GenerateOptions) => {
      const { runGenerate } = await import('./run.js');
      await runGenerate(config, options);
    });
}
