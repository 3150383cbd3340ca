import { TestDatabase, type ServerName } from '../support/databases';

/** Runs `work` on a new database with these tables, and drops it. */
export async function inScratchDatabase<T>(
  server: ServerName,
  setup: string[],
  work: (database: TestDatabase) => Promise<T>,
) {
  const database = new TestDatabase(server);
  await database.create();
  try {
    await database.run(...setup);
    return await work(database);
  } finally {
    await database.drop();
  }
}
