import type { EventEmitter } from 'node:events';
import type { Socket } from 'node:net';
import type { ConnectionOptions } from 'mysql2';
import { UnsupportedError } from '../../../base/errors';
import type { ServerError } from '../errors';

/** One packet from the server. mysql2 uses the object again for the next. */
export interface Packet {
  readonly buffer: Buffer;
  readonly offset: number;
  readonly end: number;
  asError(encoding: string): ServerError;
}

/** An entry in mysql2's queue. `execute` is called once to start, then for each packet until it gives true. */
export interface QueuedCommand {
  execute(packet: Packet | undefined): boolean;
  onResult(error: Error): void;
}

/**
 * What is used of a mysql2 connection, which connects, logs in and cuts the stream into packets. Its own commands
 * can't share a round trip within a transaction, so ours go in its queue.
 */
export interface Client extends EventEmitter {
  readonly config: ConnectionOptions & { readonly clientFlags: number };
  readonly stream: Socket;
  /** Null until it has logged in. */
  readonly threadId: number | null;
  readonly serverCapabilityFlags: number;
  /** Older versions don't keep it. */
  serverStatus?: number;
  /** Of the packet that is expected next. */
  sequenceId: number;
  compressedSequenceId: number;
  addCommand(command: QueuedCommand): void;
  write(bytes: Buffer): void;
  connect(done: (error: Error | null) => void): void;
  query(sql: string, done: (error: Error | null) => void): void;
  end(done: () => void): void;
  destroy(): void;
}

export const STATUS = {
  inTransaction: 0x1,
  autoCommit: 0x2,
  moreResults: 0x8,
  outParameters: 0x1000,
} as const;

const QUERY_ATTRIBUTES = 1 << 27;

/** Capabilities that change the packets in ways that are not read here. */
const UNSPOKEN = { DEPRECATE_EOF: 1 << 24, OPTIONAL_RESULTSET_METADATA: 1 << 25, ZSTD_COMPRESSION: 1 << 26 };

const negotiated = (client: Client): number => client.config.clientFlags & client.serverCapabilityFlags;

/** Whether commands have MySQL 8's place for query attributes. */
export const speaksAttributes = (client: Client): boolean => (negotiated(client) & QUERY_ATTRIBUTES) !== 0;

export const unspoken = (what: string): UnsupportedError =>
  new UnsupportedError(
    `This mysql2 connection ${what}, so batisjs can't use it. Use mysql2 2.3 to 3.27 with its default flags, ` +
      'or give batisjs a URL, for which it has a mysql2 of its own.',
  );

/** Refuses a client that lacks a part of {@link Client}, or has agreed with the server on another protocol. */
export function checkClient(client: Client): void {
  const { addCommand, write, stream, sequenceId, serverCapabilityFlags, config } = client as Partial<Client>;
  const parts = { addCommand, write, stream, sequenceId, serverCapabilityFlags, clientFlags: config?.clientFlags };
  const [missing] = Object.entries(parts).find(([, part]) => part === undefined) ?? [];
  if (missing) throw unspoken(`has no "${missing}"`);
  const [capability] = Object.entries(UNSPOKEN).find(([, flag]) => negotiated(client) & flag) ?? [];
  if (capability) throw unspoken(`has negotiated ${capability}`);
}

/** mysql2's own `destroy` waits for the server to close. */
export function dropClient(client: Client): void {
  client.destroy();
  client.stream.destroy();
}
