import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import Sqlite from 'better-sqlite3';
import type { DatabaseName, TestDatabase } from './databases';

/**
 * - `error`: the statement fails with an error that the driver has no name for.
 * - `denial`: it fails as for a lacking privilege, which a driver may take for an answer.
 * - `deadlock`, `rollback`: the whole transaction is rolled back, with a deadlock's error or a nameless one.
 * - `cutBefore`, `cutAfter`: the connection ends before the server has the step, or when it has run it.
 */
export type Fault = 'error' | 'denial' | 'deadlock' | 'rollback' | 'cutBefore' | 'cutAfter';

export const FAULTS: Record<DatabaseName, Fault[]> = {
  mysql: ['error', 'denial', 'deadlock', 'rollback', 'cutBefore', 'cutAfter'],
  // Any error fails a PostgreSQL transaction.
  postgresql: ['denial', 'deadlock', 'cutBefore', 'cutAfter'],
  sqlite: ['error', 'rollback', 'cutBefore'],
};

/** What the proxy has a MySQL server run in place of a command. */
export const FAILING_PROCEDURE = `create procedure fail_with(number int, rolls_back bool) begin
  if rolls_back then rollback; end if;
  if number = 1142 then signal sqlstate '42000' set mysql_errno = number; end if;
  signal sqlstate 'HY000' set mysql_errno = number;
end`;

/** Makes one step of a client's talk with its database fail. A round trip that holds several commands is several steps. */
export abstract class FailingSteps {
  /** The text of the step that failed. Undefined if there were not so many. */
  failed: string | undefined;
  isPaused = false;
  #left = Infinity;

  abstract readonly url: string;

  protected constructor(readonly fault: Fault) {}

  static start(database: TestDatabase, fault: Fault): Promise<FailingSteps> {
    return database.name === 'sqlite'
      ? Promise.resolve(new FailingFile(database.url, fault))
      : FailingProxy.listen(database, fault);
  }

