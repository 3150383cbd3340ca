/** What every command that loads mappers takes beside its paths. */
export interface ProjectFlags {
  readonly database?: string;
  readonly databaseId?: string;
  readonly environment?: string;
  readonly profile?: readonly string[];
  readonly classpath?: readonly string[];
  readonly property?: Readonly<Record<string, string>>;
}
