import { formatLocation, type SourceLocation } from './location';

/** The stable name of a kind of error, such as `BATIS_DUPLICATE_KEY`. */
export type ErrorCode = `BATIS_${string}`;

export interface ErrorDetails {
  readonly cause?: unknown;
  readonly location?: SourceLocation | undefined;
}

/** Both count from 0. What came before the failure has run. Nothing after it has, but the rest of a conflict's batch. */
export interface BatchPosition {
  /** Which entry of `flushStatements`' result it would have been. */
  readonly index: number;
  /** Which of that entry's calls failed. */
  readonly position: number;
}

/**
 * The base of every error that batisjs throws. No message holds a password or a parameter's value.
 *
 * @example
 * try {
 *   await users.insert(user);
 * } catch (error) {
 *   if (error instanceof BatisError) console.error(error.code, error.statement, error.location);
 *   throw error;
 * }
 */
export abstract class BatisError extends Error {
  abstract readonly code: ErrorCode;
  /** The id of the statement that was running. */
  declare statement?: string;
  declare location?: SourceLocation;
  /** Set when the statement ran in a batch. */
  declare batch?: BatchPosition;

  constructor(message: string, { cause, location }: ErrorDetails = {}) {
    super(message, cause === undefined ? undefined : { cause });
    Object.defineProperty(this, 'name', { value: new.target.name, configurable: true, writable: true });
    if (location) this.location = location;
  }
}

/** An error is named after its class, which a minifier renames. The keys of an object stay as they are. */
export function keepNames(classes: Readonly<Record<string, object>>): void {
  for (const [name, type] of Object.entries(classes)) Object.defineProperty(type, 'name', { value: name });
}

keepNames({ BatisError });

/** Adds the statement, its place and its SQL to the message. The innermost statement wins. */
export function blameStatement<E>(error: E, statement: { id: string; location: SourceLocation }, sql?: string): E {
  if (!(error instanceof BatisError) || error.statement !== undefined) return error;
  error.statement = statement.id;
  error.location ??= statement.location;
  addLine(error, `in ${statement.id} (${formatLocation(error.location)})`);
  if (sql !== undefined) addLine(error, `SQL: ${abridge(sql)}`);
  return error;
}

export function addLine(error: BatisError, line: string): void {
  const before = error.message;
  error.message += `\n  ${line}`;
  if (error.stack !== undefined) error.stack = error.stack.replace(before, () => error.message);
}

function abridge(sql: string): string {
  const line = sql.slice(0, 4000).replace(/\s+/g, ' ');
  return line.length > 600 ? `${line.slice(0, 600)}…` : line;
}

export function messageOf(error: unknown): string {
  return typeof error === 'object' && error !== null && 'message' in error ? String(error.message) : String(error);
}
