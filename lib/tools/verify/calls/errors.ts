import { BatisError, messageOf, UnsafeSubstitutionError } from '../../../base/errors';
import { simpleName } from '../../../jvm/types/built-in-types';
import { LISTED, type Evidence } from '../evidence';
import type { RecordedCall, RecordedError } from '../recording/format';
import { RecordedFailure } from '../statements/answers';
import type { Difference } from '../verdict';

/** The exceptions that Java has for the causes of each of our errors. */
const COUNTERPARTS: Readonly<Record<string, RegExp>> = {
  BATIS_TOO_MANY_RESULTS: /^TooManyResultsException$/,
  BATIS_EXPRESSION: /^(Builder|Ognl|NoSuchProperty|MethodFailed|ExpressionSyntax|Reflection|Binding)Exception$/,
  BATIS_BINDING: /^(Binding|Reflection|Builder|MybatisPlus)Exception$/,
  BATIS_CONVERSION: /^(Type|ResultMap)Exception$/,
  BATIS_MAPPING: /^(Executor|ResultMap|Reflection)Exception$/,
};

const chainOf = (error: RecordedError): RecordedError[] => [error, ...(error.causes ?? [])];

function showJavaError(error: RecordedError): string {
  const { type, message } = chainOf(error).at(-1)!;
  return `${simpleName(type)}: ${message?.trim().split('\n')[0] ?? ''}`;
}

const showNodeError = (error: unknown): string =>
  `${(error as Partial<Error> | undefined)?.name ?? 'Error'}: ${messageOf(error).split('\n')[0]}`;

function isRecordedFailure(error: unknown): boolean {
  return error instanceof RecordedFailure || (error instanceof Error && isRecordedFailure(error.cause));
}

/** Java failed, and we went on. Java has no class for these causes, so only its message tells them. */
export function judgeSuccess(java: RecordedError, node: string, evidence: Evidence): void {
  const text = chainOf(java)
    .map(({ type, message }) => `${type}: ${message}`)
    .join('\n');
  const row = /invalid comparison: |NumberFormatException: For input string/.test(text)
    ? /Error (querying|updating) database/.test(text) && !/Error attempting to get/.test(text) && LISTED.comparison
    : text.includes('There is no getter for property named') && LISTED.missingProperty;
  evidence.differ({ kind: 'error', path: 'error', java: showJavaError(java), node }, row || undefined);
}

export function judgeFailure({ error: java, statements }: RecordedCall, node: unknown, evidence: Evidence): void {
  if (node instanceof BatisError) evidence.statement = node.statement ?? evidence.statement;
  const difference = (shown: string): Difference => ({
    kind: 'error',
    path: 'error',
    java: shown,
    node: showNodeError(node),
  });
  if (!java)
    return evidence.differ(
      difference('no error'),
      node instanceof UnsafeSubstitutionError ? LISTED.pasting : undefined,
    );
  if (isRecordedFailure(node)) return;
  const classes = chainOf(java).map(({ type }) => simpleName(type));
  const counterpart = node instanceof BatisError ? COUNTERPARTS[node.code] : undefined;
  // Translated code names the class that Java would have thrown.
  const { exception, message } = (node ?? {}) as { exception?: string; message?: string };
  if (classes.some((name) => counterpart?.test(name) ?? name === exception) || message === java.message) return;
  const isKnownCause = statements.some(({ error }) => error) || classes.includes('TooManyResultsException');
  if (isKnownCause && !(node instanceof BatisError && statements.some(({ error }) => error)))
    evidence.differ(difference(showJavaError(java)));
  else evidence.skip("Both sides failed, for causes that can't be compared.");
}
