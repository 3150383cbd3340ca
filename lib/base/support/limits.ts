/** Bounds on input, far above real use. docs/limits-and-security.md lists them for users. */
export const LIMITS = {
  fileBytes: 8 * 1024 * 1024,
  /** YAML and `.properties` files, which take far more memory to read than XML of their size. */
  propertyFileBytes: 256 * 1024,
  yamlTokens: 60_000,
  elementDepth: 100,
  /** Characters that entities may add to one file. */
  entityExpansion: 1_000_000,
  includeDepth: 50,
  /** Elements and texts in one statement, with its includes expanded. */
  statementNodes: 50_000,
  /** Characters in one statement, with its includes expanded. */
  statementText: 4_000_000,
  expressionDepth: 100,
  expressionLength: 20_000,
} as const;