  /** Counts from now, and from 0. */
  failAt(step: number) {
    [this.#left, this.failed, this.isPaused] = [step, undefined, false];
  }

  disarm() {
    this.#left = Infinity;
  }

  abstract close(): Promise<void>;

  protected isDue(text: () => string) {
    if (this.isPaused || this.#left-- !== 0) return false;
    this.failed = `"${text()}"`;
    return true;
  }
}

interface Protocol {
  /** The length of the first message, if enough of it has come to tell. */
  lengthOf(bytes: Buffer, isFirst: boolean): number | undefined;
  isStep(message: Buffer): boolean;
  /** What the server gets in place of a message. */
  failing(message: Buffer, fault: Fault): Buffer;
  answer(bytes: Buffer, fault: Fault): Buffer;
}

const MYSQL_ERRORS: Partial<Record<Fault, string>> = {
  error: '1105, false',
  denial: '1142, false',
  deadlock: '1213, true',
  rollback: '1206, true',
};

const MYSQL: Protocol = {
  lengthOf: (bytes) => (bytes.length < 4 ? undefined : 4 + bytes.readUIntLE(0, 3)),
  // A query, a ping, a prepare or an execute.
  isStep: (message) => message[3] === 0 && [0x03, 0x0e, 0x16, 0x17].includes(message[4]!),
  failing(_, fault) {
    const packet = Buffer.from(`\0\0\0\0\x03call fail_with(${MYSQL_ERRORS[fault]})`);
    packet.writeUIntLE(packet.length - 4, 0, 3);
    return packet;
  },
  answer: (bytes) => bytes,
};

function postgresqlMessage(type: string, body: string) {
  const message = Buffer.from(`${type}\0\0\0\0${body}`);
  message.writeInt32BE(message.length - 1, 1);
  return message;
}

const POSTGRESQL: Protocol = {
  lengthOf: (bytes, isFirst) =>
    bytes.length < 5 ? undefined : isFirst ? bytes.readInt32BE(0) : 1 + bytes.readInt32BE(1),
  // A query, an execute, or the sync at which a round trip commits.
  isStep: (message) => 'QES'.includes(String.fromCharCode(message[0]!)),
  failing: (message) =>
    message[0] === 'Q'.charCodeAt(0)
      ? postgresqlMessage('Q', "select 'fault'::int\0")
      : Buffer.concat([postgresqlMessage('P', "\0select 'fault'::int\0\0\0"), message]),
  // The error is the server's own, and only its code is changed.
  answer: (bytes, fault) =>
    Buffer.from(bytes.toString('latin1').replace('C22P02\0', fault === 'denial' ? 'C42501\0' : 'C40P01\0'), 'latin1'),
};

class FailingProxy extends FailingSteps {
  url = '';
  readonly #server = createServer((client) => this.#join(client));
  readonly #sockets = new Set<Socket>();

  private constructor(
    private readonly target: URL,
    private readonly protocol: Protocol,
    fault: Fault,
  ) {
    super(fault);
  }

  static async listen({ url, name }: TestDatabase, fault: Fault) {
    const proxy = new FailingProxy(new URL(url), name === 'mysql' ? MYSQL : POSTGRESQL, fault);
    await once(proxy.#server.listen(0, '127.0.0.1'), 'listening');
    const port = String((proxy.#server.address() as AddressInfo).port);
    proxy.url = Object.assign(new URL(url), { hostname: '127.0.0.1', port }).href;
    return proxy;
  }

  async close() {
    for (const socket of this.#sockets) socket.destroy();
    await new Promise((resolve) => this.#server.close(resolve));
  }

  #join(client: Socket) {
    const { protocol, fault, target } = this;
    const server = connect(Number(target.port || (protocol === MYSQL ? 3306 : 5432)), target.hostname);
    let [pending, isFirst, isCut] = [Buffer.alloc(0), true, false];
    for (const socket of [client, server]) {
      this.#sockets.add(socket);
      socket.setNoDelay().on('error', () => socket.destroy());
      socket.on('close', () => this.#sockets.delete(socket));
    }
    client.on('close', () => server.end());
    // The server closes once it has run all that it got, so a cut client learns of it only when the outcome is settled.
    server.on('close', () => client.end());
    server.on('data', (bytes: Buffer) => isCut || client.write(protocol.answer(bytes, fault)));
    client.on('data', (bytes: Buffer) => {
      const forwarded: Buffer[] = [];
      let hasStep = false;
      pending = Buffer.concat([pending, bytes]);
      for (let length; !isCut && (length = protocol.lengthOf(pending, isFirst)) && length <= pending.length;) {
        const message = pending.subarray(0, length);
        [pending, isFirst] = [pending.subarray(length), false];
        // A cut before a later step of a round trip is the same as one after the step before it.
        const counts = protocol.isStep(message) && !(fault === 'cutBefore' && hasStep);
        hasStep ||= counts;
        const isDue = counts && this.isDue(() => message.toString().replace(/[^ -~]/g, ''));
        isCut = isDue && fault.startsWith('cut');
        if (!isDue || fault === 'cutAfter') forwarded.push(message);
        else if (!isCut) forwarded.push(protocol.failing(message, fault));
      }
      if (!server.writableEnded) server[isCut ? 'end' : 'write'](Buffer.concat(forwarded));
    });
  }
}

/** SQLite's steps are its calls to prepare and to run a statement. Only one of these may be open at a time. */
class FailingFile extends FailingSteps {
  readonly #spy: jest.SpyInstance;

  constructor(
    readonly url: string,
    fault: Fault,
  ) {
    super(fault);
    const { prepare } = Sqlite.prototype as any;
    const step = (database: Sqlite.Database, sql: string) => {
      if (!this.isDue(() => sql)) return;
      if (fault !== 'error' && database.inTransaction) database.exec('rollback');
      if (fault === 'cutBefore') database.unsafeMode(true).close();
      throw new Sqlite.SqliteError('disk I/O error', 'SQLITE_IOERR');
    };
    this.#spy = jest.spyOn(Sqlite.prototype as any, 'prepare').mockImplementation(function (this: any, sql: any) {
      step(this, `prepare ${sql}`);
      const statement = prepare.call(this, sql);
      for (const name of ['run', 'get', 'all', 'iterate']) {
        const method = statement[name].bind(statement);
        Object.defineProperty(statement, name, { value: (...values: any[]) => (step(this, sql), method(...values)) });
      }
      return statement;
    });
  }

  async close() {
    this.#spy.mockRestore();
  }
}
