/** What `toString` calls after its checks, which take as long again. Node does not document it. */
type Sliceable = Buffer & { latin1Slice?(start: number, end: number): string };

/** These bytes, a character to each. */
export function latin1Of(bytes: Sliceable, start: number, end: number): string {
  return bytes.latin1Slice ? bytes.latin1Slice(start, end) : bytes.toString('latin1', start, end);
}
