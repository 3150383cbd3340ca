import { InvalidArgumentError, type Command } from 'commander';

/** For an option that may be repeated, or hold a list with commas. */
export function collectList(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, ...text.split(',').map((item) => item.trim())];
}

function collectProperty(text: string, earlier: Readonly<Record<string, string>> = {}): Record<string, string> {
  const at = text.indexOf('=');
  if (at < 1) throw new InvalidArgumentError('Write it as name=value.');
  return { ...earlier, [text.slice(0, at)]: text.slice(at + 1) };
}

/** `database` says what this command does with one. */
export function withProjectFlags(command: Command, database: string): Command {
  return command
    .argument('[paths...]', 'a config file, a migrated folder, or mapper files, folders and globs')
    .option('--database <url>', database)
    .option('--database-id <id>', 'the databaseId that chooses between statements')
    .option('--environment <id>', 'the <environment> of mybatis-config.xml')
    .option('--profile <names>', 'the active Spring profiles', collectList)
    .option('--classpath <dir>', 'a folder to look for resources in; may be repeated', (dir, earlier?: string[]) => [
      ...(earlier ?? []),
      dir,
    ])
    .option('--property <name=value>', 'a variable for the files; may be repeated', collectProperty);
}
