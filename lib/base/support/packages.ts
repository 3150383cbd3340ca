// The packages that are loaded on first use, so that a program pays only for those that it needs. Each is named in a
// plain `require`, which is what a bundler follows.
import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import type * as Iconv from 'iconv-lite';
import type * as Tinyglobby from 'tinyglobby';
import type * as Yaml from 'yaml';
import { messageOf, UnsupportedError } from '../errors';

export const iconv = once(() => require('iconv-lite') as typeof Iconv);
export const tinyglobby = once(() => require('tinyglobby') as typeof Tinyglobby);
export const yaml = once(() => require('yaml') as typeof Yaml);

export const pg = dependency('pg', 'PostgreSQL', () => require('pg'));
export const mysql2 = dependency('mysql2', 'MySQL', () => require('mysql2'));
export const jexl = dependency('jexl', 'This expression', () => require('jexl'));

/** A native addon can't be put into a bundle, so this one is kept from bundlers and looked for among installed packages. */
export const betterSqlite3 = dependency('better-sqlite3', 'SQLite', () => {
  const file = ownFile();
  const starts = file === undefined ? [resolve(process.argv[1] ?? 'main'), resolve('main')] : [file];
  const loaders = starts.map((start) => createRequire(start));
  return (loaders.find((load) => canResolve(load, 'better-sqlite3')) ?? loaders[0]!)('better-sqlite3');
});

/** The file that this code runs from. An ES module bundle has no `__filename`, and some bundlers make one up. */
export function ownFile(): string | undefined {
  return typeof __filename === 'string' && existsSync(__filename) ? __filename : undefined;
}

/**
 * The error for a package that did not load. Require an optional peer inside a `try` that throws this: bundlers then
 * build without the peer.
 */
export function unavailable(name: string, purpose: string, cause: unknown): UnsupportedError {
  // Node's code is the same when the package lacks one of its own dependencies, and no field names the module.
  const missing = messageOf(cause).startsWith(`Cannot find module '${name}'`);
  return new UnsupportedError(
    missing
      ? `${purpose} needs the package ${name}. Install it with: npm install ${name}`
      : `${purpose} needs the package ${name}, which failed to load: ${messageOf(cause)}`,
    { cause },
  );
}

function dependency(name: string, purpose: string, load: () => unknown): () => unknown {
  return once(() => {
    try {
      return load();
    } catch (cause) {
      throw unavailable(name, purpose, cause);
    }
  });
}

function once<T>(load: () => T): () => T {
  let loaded: T | undefined;
  return () => (loaded ??= load());
}

function canResolve(load: NodeJS.Require, name: string): boolean {
  try {
    return Boolean(load.resolve(name));
  } catch {
    return false;
  }
}
