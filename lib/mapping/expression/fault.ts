import { BatisError, ExpressionError, LimitError } from '../../base/errors';
import { Fault, LimitFault } from '../../jvm/faults';

/** Says where an error arose. The innermost place wins. */
export function locate(error: unknown, position?: number): Fault | BatisError {
  if (error instanceof BatisError) return error;
  if (error instanceof Fault) {
    error.position ??= position;
    return error;
  }
  // The message of a foreign error may hold a value, so it stays in the cause.
  const fault = new Fault('a getter, method or static threw. See the cause of this error.', position);
  fault.cause = error;
  return fault;
}

export function explain(error: unknown, action: 'read' | 'evaluate', text: string): BatisError {
  const fault = locate(error);
  if (fault instanceof BatisError) return fault;
  const place = fault.position === undefined ? '' : ` at character ${fault.position + 1}`;
  const message = `Can't ${action} the expression "${excerpt(text, fault.position ?? 0)}"${place}: ${fault.message}`;
  return new (fault instanceof LimitFault ? LimitError : ExpressionError)(message, { cause: fault.cause });
}

const EXCERPT_REACH = 120;

function excerpt(text: string, position: number): string {
  const start = Math.max(0, position - EXCERPT_REACH);
  const end = start + 2 * EXCERPT_REACH;
  return `${start > 0 ? '…' : ''}${text.slice(start, end).replace(/\s/g, ' ')}${end < text.length ? '…' : ''}`;
}
