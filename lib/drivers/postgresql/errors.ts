import { messageOf } from '../../base/errors';
import { isObject } from '../../base/support/values';
import type { ErrorKind } from '../driver';
import { HIDDEN } from '../scrub';

/** An ErrorResponse, as pg gives it. */
export interface ServerError extends Error {
  readonly severity: string;
  readonly code: string;
  /** In characters of the SQL, from 1. */
  readonly position?: string | undefined;
  readonly hint?: string | undefined;
  readonly routine?: string | undefined;
}

/** By shape, since the application's pool may come from another copy of pg. */
export function isServerError(error: unknown): error is ServerError {
  return isObject(error) && typeof error.severity === 'string' && typeof error.code === 'string';
}

/** The server closes the connection after such an error. `severity` is translated, so the codes count too. */
export function endsSession({ severity, code }: ServerError): boolean {
  return severity === 'FATAL' || severity === 'PANIC' || /^(?:57P0|25P0[34])/.test(code);
}

/** Any bad setting has this code, and no field names it. A setting's name is the same in every language. */
export const refusesZone = (error: unknown): boolean =>
  isServerError(error) && error.code === '22023' && error.message.includes('TimeZone');

/** pg throws a plain Error, with no code, when the server declines TLS. */
export const declinesTls = (error: unknown): boolean => messageOf(error).includes('does not support SSL');

/** The number of the parameter whose type the server can't settle. No field holds it, but every language writes `$1`. */
export function untypedParameter({ code, message }: ServerError): string | undefined {
  return code === '42P18' || code === '42P08' ? /\$(\d+)/.exec(message)?.[1] : undefined;
}

const KINDS: Readonly<Record<string, ErrorKind>> = {
  '23505': 'duplicateKey',
  '23503': 'foreignKey',
  '23001': 'foreignKey',
  '40P01': 'deadlock',
  '55P03': 'lockTimeout',
  '40001': 'serializationFailure',
  '57014': 'statementTimeout',
};

export function classify(error: unknown): ErrorKind | undefined {
  if (!isServerError(error)) return undefined;
  return endsSession(error) ? 'connectionLost' : KINDS[error.code];
}

/** Leaves out DETAIL and CONTEXT, which quote rows and keys. */
export function explain(error: unknown): string {
  if (!isServerError(error)) return messageOf(error);
  const { code, hint } = error;
  // A data exception ends in the value, which has no escapes and may hold quotes itself.
  const quotesValue = code.startsWith('22') || error.routine === 'tsquery_yyerror' || /in ts\w+: "/.test(error.message);
  const message = quotesValue ? error.message.replace(/["«»“„].*["«»”“]/s, `"${HIDDEN}"`) : error.message;
  return `${message} (SQLSTATE ${code})${hint && code.startsWith('42') ? `. ${hint}` : ''}`;
}
