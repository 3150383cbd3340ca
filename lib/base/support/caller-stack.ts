/** The top `frames` of the stack above `callee`. Few frames are cheap, and nothing is formatted until `stack` is read. */
export function callerStack(callee: (...args: never[]) => unknown, frames: number): { readonly stack?: string } {
  const holder = {};
  const limit = Error.stackTraceLimit;
  // Under --frozen-intrinsics the limit can't be set, which only costs time.
  Reflect.set(Error, 'stackTraceLimit', frames);
  Error.captureStackTrace(holder, callee);
  Reflect.set(Error, 'stackTraceLimit', limit);
  return holder;
}
