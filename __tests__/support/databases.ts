import { randomBytes } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import Sqlite from 'better-sqlite3';

export type DatabaseName = 'sqlite' | 'mysql' | 'postgresql';

/** Each server that the tests know: its family, and the variable that holds its URL. */
export const SERVERS = {
  sqlite: { name: 'sqlite', variable: undefined },
  mariadb: { name: 'mysql', variable: 'MYSQL_URL' },
  mysql8: { name: 'mysql', variable: 'MYSQL8_URL' },
  mysql84: { name: 'mysql', variable: 'MYSQL84_URL' },
  mysql80: { name: 'mysql', variable: 'MYSQL80_URL' },
  mysql57: { name: 'mysql', variable: 'MYSQL57_URL' },
  postgresql: { name: 'postgresql', variable: 'POSTGRES_URL' },
  postgresql18: { name: 'postgresql', variable: 'POSTGRES18_URL' },
  pgbouncer: { name: 'postgresql', variable: 'PGBOUNCER_URL' },
} as const;

export type ServerName = keyof typeof SERVERS;

const urlOf = (server: ServerName) => (server === 'sqlite' ? 'sqlite:' : process.env[SERVERS[server].variable]);

/** Runs SQL through the plain driver, so that set-up and checks don't depend on the code under test. */
async function runDirect(name: DatabaseName, url: string, statements: string[]): Promise<any[]> {
  let rows: any = [];
  if (name === 'sqlite') {
    const database = new Sqlite(url.slice('sqlite:'.length));
    try {
      for (const sql of statements) {
        const statement = database.prepare(sql);
        rows = statement.reader ? statement.all() : (statement.run(), []);
      }
    } finally {
      database.close();
    }
    return rows;
  }
  // Loaded here, since each test file would pay for them.
  const driver: any = jest.requireActual(name === 'mysql' ? 'mysql2/promise' : 'pg');
  const client = name === 'mysql' ? await driver.createConnection(url) : new driver.Client(url);
  if (name === 'postgresql') await client.connect();
  try {
    for (const sql of statements) rows = await client.query(sql).then((result: any) => result.rows ?? result[0]);
  } finally {
    await client.end();
  }
  return rows;
}

/** An empty database that exists for the tests of one `describe` block. */
export class TestDatabase {
  url = '';
  #folder = '';
  readonly #scratch = `batisjs_${randomBytes(6).toString('hex')}`;

  readonly name: DatabaseName;

  constructor(readonly server: ServerName) {
    this.name = SERVERS[server].name;
  }

  /** The column definition of a generated integer key. */
  get serial() {
    return this.pick({
      sqlite: 'integer primary key',
      mysql: 'int auto_increment primary key',
      postgresql: 'serial primary key',
    });
  }

  pick<T>(choices: Record<DatabaseName, T>): T {
    return choices[this.name];
  }

  /** Runs the statements on a connection of their own, and gives the last one's rows. */
  run(...statements: string[]) {
    return runDirect(this.name, this.url, statements);
  }

  async create() {
    if (this.name === 'sqlite') {
      this.#folder = mkdtempSync(join(tmpdir(), 'batisjs-'));
      this.url = `sqlite:${join(this.#folder, 'test.db')}`;
      return;
    }
    const server = urlOf(this.server)!;
    const charset = this.name === 'mysql' ? ' character set utf8mb4' : '';
    await runDirect(this.name, server, [`create database ${this.#scratch}${charset}`]);
    this.url = Object.assign(new URL(server), { pathname: this.#scratch }).href;
  }

  async drop() {
    if (this.name === 'sqlite') return rmSync(this.#folder, { recursive: true, force: true });
    const force = this.name === 'postgresql' ? ' with (force)' : '';
    await runDirect(this.name, urlOf(this.server)!, [`drop database if exists ${this.#scratch}${force}`]);
  }
}

/** Runs one body of tests on each of these servers. One that is not given shows as skipped. */
export function describeOnEach(servers: ServerName[], title: string, body: (database: TestDatabase) => void) {
  for (const server of servers) {
    const lack = urlOf(server) ? '' : ` (needs ${SERVERS[server].variable})`;
    (lack ? describe.skip : describe)(`${title} on ${server}${lack}`, () => {
      const database = new TestDatabase(server);
      beforeAll(() => database.create());
      body(database);
      afterAll(() => database.drop());
    });
  }
}

/** The same, on every server of these families but the pooler. */
export function describeOn(names: DatabaseName[], title: string, body: (database: TestDatabase) => void) {
  const direct = (Object.keys(SERVERS) as ServerName[]).filter((server) => server !== 'pgbouncer');
  describeOnEach(
    direct.filter((server) => names.includes(SERVERS[server].name)),
    title,
    body,
  );
}

export const describeOnAll = (title: string, body: (database: TestDatabase) => void) =>
  describeOn(['sqlite', 'mysql', 'postgresql'], title, body);

export const describeOnServers = (title: string, body: (database: TestDatabase) => void) =>
  describeOn(['mysql', 'postgresql'], title, body);
