// The server alone: it is sent what batisjs sends, on a bare socket, and its answer is dropped unread.
// That shows how much of a call is the server's and the system's time, which no client can save.
import mysql from 'mysql2/promise';
import pg from 'pg';
import { serialize } from 'pg-protocol';
import { ITEMS, OWNERS } from '../database.mjs';
import { numbered, SELECTS } from './hand.mjs';

/** Takes the socket from its driver. Gives a function that writes, and then waits for a number of last messages. */
function takeOver(socket, { header, sizeAt, isLast }) {
  let [unread, left, done] = [Buffer.alloc(0), 0, undefined];
  socket.removeAllListeners('data').on('data', (chunk) => {
    const bytes = unread.length > 0 ? Buffer.concat([unread, chunk]) : chunk;
    let at = 0;
    for (; at + header <= bytes.length && at + sizeAt(bytes, at) <= bytes.length; at += sizeAt(bytes, at))
      if (isLast(bytes, at) && --left === 0) done();
    unread = bytes.subarray(at);
  });
  return (bytes, count) =>
    new Promise((resolve) => {
      [left, done] = [count, resolve];
      socket.write(bytes);
    });
}

async function onMysql(url, selects) {
  const { connection } = await mysql.createConnection({ uri: url });
  const hasAttributes = connection.config.clientFlags & connection.serverCapabilityFlags & (1 << 27);
  const send = takeOver(connection.stream, {
    header: 4,
    sizeAt: (bytes, at) => 4 + bytes.readUIntLE(at, 3),
    isLast(bytes, at) {
      if (bytes[at + 4] === 0xff) throw new Error(`The server refused: ${bytes.subarray(at)}`);
      return bytes[at + 4] === 0xfe;
    },
  });
  function packet([name, ...values]) {
    const sql = selects[name].replaceAll('?', () => values.shift());
    const bytes = Buffer.from(`\0\0\0\0\x03${hasAttributes ? '\0\x01' : ''}${sql}`);
    bytes.writeUInt32LE(bytes.length - 4);
    return bytes;
  }
  // The columns and the rows of a result each end with an EOF.
  const run = (calls) => send(Buffer.concat(calls.map(packet)), 2 * calls.length);
  return { run, close: () => connection.on('error', () => undefined).stream.destroy() };
}

async function onPostgresql(url, selects) {
  const client = new pg.Client(url).on('error', () => undefined);
  await client.connect();
  for (const [name, sql] of Object.entries(selects)) await client.query(`prepare "${name}" as ${numbered(sql)}`);
  const send = takeOver(client.connection.stream, {
    header: 5,
    sizeAt: (bytes, at) => 1 + bytes.readUInt32BE(at + 1),
    isLast(bytes, at) {
      if (bytes[at] === 0x45) throw new Error(`The server refused: ${bytes.subarray(at)}`);
      return bytes[at] === 0x5a;
    },
  });
  const messages = ([statement, ...values]) => [
    serialize.bind({ statement, values: values.map(String) }),
    serialize.execute(),
  ];
  const run = (calls) => send(Buffer.concat([...calls.flatMap(messages), serialize.sync()]), 1);
  return { run, close: () => client.connection.stream.destroy() };
}

/** Its `run` sends calls in one round trip. A call is the name of one of `selects`, and then its values, which are numbers. */
export const bareSocket = (name, url, selects) => (name === 'mysql' ? onMysql : onPostgresql)(url, selects);

export async function floor(name, url) {
  const { run, close } = await bareSocket(name, url, SELECTS);
  const itemsOfEach = Array.from({ length: 200 }, (_, at) => ['itemsOf', at + 1]);
  return {
    one: (id) => run([['one', id]]),
    list: () => run([['list', ITEMS]]),
    join: () => run([['join', OWNERS]]),
    nested: () => run([['owners']]).then(() => run(itemsOfEach)),
    close,
  };
}
