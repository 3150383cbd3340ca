import { once } from 'node:events';
import { connect, createServer } from 'node:net';

/** A proxy on loopback that adds `ms` to each round trip to the server of `url`, and counts them. */
export async function distantServer(url, ms) {
  const { hostname, port, protocol } = new URL(url);
  let roundTrips = 0;
  const proxy = createServer({ noDelay: true }, (client) => {
    const server = connect({
      host: hostname,
      port: port || (protocol.startsWith('postgres') ? 5432 : 3306),
      noDelay: true,
    });
    let isAnswered = true;
    client.on('data', (bytes) => {
      if (isAnswered) roundTrips++;
      isAnswered = false;
      setTimeout(() => server.write(bytes), ms);
    });
    server.on('data', (bytes) => {
      isAnswered = true;
      client.write(bytes);
    });
    for (const [one, other] of [
      [client, server],
      [server, client],
    ])
      one.on('error', () => one.destroy()).on('close', () => other.destroy());
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  return {
    url: Object.assign(new URL(url), { host: `127.0.0.1:${proxy.address().port}` }).href,
    async roundTripsOf(work) {
      const before = roundTrips;
      await work();
      return roundTrips - before;
    },
    close: () => proxy.close(),
  };
}
