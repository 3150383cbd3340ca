export interface GenerateOptions {
  readonly database?: string;
  readonly tables?: readonly string[];
  readonly out: string;
  readonly package?: string;
  readonly context?: string;
  readonly property?: readonly string[];
  readonly plus?: boolean;
  readonly force?: boolean;
  readonly stripTypes?: boolean;
}
