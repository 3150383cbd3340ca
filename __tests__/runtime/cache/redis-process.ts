// The second process of redis.test.ts. A select answers with the cache's rows, or else with those it was sent.
import { fill, write } from './harness';
import { onRedis, REDIS_URL } from './redis-harness';

const { cache } = onRedis(REDIS_URL, { prefix: process.argv[2] });

process.on('message', async ({ rows }: { rows?: unknown[] }) => {
  process.send!(rows ? await fill(cache, 'a', rows) : await write(cache).then(() => 'committed'));
});
process.on('disconnect', () => cache.close());
