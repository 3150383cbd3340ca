import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ConfigurationError } from '../../../base/errors';
import { isArray, isPlainObject } from '../../../base/support/values';
import { readBytes } from '../../../base/xml';
import type { Export } from '../../codegen';
import type { ReservedNames } from '../model/name-tables';

export const MANIFEST = '.batisjs-generate.json';

/** What index.ts says about one table, kept so that a run for other tables can say it again. */
export interface ManifestEntry extends ReservedNames {
  /** From the output folder. */
  readonly files: readonly string[];
  readonly shapes: readonly (readonly [string, Export])[];
  readonly mapper?: Export | undefined;
  readonly example?: (Export & { readonly statements: readonly string[] }) | undefined;
}

/** A hash of each generated part of a file, by which an edit is told from an older output. */
export type Hashes = Readonly<Record<string, string>>;

export interface Manifest {
  readonly tables: readonly ManifestEntry[];
  readonly files: Readonly<Record<string, Hashes>>;
}

export function readManifest(out: string): Manifest {
  const file = join(out, MANIFEST);
  if (!existsSync(file)) return { tables: [], files: {} };
  const manifest = parse(readBytes(file).toString());
  if (isManifest(manifest)) return manifest;
  const message = 'This record of what was generated is damaged. Restore it, or delete it and generate every table.';
  throw new ConfigurationError([{ rule: 'unreadable-file', message, location: { file, line: 1, column: 1 } }]);
}

/** A line for each table and each file, so that two branches' changes merge. */
export function manifestText({ tables, files }: Manifest): string {
  const entries = tables.map((entry) => `    ${JSON.stringify(entry)}`);
  const hashes = Object.keys(files)
    .sort()
    .map((path) => `    ${JSON.stringify(path)}: ${JSON.stringify(files[path])}`);
  return `{\n  "tables": [\n${entries.join(',\n')}\n  ],\n  "files": {\n${hashes.join(',\n')}\n  }\n}\n`;
}

function parse(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    // The caller refuses it as damaged.
    return undefined;
  }
}

function isManifest(value: unknown): value is Manifest {
  const isEntry = (entry: unknown): boolean =>
    isPlainObject(entry) && typeof entry.owner === 'string' && [entry.names, entry.files, entry.shapes].every(isArray);
  return (
    isPlainObject(value) &&
    isArray(value.tables) &&
    value.tables.every(isEntry) &&
    isPlainObject(value.files) &&
    Object.values(value.files).every(isPlainObject)
  );
}
