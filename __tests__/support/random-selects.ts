import type { ServerName } from './databases';

/** Three tables that share the names `id` and `name`, so that a select list can have one twice. */
export const SHOP = [
  'create table shelf (id int primary key, name varchar(20))',
  'create table book (id int primary key, shelf_id int, name varchar(20), price int)',
  'create table loan (id int primary key, book_id int, days int)',
  "insert into shelf values (1, 'top'), (2, 'low'), (3, 'bare')",
  "insert into book values (1, 1, 'g', 5), (2, 1, 'c', 5), (3, 2, 'e', 8), (4, 2, 'a', 2), (5, 1, 'f', 9), (6, 2, 'b', 8), (7, 9, 'd', 1)",
  'insert into loan values (1, 1, 3), (2, 1, 7), (3, 4, 3), (4, 6, 1)',
];

export interface RandomSelect {
  /** Its order is total. It binds `#{one}`, `#{two}` and `#{five}`. */
  readonly sql: string;
  /** Another total order, and the property that it sorts by, from high to low. */
  readonly orderBy: string;
  readonly property: string;
}

/** Makes selects on the SHOP tables that are valid on this server. One seed always gives the same ones. */
export function randomSelects(server: ServerName, seed: number) {
  const isPostgres = server.startsWith('p');
  const isSqlite = server === 'sqlite';
  const isMysql = !isPostgres && !isSqlite;
  const isModern = server !== 'mysql57';

  const random = () => (seed = (Math.imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32;
  function pick<T>(...choices: (T | false)[]): T {
    const open = choices.filter((choice) => choice !== false) as T[];
    return open[Math.floor(random() * open.length)]!;
  }
  const some = (...choices: (string | false)[]) => choices.filter((choice) => choice !== false && random() < 0.25);

  const book = () =>
    pick(
      'book b',
      'book as b',
      '(select * from book where id > #{one} - 1) b',
      isMysql && 'book b force index for order by (primary)',
      isSqlite && 'book b not indexed',
    );
  const from = () =>
    pick(
      `${book()} join shelf s on s.id = b.shelf_id`,
      `${book()} left join shelf s on s.id = b.shelf_id and s.id <> #{two}`,
      `(${book()} inner join shelf s on s.id = b.shelf_id)`,
      `${book()}, (select * from shelf order by id limit 1) s`,
    );
  const where = () =>
    pick(
      '',
      'where b.id > #{one}',
      "where b.name <> ' order by 1 limit 1' -- limit 2\n",
      'where b.id in (select book_id from loan order by days) or b.price >= #{five}',
      'where b.id > 99',
      isPostgres && 'where b.price is distinct from #{two}',
    );
  const extras = () =>
    some(
      's.name',
      'b.name',
      's.id',
      'b.price + #{one} as dearer',
      'upper(b.name) loud',
      'sign(b.price)',
      "case when b.price > 4 then 'from' else 'limit' end",
      '(select count(*) from loan l where l.book_id = b.id and l.days > #{two}) loans',
      isModern && 'count(*) over () as everything',
    );
  const limit = () =>
    pick(
      '',
      '',
      '',
      'limit 5',
      'limit #{five} offset #{one}',
      !isPostgres && 'limit #{two}, 3',
      isPostgres && 'limit least(#{five}, 100)',
      isPostgres && 'offset 2',
      isSqlite && 'limit (select count(*) from loan)',
      (isPostgres || server === 'mariadb') && 'offset 1 rows fetch first 4 rows only',
    );
  const order = (key: string) =>
    pick(`order by ${key}`, `order by ${key} desc`, `order by case when ${key} = #{two} then 0 else 1 end, ${key}`);

  const shapes: (() => RandomSelect)[] = [
    () => {
      const list = ['b.id as k', ...extras()].join(', ');
      const lock = isMysql ? pick('', 'for update', 'lock in share mode') : '';
      const modifier = isMysql ? pick('', 'sql_calc_found_rows', '/*!40001 sql_no_cache */') : '';
      const sql = `select ${modifier} ${list} from ${from()} ${where()} ${order('b.id')} ${limit()} ${lock}`;
      return { sql, orderBy: pick('b.id desc', 'k desc'), property: 'k' };
    },
    () => {
      // With a limit, another order takes a subquery. There SQLite renames a column that a star repeats, and MariaDB refuses it.
      const own = isSqlite || server === 'mariadb' ? '' : limit();
      const list = [pick('b.*', '*', 'b.*, s.*'), 'b.id as k', ...extras()].join(', ');
      const sql = `select ${pick('', 'distinct')} ${list} from ${from()} ${where()} order by k ${own}`;
      return { sql, orderBy: 'k desc', property: 'k' };
    },
    () => {
      const having = pick('', 'having count(*) > #{one}', !isPostgres && 'having n < #{five}');
      const list = ['b.price as k', 'count(*) n', ...some('max(b.name) as name', 'min(s.name) as name', 'sum(b.id)')];
      const sql = `select ${list.join(', ')} from ${from()} ${where()} group by ${pick('b.price', '1', 'k')} ${having} order by k ${limit()}`;
      return { sql, orderBy: pick('k desc', 'b.price desc'), property: 'k' };
    },
    () => {
      const fold = pick('count(*)', 'coalesce(max(b.id), 0)', !isSqlite && '(select max(b.id) from shelf limit 1)');
      return { sql: `select ${fold} as k from ${from()} ${where()}`, orderBy: 'k desc', property: 'k' };
    },
    () => {
      const wrap = (select: string) => (isSqlite ? select : pick(select, `(${select})`));
      const [left, right] = [
        `select b.id as k, b.name, s.name from ${from()} ${where()}`,
        "select id + 10, name, 'x' from shelf",
      ];
      const sql = `${wrap(left)} ${pick('union', 'union all', isModern && 'except')} ${wrap(right)} order by 1 ${limit()}`;
      return { sql, orderBy: pick('k desc', 'b.id desc'), property: 'k' };
    },
    () => {
      const inner = `select b.id as k, b.price from ${from()} ${where()}`;
      const sql = pick(
        `select * from (${inner}) t ${order('k')} ${limit()}`,
        isModern && `with t as (${inner}) select k, price from t ${order('k')} ${limit()}`,
        isModern &&
          `with recursive t (k) as (select 1 union all select k + 1 from t where k < #{five}) select k from t order by k`,
        !isSqlite && `(${inner} order by k ${limit()})`,
        !isSqlite && `(${inner} order by k limit 4)${isPostgres ? '' : ' order by k'}`,
        isMysql && `(${inner}) order by k limit 4`,
        isPostgres && `select distinct on (price) k from (${inner}) t order by price, k`,
        isPostgres && `select k * 10 + generate_series(1, 2) as k from (${inner}) t order by 1 for read only`,
        isPostgres && 'select id as k from book order by id for update skip locked limit 5',
        isSqlite && 'select id * 2 as k from book where k > #{five} order by k',
      );
      return { sql, orderBy: 'k desc', property: 'k' };
    },
  ];
  return (): RandomSelect => {
    const select = pick(...shapes)();
    return { ...select, sql: select.sql + pick('', '', ';', ' /* order by */', ' -- limit 1') };
  };
}
