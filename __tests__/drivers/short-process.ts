import { Problems } from '../../lib/base/errors';
import { createDataSource } from '../../lib/drivers/data-source';

/** Runs a few sessions, then leaves the event loop to end. */
async function main(url: string, ending: string) {
  const source = createDataSource({ url, pool: { max: 2 } }, new Problems());
  const session = async () => {
    const connection = await source.acquire();
    await connection.begin({});
    await connection.execute({
      sql: 'select 1',
      parameters: [],
      hints: [],
      type: 'PREPARED',
      timeout: 100,
    });
    connection.release();
  };
  await Promise.all([session(), session(), session()]);
  await new Promise((resolve) => setTimeout(resolve, 20));
  await session();
  if (ending === 'close') await source.close();
  process.stdout.write('done');
}

void main(process.argv[2]!, process.argv[3]!);
