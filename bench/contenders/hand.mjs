// The best plain use of each driver: a pool, prepared statements, array rows, and one awaited call after another.
import mysql from 'mysql2/promise';
import pg from 'pg';
import { ITEMS, OWNERS } from '../database.mjs';

export const SELECTS = {
  one: 'select * from item where id = ?',
  list: 'select * from item where id <= ? order by id',
  join: 'select o.id as owner_key, o.full_name, i.* from owner o join item i on i.owner_id = o.id where o.id <= ? order by i.id',
  owners: 'select * from owner where id <= 200 order by id',
  itemsOf: 'select * from item where owner_id = ? order by id',
};

export const itemOf = (row, at = 0) => ({
  id: row[at],
  ownerId: row[at + 1],
  itemName: row[at + 2],
  stockCode: row[at + 3],
  categoryName: row[at + 4],
  stockCount: row[at + 5],
  starRating: row[at + 6],
  unitPrice: row[at + 7],
  netWeight: row[at + 8],
  createdAt: row[at + 9],
});

export function ownersOf(joinedRows) {
  const byId = new Map();
  for (const row of joinedRows) {
    let owner = byId.get(row[0]);
    if (!owner) byId.set(row[0], (owner = { id: row[0], fullName: row[1], items: [] }));
    owner.items.push(itemOf(row, 2));
  }
  return [...byId.values()];
}

/** With PostgreSQL's `$1` for the first `?`, and so on. */
export function numbered(sql) {
  let number = 0;
  return sql.replaceAll('?', () => `$${++number}`);
}

export function connect(name, url) {
  if (name === 'mysql') {
    const pool = mysql.createPool({ uri: url, rowsAsArray: true });
    const prepare =
      (sql) =>
      async (values, on = pool) =>
        (await on.execute(sql, values))[0];
    return { pool, prepare, acquire: () => pool.getConnection() };
  }
  const pool = new pg.Pool({ connectionString: url });
  let names = 0;
  function prepare(sql) {
    const [name, text] = [`s${names++}`, numbered(sql)];
    return async (values, on = pool) => (await on.query({ name, text, values, rowMode: 'array' })).rows;
  }
  return { pool, prepare, acquire: () => pool.connect() };
}

export function hand(name, url) {
  const { pool, prepare, acquire } = connect(name, url);
  const { one, list, join, owners, itemsOf } = Object.fromEntries(
    Object.entries(SELECTS).map(([name, sql]) => [name, prepare(sql)]),
  );
  const add = prepare('insert into entry (owner_id, entry_text, amount) values (?, ?, ?)');
  return {
    one: async (id) => itemOf((await one([id]))[0]),
    list: async () => (await list([ITEMS])).map((row) => itemOf(row)),
    join: async () => ownersOf(await join([OWNERS])),
    async nested() {
      const result = [];
      for (const [id, fullName] of await owners([]))
        result.push({ id, fullName, items: (await itemsOf([id])).map((row) => itemOf(row)) });
      return result;
    },
    async insert(entries) {
      const connection = await acquire();
      await connection.query('begin');
      for (const { ownerId, text, amount } of entries) await add([ownerId, text, amount], connection);
      await connection.query('commit');
      connection.release();
    },
    countEntries: prepare('select count(*) from entry'),
    close: () => pool.end(),
  };
}

export function renderByHand({ name, code, category, minPrice, maxPrice, rating, owners }) {
  const [conditions, values] = [[], []];
  const add = (condition, value) => {
    conditions.push(condition);
    values.push(value);
  };
  if (name != null && name !== '') add('item_name = ?', name);
  if (code != null && code !== '') add('stock_code = ?', code);
  if (category != null) add('category_name = ?', category);
  if (minPrice != null) add('unit_price >= ?', minPrice);
  if (maxPrice != null) add('? >= unit_price', maxPrice);
  if (rating != null && rating > 0) add('star_rating = ?', rating);
  if (owners != null) {
    conditions.push(`owner_id in (${owners.map(() => '?').join(',')})`);
    values.push(...owners);
  }
  return { sql: `select * from item${conditions.length > 0 ? ` where ${conditions.join(' and ')}` : ''}`, values };
}
