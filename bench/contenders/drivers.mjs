// The fastest other drivers, each used as the hand-written code uses pg and mysql2.
import mariadb from 'mariadb';
import postgres from 'postgres';
import { ITEMS, OWNERS } from '../database.mjs';
import { itemOf, ownersOf, SELECTS } from './hand.mjs';

export function postgresJs(url) {
  const sql = postgres(url, { max: 10 });
  const joined = () =>
    sql`select o.id as owner_key, o.full_name, i.* from owner o join item i on i.owner_id = o.id
      where o.id <= ${OWNERS} order by i.id`.values();
  return {
    one: async (id) => itemOf((await sql`select * from item where id = ${id}`.values())[0]),
    list: async () =>
      Array.from(await sql`select * from item where id <= ${ITEMS} order by id`.values(), (row) => itemOf(row)),
    join: async () => ownersOf(await joined()),
    close: () => sql.end(),
  };
}

export function mariadbConnector(url) {
  const { hostname: host, port, username, password, pathname } = new URL(url);
  const pool = mariadb.createPool({
    ...{ host, port: Number(port || 3306), user: username, password, database: pathname.slice(1) },
    ...{ connectionLimit: 10, rowsAsArray: true, noControlAfterUse: true, allowPublicKeyRetrieval: true },
  });
  return {
    one: async (id) => itemOf((await pool.execute(SELECTS.one, [id]))[0]),
    list: async () => (await pool.execute(SELECTS.list, [ITEMS])).map((row) => itemOf(row)),
    join: async () => ownersOf(await pool.execute(SELECTS.join, [OWNERS])),
    close: () => pool.end(),
  };
}
