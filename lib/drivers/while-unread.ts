import type { Readable } from 'node:stream';

/**
 * Leaves a connection's answers unread while a request to stop its statement is on its way. The client then can't send
 * the application's next statement, which the request might hit.
 */
export async function whileUnread(stream: Readable, request: () => Promise<void>): Promise<void> {
  stream.pause();
  try {
    await request();
  } finally {
    stream.resume();
  }
}
