import { createSqlSessionFactory } from 'batisjs';

export const [OWNERS, ITEMS] = [1000, 10_000];
/** Each with the name of its family. */
export const SERVERS = [
  ['postgresql', process.env.POSTGRES_URL, 'PostgreSQL'],
  ['mysql', process.env.MYSQL_URL, 'MariaDB'],
  ['mysql', process.env.MYSQL8_URL, 'MySQL'],
].filter(([, url]) => url);

export async function execute(url, ...statements) {
  const xml = '<mapper namespace="setup"><update id="run" statementType="STATEMENT">${sql}</update></mapper>';
  const factory = await createSqlSessionFactory({
    dataSource: url,
    mappers: [{ xml }],
    settings: { textSubstitution: 'raw' },
  });
  try {
    for (const sql of statements) await factory.session.update('run', { sql });
  } finally {
    await factory.close();
  }
}

const rows = (count, make) => Array.from({ length: count }, (_, i) => `(${make(i + 1)})`).join();

/** Runs `work` with the URL of a filled database of its own. */
export async function withDatabase(name, server, work) {
  const scratch = `batisjs_bench_${process.pid}`;
  const url = Object.assign(new URL(server), { pathname: scratch }).href;
  await execute(server, `create database ${scratch}`);
  try {
    await fill(name, url);
    await work(url);
  } finally {
    await execute(server, `drop database ${scratch}${name === 'postgresql' ? ' with (force)' : ''}`);
  }
}

export function fill(name, url) {
  const item = (i) =>
    `${i}, ${Math.ceil(i / 10)}, 'item ${i}', 'SKU-${i}', 'kind ${i % 7}', ${i % 100}, ${i % 5}, ${i / 4}, ${i / 8}, '2024-02-${10 + (i % 19)} 08:30:${10 + (i % 50)}'`;
  return execute(
    url,
    'create table owner (id int primary key, full_name varchar(50))',
    `create table item (id int primary key, owner_id int, item_name varchar(50), stock_code varchar(20), category_name varchar(20),
      stock_count int, star_rating int, unit_price double precision, net_weight double precision, created_at ${name === 'mysql' ? 'datetime' : 'timestamp'})`,
    'create index item_owner on item (owner_id)',
    'create table entry (owner_id int, entry_text varchar(50), amount double precision)',
    `insert into owner values ${rows(OWNERS, (i) => `${i}, 'owner ${i}'`)}`,
    `insert into item values ${rows(ITEMS, item)}`,
    name === 'mysql' ? 'analyze table owner, item' : 'analyze',
  );
}
